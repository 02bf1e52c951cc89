/* Gives OpenGL the page's canvas, and stands in for the calls that a browser does badly. */
#include "view/platform/browser/page.h"

GLADapiproc emscripten_webgl_get_proc_address(const char *name);

/* Mesa's software renderer holds every triangle in memory until it is told to draw. The window's
 * heap keeps that memory from frame to frame (heap.c), but Chromium's hands it back to the system
 * and takes a page fault for every 4 KB of it again. Short batches reuse the same memory, and let
 * one be drawn while the vertices of the next are computed. */
enum { BATCH_INDICES = 3 * 4096 };

static void draw_in_batches(GLenum mode, GLsizei count, GLenum type, const void *start) {
    GLsizei most = mode == GL_TRIANGLES && type == GL_UNSIGNED_INT ? BATCH_INDICES : count;
    for (GLsizei done = 0; done < count; done += most) {
        GLsizei size = count - done < most ? count - done : most;
        const void *from = (const void *)((uintptr_t)start + done * sizeof(uint32_t));
        page_draw_elements(mode, size, type, from);
        if (size == BATCH_INDICES) glFlush();
    }
}

/* A browser's glFinish need not wait, and the pace of frames depends on one that does. */
static void finish(void) {
    glReadPixels(0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, (uint8_t[4]){0});
}

/* WebGL2 need not blend between float32 texels. Where it cannot, such a texture reads as 0 without
 * an error, and every map would vanish. Half floats always blend, and keep a value to 0.05%. */
static void make_volume_of_halves(GLenum target, GLint level, GLint format, GLsizei width,
                                  GLsizei height, GLsizei depth, GLint border, GLenum channels,
                                  GLenum type, const void *texels) {
    PFNGLTEXIMAGE3DPROC make =
        (PFNGLTEXIMAGE3DPROC)emscripten_webgl_get_proc_address("glTexImage3D");
    make(target, level, format == GL_R32F ? GL_R16F : format, width, height, depth, border,
         channels, type, texels);
}

bool webgl_open(Arena *arena, Error *error) {
    (void)arena;
    if (!page_start_webgl() || !gladLoadGLES2(emscripten_webgl_get_proc_address))
        return fail(error, "this browser's WebGL2 could not be started; reload the page");

    glFinish = finish;
    if (!page_blends_floats()) glTexImage3D = make_volume_of_halves;

    if (page_draws_with_llvmpipe()) glDrawElements = draw_in_batches;
    return true;
}

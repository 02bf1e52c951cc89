/* Gives OpenGL the page's canvas, and stands in for the calls that a browser does badly. */
#include "view/platform/browser/page.h"

GLADapiproc emscripten_webgl_get_proc_address(const char *name);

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
    return true;
}

#include "view/platform/head_start.h"

#include <pthread.h>
#include <stdlib.h>
#include <unistd.h>

#define EGL_NO_X11
#include <EGL/egl.h>

#include "view/platform/egl.h"

struct HeadStart {
    Arena *arena;
    pthread_t thread;
    bool is_running;
    EGLenum api;
    EGLDisplay display;
    EGLContext context;
};

/* Mesa keeps them in the first of these folders that is named, which it makes if it must. On a
 * cluster's nodes the home is often read-only. */
static bool mesa_keeps_shaders(void) {
    if (egl_mesa_flag_is_on("MESA_SHADER_CACHE_DISABLE")) return false;
    const char *names[] = {"MESA_SHADER_CACHE_DIR", "XDG_CACHE_HOME", "HOME"};
    for (size_t n = 0; n < COUNT_OF(names); n++) {
        const char *folder = getenv(names[n]);
        if (folder && *folder) return access(folder, F_OK) != 0 || access(folder, W_OK) == 0;
    }
    return true;
}

static void *open_context(void *argument) {
    HeadStart *start = argument;
    Error ignored;
    if (!egl_open(start->arena, &ignored)) return NULL;
    start->api = eglQueryAPI();
    start->display = eglGetCurrentDisplay();
    start->context = eglGetCurrentContext();
    eglReleaseThread();
    return NULL;
}

HeadStart *head_start_begin(Arena *arena, double pixel_count) {
    /* The software renderer takes longer to optimise its shaders than that saves on a few million
     * pixels, so it is told not to if the result would be thrown away. */
    const double worth_optimising = 3e6;
    if (pixel_count < worth_optimising && !mesa_keeps_shaders()) setenv("GALLIVM_PERF", "nopt", 0);

    HeadStart *start = arena_new(arena, HeadStart);
    start->arena = arena;
    start->is_running = pthread_create(&start->thread, NULL, open_context, start) == 0;
    return start;
}

bool head_start_end(HeadStart *start) {
    if (start->is_running) pthread_join(start->thread, NULL);
    return start->context && eglBindAPI(start->api) &&
           eglMakeCurrent(start->display, EGL_NO_SURFACE, EGL_NO_SURFACE, start->context);
}

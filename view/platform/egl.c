#include "view/platform/egl.h"

#include <stdlib.h>
#include <string.h>

#include <glad/gl.h>

#define EGL_NO_X11
#include <EGL/egl.h>
#include <EGL/eglext.h>

enum { MOST_DEVICES = 16 };

static void close_display(void *display) {
    eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT);
    eglTerminate(display); /* which destroys a context that is no longer current */
}

/* As a browser's WebGL2 is; some small computers have nothing else. */
static bool wants_es(void) {
    const char *value = getenv("SULCUS_OPENGL");
    return value && strcmp(value, "es") == 0;
}

static EGLContext create_context(EGLDisplay display) {
    /* The surface type would default to a window, which these platforms do not have. */
    const EGLint wanted[] = {EGL_RENDERABLE_TYPE, wants_es() ? EGL_OPENGL_ES3_BIT : EGL_OPENGL_BIT,
                             EGL_SURFACE_TYPE, 0, EGL_NONE};
    const EGLint version[] = {EGL_CONTEXT_MAJOR_VERSION,
                              3,
                              EGL_CONTEXT_MINOR_VERSION,
                              3,
                              EGL_CONTEXT_OPENGL_PROFILE_MASK,
                              EGL_CONTEXT_OPENGL_CORE_PROFILE_BIT,
                              EGL_NONE};
    const EGLint es_version[] = {EGL_CONTEXT_MAJOR_VERSION, 3, EGL_NONE};
    EGLConfig config;
    EGLint count = 0;
    if (!eglBindAPI(wants_es() ? EGL_OPENGL_ES_API : EGL_OPENGL_API) ||
        !eglChooseConfig(display, wanted, &config, 1, &count) || !count)
        return EGL_NO_CONTEXT;
    return eglCreateContext(display, config, EGL_NO_CONTEXT, wants_es() ? es_version : version);
}

static bool try_display(Arena *arena, EGLenum platform, void *native) {
    EGLDisplay display = eglGetPlatformDisplay(platform, native, NULL);
    if (display == EGL_NO_DISPLAY || !eglInitialize(display, NULL, NULL)) return false;
    EGLContext context = create_context(display);
    if (context == EGL_NO_CONTEXT ||
        !eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, context) ||
        !(wants_es() ? gladLoadGLES2(eglGetProcAddress)
                     : gladLoadGL(eglGetProcAddress) && GLAD_GL_VERSION_3_3)) {
        close_display(display);
        return false;
    }
    arena_defer(arena, close_display, display);
    return true;
}

/* Those that have the extension; all of them for "". */
static bool try_devices(Arena *arena, const char *extension) {
    PFNEGLQUERYDEVICESEXTPROC list =
        (PFNEGLQUERYDEVICESEXTPROC)eglGetProcAddress("eglQueryDevicesEXT");
    PFNEGLQUERYDEVICESTRINGEXTPROC describe =
        (PFNEGLQUERYDEVICESTRINGEXTPROC)eglGetProcAddress("eglQueryDeviceStringEXT");
    EGLDeviceEXT devices[MOST_DEVICES];
    EGLint count = 0;
    if (!list || !describe || !list(MOST_DEVICES, devices, &count)) return false;
    for (EGLint i = 0; i < count; i++) {
        const char *extensions = describe(devices[i], EGL_EXTENSIONS);
        if (strstr(extensions ? extensions : "", extension) &&
            try_display(arena, EGL_PLATFORM_DEVICE_EXT, devices[i]))
            return true;
    }
    return false;
}

/* Mesa's variable, which other drivers ignore. */
static bool wants_software(void) {
    const char *value = getenv("LIBGL_ALWAYS_SOFTWARE");
    return value && *value && strchr("1tTyY", *value);
}

/* Mesa's surfaceless platform chooses among Mesa's GPUs, and falls back to software. It would do so
 * beside an NVIDIA driver that lacks this platform, so NVIDIA's devices are asked first. */
bool egl_open(Arena *arena, Error *error) {
    return try_devices(arena,
                       wants_software() ? "EGL_MESA_device_software" : "EGL_NV_device_cuda") ||
           try_display(arena, EGL_PLATFORM_SURFACELESS_MESA, EGL_DEFAULT_DISPLAY) ||
           try_devices(arena, "") ||
           fail(error, "EGL offers no OpenGL 3.3 to draw with; install a graphics driver, or "
                       "Mesa's (libegl-mesa0 and libgl1-mesa-dri)");
}

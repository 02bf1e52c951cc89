#include "view/platform/egl.h"

#include <stdlib.h>
#include <string.h>

#include <glad/gl.h>

#define EGL_NO_X11
#include <EGL/egl.h>
#include <EGL/eglext.h>

#define SOFTWARE_DEVICE "EGL_MESA_device_software"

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

static EGLContext create_context(EGLDisplay display, bool is_es) {
    if (display == EGL_NO_DISPLAY || !eglInitialize(display, NULL, NULL)) return EGL_NO_CONTEXT;
    /* The surface type would default to a window, which these platforms do not have. */
    const EGLint wanted[] = {EGL_RENDERABLE_TYPE, is_es ? EGL_OPENGL_ES3_BIT : EGL_OPENGL_BIT,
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
    if (!eglBindAPI(is_es ? EGL_OPENGL_ES_API : EGL_OPENGL_API) ||
        !eglChooseConfig(display, wanted, &config, 1, &count) || !count)
        return EGL_NO_CONTEXT;
    return eglCreateContext(display, config, EGL_NO_CONTEXT, is_es ? es_version : version);
}

static bool try_display(Arena *arena, EGLenum platform, void *native) {
    EGLDisplay display = eglGetPlatformDisplay(platform, native, NULL);
    EGLContext context = create_context(display, wants_es());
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

/* Those that have the extension; all of them for "". Returns how many. */
static int find_devices(const char *extension, EGLDeviceEXT devices[MOST_DEVICES]) {
    PFNEGLQUERYDEVICESEXTPROC list =
        (PFNEGLQUERYDEVICESEXTPROC)eglGetProcAddress("eglQueryDevicesEXT");
    PFNEGLQUERYDEVICESTRINGEXTPROC describe =
        (PFNEGLQUERYDEVICESTRINGEXTPROC)eglGetProcAddress("eglQueryDeviceStringEXT");
    EGLint count = 0, found = 0;
    if (!list || !describe || !list(MOST_DEVICES, devices, &count)) return 0;
    for (EGLint i = 0; i < count; i++) {
        const char *extensions = describe(devices[i], EGL_EXTENSIONS);
        if (strstr(extensions ? extensions : "", extension)) devices[found++] = devices[i];
    }
    return found;
}

static bool try_devices(Arena *arena, const char *extension) {
    EGLDeviceEXT devices[MOST_DEVICES];
    for (int i = 0, count = find_devices(extension, devices); i < count; i++)
        if (try_display(arena, EGL_PLATFORM_DEVICE_EXT, devices[i])) return true;
    return false;
}

bool egl_mesa_flag_is_on(const char *variable) {
    const char *value = getenv(variable);
    return value && *value && strchr("1tTyY", *value);
}

/* Mesa's variable, which other drivers ignore. */
static bool wants_software(void) {
    return egl_mesa_flag_is_on("LIBGL_ALWAYS_SOFTWARE");
}

/* Mesa's surfaceless platform chooses among Mesa's GPUs, and falls back to software. It would do so
 * beside an NVIDIA driver that lacks this platform, so NVIDIA's devices are asked first. */
bool egl_open(Arena *arena, Error *error) {
    return try_devices(arena, wants_software() ? SOFTWARE_DEVICE : "EGL_NV_device_cuda") ||
           try_display(arena, EGL_PLATFORM_SURFACELESS_MESA, EGL_DEFAULT_DISPLAY) ||
           try_devices(arena, "") ||
           fail(error, "EGL offers no OpenGL 3.3 to draw with; install a graphics driver, or "
                       "Mesa's (libegl-mesa0 and libgl1-mesa-dri)");
}

struct SoftwareContext {
    EGLDisplay display;
    EGLContext context;
};

SoftwareContext *egl_create_software(Arena *arena) {
    EGLDeviceEXT devices[MOST_DEVICES];
    if (!find_devices(SOFTWARE_DEVICE, devices)) return NULL;
    SoftwareContext *own = arena_new(arena, SoftwareContext);
    own->display = eglGetPlatformDisplay(EGL_PLATFORM_DEVICE_EXT, devices[0], NULL);
    own->context = create_context(own->display, false);
    arena_defer(arena, close_display, own->display);
    return own->context == EGL_NO_CONTEXT ? NULL : own;
}

bool egl_make_current(const SoftwareContext *own) {
    return eglBindAPI(EGL_OPENGL_API) &&
           eglMakeCurrent(own->display, EGL_NO_SURFACE, EGL_NO_SURFACE, own->context);
}

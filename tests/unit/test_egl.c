/* The order in which displays are tried, against a stand-in for EGL that has the devices of a
 * machine with two drivers and opens none of them. */
#include <stdlib.h>

#define EGL_NO_X11
#include <EGL/egl.h>
#include <EGL/eglext.h>

#include "tests/unit/unit.h"

#include "common/text.h"
#include "view/platform/egl.h"

static char intel[] = "EGL_EXT_device_drm", software[] = "EGL_MESA_device_software",
            nvidia[] = "EGL_NV_device_cuda EGL_EXT_device_drm";

static EGLBoolean list_devices(EGLint room, EGLDeviceEXT *devices, EGLint *count) {
    char *const all[] = {intel, software, nvidia};
    for (*count = 0; *count < room && *count < (EGLint)COUNT_OF(all); ++*count)
        devices[*count] = all[*count];
    return EGL_TRUE;
}

static const char *describe_device(EGLDeviceEXT device, EGLint name) {
    return name == EGL_EXTENSIONS ? device : NULL;
}

__eglMustCastToProperFunctionPointerType eglGetProcAddress(const char *procname) {
    if (text_equal(procname, "eglQueryDevicesEXT")) return (void (*)(void))list_devices;
    return text_equal(procname, "eglQueryDeviceStringEXT") ? (void (*)(void))describe_device : NULL;
}

EGLDisplay eglGetPlatformDisplay(EGLenum platform, void *native_display,
                                 const EGLAttrib *attrib_list) {
    (void)attrib_list;
    assert_int_equal(platform,
                     native_display ? EGL_PLATFORM_DEVICE_EXT : EGL_PLATFORM_SURFACELESS_MESA);
    check_expected_ptr(native_display);
    return EGL_NO_DISPLAY;
}

static void assert_first_is(const char *device, const char *always_software) {
    setenv("LIBGL_ALWAYS_SOFTWARE", always_software, true);
    const char *order[] = {device, NULL, intel, software, nvidia};
    for (size_t i = 0; i < COUNT_OF(order); i++)
        expect_value(eglGetPlatformDisplay, native_display, (uintptr_t)order[i]);
    SCRATCH(arena);
    Error error;
    assert_false(egl_open(&arena, &error));
}

TEST(nvidia_comes_before_mesas_fallback) {
    assert_first_is(nvidia, "");
    assert_first_is(nvidia, "0");
}

TEST(software_comes_first_if_it_is_asked_for) {
    assert_first_is(software, "1");
    assert_first_is(software, "true");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(nvidia_comes_before_mesas_fallback),
        cmocka_unit_test(software_comes_first_if_it_is_asked_for),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

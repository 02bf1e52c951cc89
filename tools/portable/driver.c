/* sulcus-driver: names the graphics driver that the viewer gets, and fails if it gets none. Where
 * there is a display, the driver must serve a window too. */
#include <stdio.h>

#include <glad/gl.h>

#include <GLFW/glfw3.h>

#include "view/platform/egl.h"
#include "view/platform/window.h"

static void name_driver(const char *use) {
    printf("%s: %s, OpenGL %s\n", use, glGetString(GL_RENDERER), glGetString(GL_VERSION));
}

static bool try_figures(Error *error) {
    SCRATCH(arena);
    if (!egl_open(&arena, error)) return false;
    name_driver("figures");
    return true;
}

static bool try_window(Error *error) {
    if (!glfwInit()) return true;
    bool works = window_try_unseen(error);
    if (works) name_driver("window");
    glfwTerminate();
    return works;
}

int main(void) {
    Error error;
    if (try_figures(&error) && try_window(&error)) return STATUS_DONE;
    return error_report(&error, "sulcus-driver");
}

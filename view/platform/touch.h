/* Touch input, which GLFW lacks. On X11 it comes from XInput 2.2, over a second connection. Where
 * that is missing, at build time or at run time, there are no touches and nothing else changes. */
#pragma once

#include "view/platform/window.h"

struct GLFWwindow;

/* Posts the window's touches to it, from a thread of its own, until the arena is freed. */
void touch_start(Arena *arena, AppWindow *window, struct GLFWwindow *handle);

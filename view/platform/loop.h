/* The app in a real window. */
#pragma once

#include "view/app/script.h"

/* Runs the script, if it has a path, and then the user's events until the window is closed. The
 * size is the picture's; a width of 0 suits the window to the screen. */
bool window_loop_run(App *app, int width, int height, ScriptOptions script, Error *error);

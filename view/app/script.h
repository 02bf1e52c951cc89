/* Replays a text file of events through the same code as the window. docs/scripts.md has the
 * commands. Its clock is its own, so that a script ends in the same state on any machine. */
#pragma once

#include "view/app/app.h"
#include "view/app/figure.h"

typedef struct {
    const char *path;
    Figure figure; /* how its "png" draws */

    /* Called whenever there is something new to see; NULL without a window. */
    bool (*show)(void *context, Error *error);
    void *context;
} ScriptOptions;

bool script_run(App *app, ScriptOptions options, Error *error);

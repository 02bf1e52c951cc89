/* What a script can print. */
#pragma once

#include "view/ui/app.h"

/* The topic is scene, text, panel, window, or a tool's name. */
bool report_write(App *app, const char *topic, TextBuilder *out, Error *error);

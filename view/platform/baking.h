/* Runs sulcus-bake, which stands beside this program or on the PATH, without a shell. What it says
 * is passed on to stderr, but for the line with which it fails. */
#pragma once

#include "view/app/platform.h"

bool baking_start(Arena *arena, TextList paths, const char *onto, Baking **baking, Error *error);

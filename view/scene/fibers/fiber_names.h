/* The names of tracts and groups: their colours, and the setting `tracts`. */
#pragma once

#include "view/scene/fibers/fibers.h"

/* Fills fibers->names. Names that differ only in their side, as CST_L and CST_R do, share a hue. */
void fiber_names_list(Arena *arena, Fibers *fibers);

/* Sets each name's is_shown. A tract brings its groups with it. */
bool fiber_names_choose(Fibers *fibers, const char *setting, Error *error);

/* The setting that shows what is_shown says. */
const char *fiber_names_setting(Arena *arena, const Fibers *fibers);

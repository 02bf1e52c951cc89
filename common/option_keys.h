/* An option whose value is a table of options itself: NAME:KEY=VALUE:KEY=VALUE. */
#pragma once

#include "common/options.h"

/* Sets a key for each word after the first, which is the name. */
bool option_keys_set(OptionTarget target, TextList words, Arena *arena, Error *error);

/* ":key=value" for each key that is not at its default; NULL if all are. */
const char *option_keys_changed(Arena *arena, OptionTarget target);

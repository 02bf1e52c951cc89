/* Writing for people at a terminal. */
#pragma once

#include "common/text.h"

#define TERMINAL_ERASE_LINE "\r\033[K"

/* Whether stderr is a terminal that can redraw a line. */
bool terminal_is_watched(void);

/* "412 kB", "38.2 MB" */
char *terminal_file_size(Arena *arena, const char *path);

/* Where the running program is, and what is installed with it. */
#pragma once

#include "common/arena.h"

/* The path that starts this program again. Its sibling lies in the same folder. */
const char *program_path(Arena *arena);

/* The file that holds its code. In the portable archive that is not the one that starts it. */
const char *program_code_path(void);

/* Where an installation has share/sulcus/NAME. */
const char *program_data_path(Arena *arena, const char *name);

/* Where the running program is, what is installed with it, and where it may keep things. */
#pragma once

#include "common/arena.h"
#include "common/error.h"

/* The path that starts this program again. Its sibling lies in the same folder. */
const char *program_path(Arena *arena);

/* The file that holds its code. In the portable archive that is not the one that starts it. */
const char *program_code_path(void);

/* Where an installation has share/sulcus/NAME. */
const char *program_data_path(Arena *arena, const char *name);

/* The user's private folder for caches, which is made if need be. A home that cannot be written to
 * gives way to the folder for temporary files. */
bool program_cache_folder(Arena *arena, const char **folder, Error *error);

/* Which images make up a --series. */
#pragma once

#include "common/error.h"
#include "common/text.h"

/* Appends the image itself, a folder's images in the order of their names and numbers, or those
 * that a text file lists. To find none is an error. */
bool series_files_list(Arena *arena, const char *path, TextList *paths, Error *error);

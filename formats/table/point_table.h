/* A set of points as a table: where each lies, what is there, and the columns that it came with. */
#pragma once

#include "formats/bundle/bundle.h"

/* With tabs between the columns. */
bool point_table_text(Arena *arena, Bundle *bundle, size_t number, const char **text, Error *error);

#pragma once

#include "formats/bundle/bundle.h"

/* What a bundle's bakes from the `first` on have "assumed", or their "warnings", as printable
 * copies. */
bool provenance_get_lines(Arena *arena, Bundle *bundle, size_t first, const char *kind,
                          TextList *lines, Error *error);

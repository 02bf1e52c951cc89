#pragma once

#include "formats/bundle/bundle.h"

/* What all of a bundle's bakes have "assumed", or their "warnings", as printable copies. */
bool provenance_get_lines(Arena *arena, Bundle *bundle, const char *kind, TextList *lines,
                          Error *error);

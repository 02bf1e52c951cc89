#pragma once

#include "bake/regions/hierarchy.h"
#include "bake/stages/solids/part.h"

/* Writes GROUP/nodes and GROUP/parts. Every leaf must have a part with faces. */
void atlas_parts_put(Arena *arena, const NodeList *nodes, const Parts *parts, Bundle *bundle,
                     const char *group);

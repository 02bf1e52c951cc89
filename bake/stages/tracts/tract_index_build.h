#pragma once

#include "common/arena.h"
#include "common/tract_index.h"

/* Needs fewer than 2^32 points. */
TractIndex tract_index_build(Arena *arena, const Streamlines *streamlines);

/* What can be left out of a tract with the least loss, for the coarser versions that are drawn
 * while dragging. Both results are in the arena. */
#pragma once

#include "common/arena.h"
#include "common/streamlines.h"

/* For each point, in steps of STREAMLINE_ERROR_STEP_MM, rounded up. The points whose error is
 * above a tolerance make a line that stays within that tolerance. Ends have the highest value. */
uint8_t *tract_point_errors(Arena *arena, const Streamlines *streamlines);

/* For each streamline; those up to any rank are spread through the whole tract. */
uint8_t *tract_streamline_ranks(Arena *arena, const Streamlines *streamlines);

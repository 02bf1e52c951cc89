#pragma once

#include "common/arena.h"
#include "common/statistics/distribution.h"

/* Fills the table of a distribution of T or F that has its degrees of freedom. */
void tail_table_make(Arena *arena, Distribution *distribution);

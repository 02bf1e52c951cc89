/* Thins a closed manifold mesh so that it stays one, which meshoptimizer does not promise. */
#pragma once

#include "bake/stages/mesh/half_edge.h"

typedef struct Decimation Decimation;

/* The mesh must have no defects, and outlive the decimation. */
Decimation *decimation_start(Arena *arena, const HalfEdges *edges);

/* Thins it further, until any more would stray by about `error_mm` (a root mean square). The result
 * shares the mesh's positions, and uses no vertex that an earlier result did not. */
Mesh decimation_continue(Decimation *decimation, float error_mm);

/* Both at once, making no edge longer than `longest_mm`. The result has vertices of its own. */
Mesh decimation_of_mesh(Arena *arena, const Mesh *mesh, float error_mm, float longest_mm);

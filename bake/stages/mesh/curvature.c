/* The mean curvature is how far a vertex's neighbours rise above its tangent plane, against their
 * squared distances (Taubin 1995). It is then diffused, by as many rounds as the edges need.
 *
 * Cost: about twenty passes over the edges of a full-resolution cortex. */
#include "bake/stages/mesh/curvature.h"

#include "bake/stages/mesh/neighbors.h"
#include "bake/stages/mesh/normals.h"

static const float SMOOTHING_MM = 2.6f; /* the standard deviation */
enum { MOST_ROUNDS = 40 };

int8_t *curvature_smoothed(Arena *arena, const HalfEdges *edges) {
    SCRATCH(scratch);
    const Mesh *mesh = &edges->mesh;
    uint32_t count = mesh->vertex_count;
    const Vec3 *normals = normals_of_vertices(&scratch, edges);
    Neighbors neighbors = neighbors_of_mesh(&scratch, mesh);
    float *values = arena_array(&scratch, float, count);
    double all_squares = 0;
    for (uint32_t v = 0; v < count; v++) {
        float rise = 0, squares = 0;
        for (uint32_t n = neighbors.offsets[v]; n < neighbors.offsets[v + 1]; n++) {
            Vec3 edge = vec3_sub(mesh->positions[neighbors.vertex[n]], mesh->positions[v]);
            rise += vec3_dot(edge, normals[v]);
            squares += vec3_dot(edge, edge);
        }
        values[v] = squares > 0 ? clamp_float(2 * rise / squares, -1, 1) : 0;
        all_squares += squares;
    }

    /* A round spreads a value by 3/7 of an edge's square along each axis. */
    float variance_a_round = (float)(all_squares / neighbors.offsets[count]) * 3 / 7;
    int rounds = (int)min_float(SMOOTHING_MM * SMOOTHING_MM / variance_a_round, MOST_ROUNDS);
    neighbors_diffuse(&neighbors, count, rounds, values);
    int8_t *steps = arena_array(arena, int8_t, count);
    for (uint32_t v = 0; v < count; v++)
        steps[v] =
            (int8_t)lroundf(INT8_MAX * clamp_float(values[v] / CURVATURE_MOST_PER_MM, -1, 1));
    return steps;
}

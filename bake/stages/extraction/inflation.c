/* Unfolds a cortex (Fischl, Sereno and Dale 1999). Each vertex is drawn to its neighbours' mean,
 * while springs hold the edges near their lengths, and the descent has momentum. Sulcal depth is
 * the sum of each vertex's steps along its normal, as FreeSurfer's is.
 *
 * Departures: the springs span only the nearest neighbours; and a few rounds of plain smoothing at
 * the end take out the last creases.
 *
 * Cost: about 400 rounds, each with a square root for every half-edge. */
#include "bake/stages/extraction/inflation.h"

#include "bake/stages/mesh/neighbors.h"
#include "bake/stages/mesh/normals.h"

static const float MOMENTUM = 0.9f, SMOOTHING = 0.5f, STIFFNESS = 0.5f;
static const double ROUNDS_PER_VERTEX = 0.003; /* smoothing spreads by the root of the rounds */
enum { ROUNDS_PER_NORMAL = 10, FEWEST_ROUNDS = 20, DEPTH_SMOOTHING = 6 };

typedef struct {
    uint32_t count;
    Neighbors neighbors;
    const float *rest_mm; /* for each of the neighbours */
    double total_mm;
    Vec3 *positions, *velocities;
} Balloon;

static double measure_edges(const Balloon *balloon, float *lengths_mm) {
    const Neighbors *neighbors = &balloon->neighbors;
    double total_mm = 0;
    for (uint32_t v = 0; v < balloon->count; v++)
        for (uint32_t n = neighbors->offsets[v]; n < neighbors->offsets[v + 1]; n++) {
            float mm =
                vec3_distance(balloon->positions[v], balloon->positions[neighbors->vertex[n]]);
            if (lengths_mm) lengths_mm[n] = mm;
            total_mm += mm;
        }
    return total_mm;
}

/* The springs follow the whole's scale, and smoothing acts along the normal, so that it neither
 * fights them nor slides the vertices. */
static void advance(Balloon *balloon, const Vec3 *normals, float scale) {
    const Neighbors *neighbors = &balloon->neighbors;
    for (uint32_t v = 0; v < balloon->count; v++) {
        uint32_t first = neighbors->offsets[v], end = neighbors->offsets[v + 1];
        Vec3 to_mean = {0}, pull = {0};
        for (uint32_t n = first; n < end; n++) {
            Vec3 edge = vec3_sub(balloon->positions[neighbors->vertex[n]], balloon->positions[v]);
            to_mean = vec3_add(to_mean, edge);
            pull = vec3_step(pull, edge,
                             1 - scale * balloon->rest_mm[n] / max_float(vec3_length(edge), 1e-6f));
        }
        Vec3 along = vec3_scale(normals[v], vec3_dot(normals[v], to_mean));
        Vec3 across = vec3_step(pull, normals[v], -vec3_dot(normals[v], pull));
        Vec3 force =
            vec3_step(vec3_scale(vec3_mix(along, to_mean, 0.15f), SMOOTHING), across, STIFFNESS);
        balloon->velocities[v] = vec3_step(vec3_scale(balloon->velocities[v], MOMENTUM), force,
                                           1 / (float)(end - first));
    }
    for (uint32_t v = 0; v < balloon->count; v++)
        balloon->positions[v] = vec3_add(balloon->positions[v], balloon->velocities[v]);
}

static Vec3 *smoothed(Arena *arena, const Balloon *balloon, const Vec3 *values, int rounds) {
    SCRATCH(scratch);
    Vec3 *now = arena_copy(arena, values, balloon->count, sizeof *values);
    Vec3 *between = arena_array(&scratch, Vec3, balloon->count);
    for (int round = 0; round < rounds; round += 2)
        for (int half = 0; half < 2; half++) {
            Vec3 *from = half ? between : now, *to = half ? now : between;
            for (uint32_t v = 0; v < balloon->count; v++)
                to[v] = vec3_mix(from[v], neighbors_mean(&balloon->neighbors, from, v), 0.8f);
        }
    return now;
}

Inflation inflation_of_mesh(Arena *arena, const Mesh *mesh) {
    SCRATCH(scratch);
    uint32_t count = mesh->vertex_count;
    float *rest_mm = arena_array(&scratch, float, 3 * (size_t)mesh->face_count);
    Vec3 *outwards =
        arena_array(&scratch, Vec3, count); /* in x alone, to be smoothed like points */
    Balloon balloon = {count, neighbors_of_mesh(&scratch, mesh), rest_mm,
                       .positions = arena_copy(&scratch, mesh->positions, count, sizeof(Vec3)),
                       .velocities = arena_array(&scratch, Vec3, count)};
    balloon.total_mm = measure_edges(&balloon, rest_mm);
    HalfEdges edges = half_edges_build(&scratch, mesh);
    edges.mesh.positions = balloon.positions;

    int rounds = FEWEST_ROUNDS + (int)(ROUNDS_PER_VERTEX * count);
    double total_depth_mm = 0;
    for (int done = 0; done < rounds; done += ROUNDS_PER_NORMAL) {
        SCRATCH(of_round);
        const Vec3 *normals = normals_of_vertices(&of_round, &edges);
        const Vec3 *before = arena_copy(&of_round, balloon.positions, count, sizeof(Vec3));
        float scale = (float)(measure_edges(&balloon, NULL) / balloon.total_mm);
        for (int round = 0; round < ROUNDS_PER_NORMAL; round++) advance(&balloon, normals, scale);
        for (uint32_t v = 0; v < count; v++) {
            float step_mm = vec3_dot(normals[v], vec3_sub(balloon.positions[v], before[v]));
            outwards[v].x += step_mm;
            total_depth_mm += step_mm;
        }
    }
    outwards = smoothed(&scratch, &balloon, outwards, DEPTH_SMOOTHING);
    float *depth_mm = arena_array(arena, float, count);
    for (uint32_t v = 0; v < count; v++)
        depth_mm[v] = outwards[v].x - (float)(total_depth_mm / count);
    return (Inflation){smoothed(arena, &balloon, balloon.positions, rounds / 8), depth_mm};
}

/* Smooths regions by letting each one's indicator function diffuse and taking the strongest
 * (Merriman, Bence and Osher 1992), then removes islands. A vertex keeps its three strongest
 * regions only, and one far from any border is left alone.
 *
 * Cost: about ten visits to each vertex. */
#include "bake/stages/labels/parcels.h"

#include "bake/stages/mesh/neighbors.h"
#include "common/triangle.h"

static const float SMOOTHING_MM = 1.8f;

/* ---- Diffusion ---- */

enum { KEPT_SHARES = 3, GATHERED_SHARES = 8 };

typedef struct {
    uint16_t region;
    float weight;
} Share;

typedef struct {
    Share share[KEPT_SHARES]; /* the strongest first */
} Mixture;

static void gather(Share *sum, int *count, const Mixture *mixture) {
    for (int s = 0; s < KEPT_SHARES && mixture->share[s].weight > 0; s++) {
        int slot = 0;
        while (slot < *count && sum[slot].region != mixture->share[s].region) slot++;
        if (slot == GATHERED_SHARES) continue;
        if (slot == *count) sum[(*count)++] = (Share){mixture->share[s].region, 0};
        sum[slot].weight += mixture->share[s].weight;
    }
}

static Mixture mean_around(const Neighbors *neighbors, const Mixture *mixtures, uint32_t v) {
    Share sum[GATHERED_SHARES];
    int count = 0;
    gather(sum, &count, &mixtures[v]);
    for (uint32_t n = neighbors->offsets[v]; n < neighbors->offsets[v + 1]; n++)
        gather(sum, &count, &mixtures[neighbors->vertex[n]]);

    float scale = 1 / (float)(neighbors->offsets[v + 1] - neighbors->offsets[v] + 1);
    Mixture mean = {0};
    for (int kept = 0; kept < KEPT_SHARES && kept < count; kept++) {
        int best = 0;
        for (int s = 1; s < count; s++)
            if (sum[s].weight > sum[best].weight) best = s;
        mean.share[kept] = (Share){sum[best].region, sum[best].weight * scale};
        sum[best].weight = 0;
    }
    return mean;
}

static bool is_settled(const Neighbors *neighbors, const Mixture *mixtures, uint32_t v) {
    for (uint32_t n = neighbors->offsets[v]; n < neighbors->offsets[v + 1]; n++) {
        const Share *share = &mixtures[neighbors->vertex[n]].share[0];
        if (share->region != mixtures[v].share[0].region || share->weight < 0.97f) return false;
    }
    return true;
}

static void diffuse(const Mesh *mesh, const Neighbors *neighbors, int steps, uint16_t *region) {
    SCRATCH(scratch);
    Mixture *now = arena_array(&scratch, Mixture, mesh->vertex_count);
    Mixture *next = arena_array(&scratch, Mixture, mesh->vertex_count);
    for (uint32_t v = 0; v < mesh->vertex_count; v++) now[v].share[0] = (Share){region[v], 1};
    for (int step = 0; step < steps; step++) {
        for (uint32_t v = 0; v < mesh->vertex_count; v++)
            next[v] = is_settled(neighbors, now, v) ? now[v] : mean_around(neighbors, now, v);
        Mixture *old = now;
        now = next;
        next = old;
    }
    for (uint32_t v = 0; v < mesh->vertex_count; v++) region[v] = now[v].share[0].region;
}

/* ---- Islands ---- */

typedef struct {
    uint32_t first, count; /* its stretch of the list of vertices */
} Piece;

typedef LIST(Piece) PieceList;

/* Lists the vertices piece by piece. */
static PieceList find_pieces(Arena *arena, const Mesh *mesh, const Neighbors *neighbors,
                             const uint16_t *region, uint32_t *vertices) {
    PieceList pieces = {0};
    bool *is_listed = arena_array(arena, bool, mesh->vertex_count);
    for (uint32_t seed = 0, end = 0; seed < mesh->vertex_count; seed++) {
        if (is_listed[seed]) continue;
        uint32_t first = end;
        is_listed[vertices[end++] = seed] = true;
        for (uint32_t at = first; at < end; at++)
            for (uint32_t v = vertices[at], n = neighbors->offsets[v];
                 n < neighbors->offsets[v + 1]; n++) {
                uint32_t other = neighbors->vertex[n];
                if (!is_listed[other] && region[other] == region[seed])
                    is_listed[vertices[end++] = other] = true;
            }
        list_push(arena, &pieces, (Piece){first, end - first});
    }
    return pieces;
}

/* A second piece is real if it is large, or fair in size and comparable to the first. */
static bool is_island(uint32_t count, uint32_t largest, float vertex_mm2) {
    float area_mm2 = (float)count * vertex_mm2;
    return count < largest && area_mm2 < 600 && (area_mm2 < 100 || 4 * count < largest);
}

static bool *mark_islands(Arena *arena, const Mesh *mesh, const Neighbors *neighbors,
                          float vertex_mm2, const uint16_t *region) {
    uint32_t *vertices = arena_array(arena, uint32_t, mesh->vertex_count);
    PieceList pieces = find_pieces(arena, mesh, neighbors, region, vertices);
    uint32_t *largest = arena_array(arena, uint32_t, UINT16_MAX + 1);
    for (size_t p = 0; p < pieces.count; p++) {
        uint32_t *own = &largest[region[vertices[pieces.items[p].first]]];
        if (pieces.items[p].count > *own) *own = pieces.items[p].count;
    }
    bool *is_flooded = arena_array(arena, bool, mesh->vertex_count);
    for (size_t p = 0; p < pieces.count; p++) {
        Piece piece = pieces.items[p];
        if (!is_island(piece.count, largest[region[vertices[piece.first]]], vertex_mm2)) continue;
        for (uint32_t at = 0; at < piece.count; at++) is_flooded[vertices[piece.first + at]] = true;
    }
    return is_flooded;
}

/* The regions around an island grow into it, ring by ring, so they stay in one piece. */
static void remove_islands(const Mesh *mesh, const Neighbors *neighbors, float vertex_mm2,
                           uint16_t *region) {
    SCRATCH(scratch);
    bool *is_flooded = mark_islands(&scratch, mesh, neighbors, vertex_mm2, region);
    uint32_t *queue = arena_array(&scratch, uint32_t, mesh->vertex_count), end = 0;
    for (uint32_t v = 0; v < mesh->vertex_count; v++)
        if (!is_flooded[v]) queue[end++] = v;
    for (uint32_t at = 0; at < end; at++)
        for (uint32_t v = queue[at], n = neighbors->offsets[v]; n < neighbors->offsets[v + 1];
             n++) {
            uint32_t other = neighbors->vertex[n];
            if (!is_flooded[other]) continue;
            is_flooded[other] = false;
            region[other] = region[v];
            queue[end++] = other;
        }
}

static float area_per_vertex_mm2(const Mesh *mesh) {
    double sum = 0;
    for (uint32_t f = 0; f < mesh->face_count; f++)
        sum += vec3_length(triangle_cross(mesh_triangle(mesh, f)));
    return (float)(sum / 2 / mesh->vertex_count);
}

void parcels_clean(const Mesh *mesh, uint16_t *region) {
    SCRATCH(scratch);
    Neighbors neighbors = neighbors_of_mesh(&scratch, mesh);
    float vertex_mm2 = area_per_vertex_mm2(mesh);

    /* A step adds about half a vertex's area to the variance along each axis. */
    int steps = (int)clamp_float(2 * SMOOTHING_MM * SMOOTHING_MM / vertex_mm2, 1, 30);
    diffuse(mesh, &neighbors, steps, region);
    remove_islands(mesh, &neighbors, vertex_mm2, region);
}

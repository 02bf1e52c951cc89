/* Half-edge collapses, judged by quadric error (Garland and Heckbert 1997) and allowed by the link
 * condition (Dey et al. 1999), which keeps the topology. Departure: there is no priority queue.
 * Each sweep takes every collapse below the limit, but none next to another, which spreads them
 * evenly and is several times faster.
 *
 * Cost: about half a microsecond for each vertex. */
#include "bake/stages/mesh/decimate.h"

#include <string.h>

#include "bake/stages/mesh/collapsible.h"
#include "bake/stages/mesh/pieces.h"
#include "common/triangle.h"

/* The squared distance to the planes that a vertex stands for, summed by area, at an offset x from
 * that vertex: x . A x + 2 b . x + c. Offsets keep single precision enough. */
typedef struct {
    Vec3 diagonal, across; /* of A; across[i] couples the two axes other than i */
    Vec3 b;
    float c, area;
} Quadric;

struct Decimation {
    Arena *arena;
    Mesh mesh;
    Collapsible collapsible;
    Quadric *quadrics;
    uint8_t *changed_in; /* the last sweep that changed the vertex's ring */
    uint8_t sweep;
    float longest_mm;
};

static Vec3 quadric_times(const Quadric *q, Vec3 x) {
    return vec3_of(q->diagonal.x * x.x + q->across.z * x.y + q->across.y * x.z,
                   q->across.z * x.x + q->diagonal.y * x.y + q->across.x * x.z,
                   q->across.y * x.x + q->across.x * x.y + q->diagonal.z * x.z);
}

static float quadric_at(const Quadric *q, Vec3 x) {
    return vec3_dot(x, vec3_step(quadric_times(q, x), q->b, 2)) + q->c;
}

/* Adds the quadric of another vertex, from which this one lies at `offset`. */
static void quadric_add(Quadric *sum, const Quadric *other, Vec3 offset) {
    sum->diagonal = vec3_add(sum->diagonal, other->diagonal);
    sum->across = vec3_add(sum->across, other->across);
    sum->b = vec3_add(sum->b, vec3_add(other->b, quadric_times(other, offset)));
    sum->c += quadric_at(other, offset);
    sum->area += other->area;
}

static void add_face_planes(Decimation *d, Face face) {
    Vec3 n = triangle_cross(triangle_at(d->mesh.positions, face));
    float area = max_float(vec3_length(n), 1e-12f);
    Vec3 diagonal = vec3_scale(vec3_of(n.x * n.x, n.y * n.y, n.z * n.z), 1 / area);
    Vec3 across = vec3_scale(vec3_of(n.y * n.z, n.x * n.z, n.x * n.y), 1 / area);
    for (int c = 0; c < 3; c++) {
        Quadric *q = &d->quadrics[face.corner[c]];
        q->diagonal = vec3_add(q->diagonal, diagonal);
        q->across = vec3_add(q->across, across);
        q->area += area;
    }
}

Decimation *decimation_start(Arena *arena, const HalfEdges *edges) {
    const Mesh *mesh = &edges->mesh;
    Decimation *d = arena_new(arena, Decimation);
    *d = (Decimation){.arena = arena,
                      .mesh = *mesh,
                      .longest_mm = INFINITY,
                      .collapsible = collapsible_create(arena, edges),
                      .quadrics = arena_array(arena, Quadric, mesh->vertex_count),
                      .changed_in = arena_array(arena, uint8_t, mesh->vertex_count)};
    for (uint32_t f = 0; f < mesh->face_count; f++) add_face_planes(d, mesh->faces[f]);
    return d;
}

/* No face may turn far, or become a sliver unless it was a worse one. */
static bool keeps_shape(const Decimation *d, const Ring *ring, int target) {
    const Vec3 *p = d->mesh.positions;
    Vec3 old = p[ring->center], new = p[ring->neighbor[target]];
    for (int at = 0, before = ring->count - 1; at < ring->count; before = at++) {
        if (at == target || before == target) continue;
        Vec3 start = p[ring->neighbor[before]], rim = vec3_sub(p[ring->neighbor[at]], start);
        Vec3 spoke = vec3_sub(new, start), other_spoke = vec3_sub(spoke, rim);
        if (max_float(vec3_dot(spoke, spoke), vec3_dot(other_spoke, other_spoke)) >
            d->longest_mm * d->longest_mm)
            return false;
        Vec3 was = vec3_cross(rim, vec3_sub(old, start)), is = vec3_cross(rim, spoke);
        float agreement = vec3_dot(was, is), was_2 = vec3_dot(was, was), is_2 = vec3_dot(is, is);
        if (agreement <= 0 || agreement * agreement < 0.25f * was_2 * is_2) return false;
        float sides =
            vec3_dot(rim, rim) + vec3_dot(spoke, spoke) + vec3_dot(other_spoke, other_spoke);
        if (is_2 < 0.004f * sides * sides && is_2 < 4 * was_2) return false;
    }
    return true;
}

static void collapse(Decimation *d, const Ring *ring, int target) {
    uint32_t kept = ring->neighbor[target];
    collapsible_collapse(&d->collapsible, ring, target);
    for (int at = 0; at < ring->count; at++) d->changed_in[ring->neighbor[at]] = d->sweep;
    quadric_add(&d->quadrics[kept], &d->quadrics[ring->center],
                vec3_sub(d->mesh.positions[kept], d->mesh.positions[ring->center]));
}

/* Tries the vertex's two cheapest edges. */
static bool try_to_remove(Decimation *d, uint32_t v, float limit_mm2) {
    Ring ring;
    if (!collapsible_ring(&d->collapsible, v, &ring)) return false;
    const Quadric *own = &d->quadrics[v];
    float cost[MOST_VALENCE] = {0};
    for (int at = 0; at < ring.count; at++)
        cost[at] =
            quadric_at(own, vec3_sub(d->mesh.positions[ring.neighbor[at]], d->mesh.positions[v]));
    for (int attempt = 0; attempt < 2; attempt++) {
        int best = 0;
        for (int at = 1; at < ring.count; at++)
            if (cost[at] < cost[best]) best = at;
        if (!(cost[best] <= limit_mm2 * own->area)) return false;
        if (keeps_shape(d, &ring, best) &&
            collapsible_keeps_topology(&d->collapsible, &ring, best)) {
            collapse(d, &ring, best);
            return true;
        }
        cost[best] = INFINITY;
    }
    return false;
}

Mesh decimation_continue(Decimation *d, float error_mm) {
    enum { MOST_SWEEPS = 16 };
    memset(d->changed_in, 0, d->mesh.vertex_count);
    for (d->sweep = 1; d->sweep <= MOST_SWEEPS; d->sweep++) {
        /* A vertex that stayed is worth another try only once its ring has changed. */
        uint32_t removed = 0;
        for (uint32_t v = 0; v < d->mesh.vertex_count; v++)
            if (d->changed_in[v] == d->sweep - 1)
                removed += try_to_remove(d, v, error_mm * error_mm);
        if (removed == 0) break;
    }
    return collapsible_mesh(d->arena, &d->collapsible);
}

Mesh decimation_of_mesh(Arena *arena, const Mesh *mesh, float error_mm, float longest_mm) {
    SCRATCH(scratch);
    HalfEdges edges = half_edges_build(&scratch, mesh);
    Decimation *d = decimation_start(&scratch, &edges);
    d->longest_mm = longest_mm;
    Mesh thin = decimation_continue(d, error_mm);
    meshes_compact(arena, &thin, 1);
    return thin;
}

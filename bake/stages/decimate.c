/* Half-edge collapses, judged by quadric error (Garland and Heckbert 1997) and allowed by the link
 * condition (Dey et al. 1999), which keeps the topology. Departure: there is no priority queue.
 * Each sweep takes every collapse below the limit, but none next to another, which spreads them
 * evenly and is several times faster.
 *
 * Cost: about half a microsecond for each vertex. */
#include "bake/stages/decimate.h"

#include <string.h>

enum { MOST_NEIGHBORS = 14 };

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
    uint32_t *from, *twin; /* for each half-edge; a removed one has no twin */
    uint32_t *leaving;     /* for each vertex; a removed one has none */
    Quadric *quadrics;
    uint8_t *changed_in; /* the last sweep that changed the vertex's ring */
    uint8_t sweep;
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

static void add_face_planes(Decimation *d, const uint32_t corner[3]) {
    const Vec3 *p = d->mesh.positions;
    Vec3 n = vec3_cross(vec3_sub(p[corner[1]], p[corner[0]]), vec3_sub(p[corner[2]], p[corner[0]]));
    float area = max_float(vec3_length(n), 1e-12f);
    Vec3 diagonal = vec3_scale(vec3_of(n.x * n.x, n.y * n.y, n.z * n.z), 1 / area);
    Vec3 across = vec3_scale(vec3_of(n.y * n.z, n.x * n.z, n.x * n.y), 1 / area);
    for (int c = 0; c < 3; c++) {
        Quadric *q = &d->quadrics[corner[c]];
        q->diagonal = vec3_add(q->diagonal, diagonal);
        q->across = vec3_add(q->across, across);
        q->area += area;
    }
}

Decimation *decimation_start(Arena *arena, const HalfEdges *edges) {
    const Mesh *mesh = &edges->mesh;
    size_t edge_count = 3 * (size_t)mesh->face_count;
    Decimation *d = arena_new(arena, Decimation);
    *d = (Decimation){.arena = arena,
                      .mesh = *mesh,
                      .from = arena_copy(arena, mesh->faces, edge_count, sizeof(uint32_t)),
                      .twin = arena_copy(arena, edges->twin, edge_count, sizeof(uint32_t)),
                      .leaving = arena_array(arena, uint32_t, mesh->vertex_count),
                      .quadrics = arena_array(arena, Quadric, mesh->vertex_count),
                      .changed_in = arena_array(arena, uint8_t, mesh->vertex_count)};
    for (uint32_t v = 0; v < mesh->vertex_count; v++) d->leaving[v] = NO_HALF_EDGE;
    for (uint32_t edge = 0; edge < edge_count; edge++) d->leaving[d->from[edge]] = edge;
    for (uint32_t f = 0; f < mesh->face_count; f++) add_face_planes(d, mesh->faces[f].corner);
    return d;
}

/* The half-edges that leave a vertex, and their ends, counter-clockwise. */
typedef struct {
    uint32_t center;
    int count; /* 0 if there are too many */
    uint32_t edge[MOST_NEIGHBORS], end[MOST_NEIGHBORS];
} Ring;

static void find_ring(const Decimation *d, uint32_t center, Ring *ring) {
    uint32_t first = d->leaving[center], edge = first;
    int count = 0;
    do {
        ring->edge[count] = edge;
        ring->end[count++] = d->from[half_edge_next(edge)];
        edge = d->twin[half_edge_previous(edge)];
    } while (edge != first && count < MOST_NEIGHBORS);
    ring->center = center;
    ring->count = edge == first ? count : 0;
}

/* The two ends may share no neighbours but the two beside their edge, and a tetrahedron stays. */
static bool keeps_topology(const Decimation *d, const Ring *ring, int target) {
    Ring other;
    find_ring(d, ring->end[target], &other);
    int merged = ring->count + other.count - 4, shared = 0;
    if (other.count == 0 || merged < 3 || merged > MOST_NEIGHBORS - 2) return false;
    for (int a = 0; a < ring->count; a++)
        for (int b = 0; b < other.count; b++) shared += ring->end[a] == other.end[b];
    return shared == 2;
}

/* No face may turn far, or become a sliver unless it was a worse one. */
static bool keeps_shape(const Decimation *d, const Ring *ring, int target) {
    const Vec3 *p = d->mesh.positions;
    Vec3 old = p[ring->center], new = p[ring->end[target]];
    for (int at = 0, before = ring->count - 1; at < ring->count; before = at++) {
        if (at == target || before == target) continue;
        Vec3 start = p[ring->end[before]], rim = vec3_sub(p[ring->end[at]], start);
        Vec3 spoke = vec3_sub(new, start), other_spoke = vec3_sub(spoke, rim);
        Vec3 was = vec3_cross(rim, vec3_sub(old, start)), is = vec3_cross(rim, spoke);
        float agreement = vec3_dot(was, is), was_2 = vec3_dot(was, was), is_2 = vec3_dot(is, is);
        if (agreement <= 0 || agreement * agreement < 0.25f * was_2 * is_2) return false;
        float sides =
            vec3_dot(rim, rim) + vec3_dot(spoke, spoke) + vec3_dot(other_spoke, other_spoke);
        if (is_2 < 0.004f * sides * sides && is_2 < 4 * was_2) return false;
    }
    return true;
}

/* Removes the face of a half-edge, and joins the two faces that were beside it. */
static void remove_face(Decimation *d, uint32_t edge) {
    uint32_t next = half_edge_next(edge), previous = half_edge_previous(edge);
    uint32_t a = d->twin[next], b = d->twin[previous];
    d->twin[a] = b;
    d->twin[b] = a;
    d->leaving[d->from[a]] = a;
    d->leaving[d->from[b]] = b;
    d->twin[edge] = d->twin[next] = d->twin[previous] = NO_HALF_EDGE;
}

static void collapse(Decimation *d, const Ring *ring, int target) {
    uint32_t kept = ring->end[target], edge = ring->edge[target], twin = d->twin[edge];
    for (int at = 0; at < ring->count; at++) {
        d->from[ring->edge[at]] = kept;
        d->changed_in[ring->end[at]] = d->sweep;
    }
    remove_face(d, edge);
    remove_face(d, twin);
    d->leaving[ring->center] = NO_HALF_EDGE;
    quadric_add(&d->quadrics[kept], &d->quadrics[ring->center],
                vec3_sub(d->mesh.positions[kept], d->mesh.positions[ring->center]));
}

/* Tries the vertex's two cheapest edges. */
static bool try_to_remove(Decimation *d, uint32_t v, float limit_mm2) {
    Ring ring;
    find_ring(d, v, &ring);
    const Quadric *own = &d->quadrics[v];
    float cost[MOST_NEIGHBORS];
    for (int at = 0; at < ring.count; at++)
        cost[at] = quadric_at(own, vec3_sub(d->mesh.positions[ring.end[at]], d->mesh.positions[v]));
    for (int attempt = 0; attempt < 2 && ring.count > 0; attempt++) {
        int best = 0;
        for (int at = 1; at < ring.count; at++)
            if (cost[at] < cost[best]) best = at;
        if (!(cost[best] <= limit_mm2 * own->area)) return false;
        if (keeps_shape(d, &ring, best) && keeps_topology(d, &ring, best)) {
            collapse(d, &ring, best);
            return true;
        }
        cost[best] = INFINITY;
    }
    return false;
}

static Mesh remaining_mesh(const Decimation *d) {
    LIST(Face) faces = {0};
    for (size_t edge = 0; edge < 3 * (size_t)d->mesh.face_count; edge += 3)
        if (d->twin[edge] != NO_HALF_EDGE)
            list_push(d->arena, &faces,
                      (Face){{d->from[edge], d->from[edge + 1], d->from[edge + 2]}});
    return (Mesh){d->mesh.positions, faces.items, d->mesh.vertex_count, (uint32_t)faces.count};
}

Mesh decimation_continue(Decimation *d, float error_mm) {
    enum { MOST_SWEEPS = 16 };
    memset(d->changed_in, 0, d->mesh.vertex_count);
    for (d->sweep = 1; d->sweep <= MOST_SWEEPS; d->sweep++) {
        /* A vertex that stayed is worth another try only once its ring has changed. */
        uint32_t removed = 0;
        for (uint32_t v = 0; v < d->mesh.vertex_count; v++)
            if (d->changed_in[v] == d->sweep - 1 && d->leaving[v] != NO_HALF_EDGE)
                removed += try_to_remove(d, v, error_mm * error_mm);
        if (removed == 0) break;
    }
    return remaining_mesh(d);
}

/* Half-edge collapses under a distance bound (Klein, Liebich and Strasser 1996). Each face keeps a
 * list of the removed vertices that it stands in for, and a collapse is made only if the new faces
 * can take them all over within the tolerance. Quadric simplifiers bound a mean instead: at half
 * the faces of a cortex, their worst error is several times what this gives.
 *
 * In place of the source's priority queue there are sweeps over the vertices, and a vertex's edges
 * are ranked by the volume that collapsing them would move (Lindstrom and Turk 1998). Each
 * tolerance costs a few distance tests for each vertex of the full mesh. */
#include "bake/stages/mesh/coarsen.h"

#include "bake/stages/mesh/collapsible.h"
#include "common/triangle.h"

enum {
    SWEEPS = 2,        /* for each tolerance */
    TRIES = 2,         /* of a vertex's edges, in a sweep */
    MOST_STEPS = 64,   /* of a walk over the full mesh */
    MOST_RIDERS = 1024 /* around one vertex */
};

#define NO_VERTEX UINT32_MAX

/* The cosine of the most that a collapse may turn a face, and the least height over length. */
static const float LEAST_COSINE = 0.3f, LEAST_PLUMPNESS = 0.03f;

struct Coarsener {
    CoarsenerInput input;
    const Vec3 *positions;
    Collapsible mesh;
    float tolerance_mm;
    float *needed_mm; /* what a vertex's last attempt lacked; 0 once its ring has changed */

    /* Removed vertices ride on faces, in linked lists. */
    uint32_t *first_rider, *next_rider;
};

/* The faces that fill a ring once its centre has moved onto neighbor[target]. */
typedef struct {
    int target, count;
    struct FanFace {
        uint32_t face;
        Face corners;
        Triangle triangle;
        Vec3 normal, gradient[2]; /* of the weights of corners 1 and 2 */
    } item[MOST_VALENCE];

    int rider_count;
    struct {
        uint32_t vertex, face;
    } rider[MOST_RIDERS];
} Fan;

/* ---- The new faces ---- */

static bool is_well_shaped(const Coarsener *c, struct FanFace *made, Vec3 former_cross) {
    Triangle t = made->triangle;
    Vec3 cross = triangle_cross(t), smooth = {0};
    float twice_area = vec3_length(cross), longest_squared = 0;
    for (int k = 0; k < 3; k++) {
        Vec3 edge = vec3_sub(t.corner[k], t.corner[(k + 1) % 3]);
        longest_squared = max_float(longest_squared, vec3_dot(edge, edge));
        smooth = vec3_add(smooth, c->input.normals[made->corners.corner[k]]);
    }
    made->normal = vec3_scale(cross, 1 / twice_area);
    Vec3 scaled = vec3_scale(made->normal, 1 / twice_area);
    made->gradient[0] = vec3_cross(vec3_sub(t.corner[2], t.corner[0]), scaled);
    made->gradient[1] = vec3_cross(scaled, vec3_sub(t.corner[1], t.corner[0]));
    return twice_area > LEAST_PLUMPNESS * longest_squared && vec3_dot(cross, smooth) > 0 &&
           vec3_dot(made->normal, former_cross) >= LEAST_COSINE * vec3_length(former_cross);
}

static bool lay_fan(const Coarsener *c, const Ring *ring, const Vec3 *cross, int target, Fan *fan) {
    fan->target = target;
    fan->count = ring->count - 2;
    fan->rider_count = 0;
    for (int i = 0; i < fan->count; i++) {
        int place = ring_wrap(ring, target + 1 + i);
        struct FanFace *made = &fan->item[i];
        made->face = ring->edge[place] / 3;
        made->corners = (Face){{ring->neighbor[target], ring->neighbor[place],
                                ring->neighbor[ring_wrap(ring, place + 1)]}};
        made->triangle = triangle_at(c->positions, made->corners);
        if (!is_well_shaped(c, made, cross[place])) return false;
    }
    return true;
}

/* ---- From the full mesh to the new faces ---- */

/* How far the border that a face draws is from where it belongs, judged at one vertex. */
static float border_error_mm(const Coarsener *c, Face face, const float weight[3],
                             uint32_t vertex) {
    if (!c->input.region) return 0;
    int alike = 0;
    for (int k = 0; k < 3; k++) alike += c->input.region[face.corner[k]] == c->input.region[vertex];
    if (alike == 3) return 0;
    float drawn = 0;
    for (int k = 0; k < 3; k++) drawn += weight[k] * c->input.border_mm[face.corner[k]];
    return alike ? fabsf(drawn - c->input.border_mm[vertex]) : INFINITY;
}

static void seat(Fan *fan, uint32_t vertex, int item) {
    fan->rider[fan->rider_count].vertex = vertex;
    fan->rider[fan->rider_count++].face = fan->item[item].face;
}

/* Most riders lie straight over a face, which is quick to see. Tries from `*hint` on. */
static bool seat_over_face(const Coarsener *c, Fan *fan, uint32_t vertex, int *hint) {
    for (int tried = 0; tried < fan->count; tried++) {
        const struct FanFace *made = &fan->item[*hint];
        Vec3 offset = vec3_sub(c->positions[vertex], made->triangle.corner[0]);
        float weight[3] = {0, vec3_dot(made->gradient[0], offset),
                           vec3_dot(made->gradient[1], offset)};
        weight[0] = 1 - weight[1] - weight[2];
        float height = fabsf(vec3_dot(made->normal, offset));
        float least = min_float(min_float(weight[0], weight[1]),
                                min_float(weight[2], c->tolerance_mm - height));
        if (least >= 0 && border_error_mm(c, made->corners, weight, vertex) <= c->tolerance_mm) {
            seat(fan, vertex, *hint);
            return true;
        }
        *hint = *hint + 1 < fan->count ? *hint + 1 : 0;
    }
    return false;
}

/* Seats the vertex on a face that is near enough. If there is none, gives a tolerance below which
 * there can be none. */
static float seat_rider(const Coarsener *c, Fan *fan, uint32_t vertex, int *hint) {
    if (seat_over_face(c, fan, vertex, hint)) return 0;
    Vec3 point = c->positions[vertex];
    float least = INFINITY;
    for (int i = 0; i < fan->count; i++) {
        const struct FanFace *made = &fan->item[i];
        float error = fabsf(vec3_dot(made->normal, vec3_sub(point, made->triangle.corner[0])));
        if (error <= c->tolerance_mm) {
            float weight[3];
            error = vec3_distance(triangle_nearest(made->triangle, point, weight), point);
            error = max_float(error, border_error_mm(c, made->corners, weight, vertex));
        }
        if (error <= c->tolerance_mm) {
            seat(fan, vertex, i);
            return error;
        }
        least = min_float(error, least);
    }
    return least;
}

/* Within the tolerance if all found a seat. The centre goes first, as the likeliest to fail. */
static float seat_riders(const Coarsener *c, const Ring *ring, Fan *fan) {
    int hint = 0;
    float error = seat_rider(c, fan, ring->center, &hint);
    for (int i = 0; i < ring->count && error <= c->tolerance_mm; i++) {
        uint32_t rider = c->first_rider[ring->edge[ring_wrap(ring, fan->target + i)] / 3];
        for (; rider != NO_VERTEX && error <= c->tolerance_mm; rider = c->next_rider[rider])
            error = fan->rider_count < MOST_RIDERS ? seat_rider(c, fan, rider, &hint) : INFINITY;
    }
    return error;
}

/* ---- From the new faces to the full mesh ---- */

static bool is_near(const Coarsener *c, Vec3 a, Vec3 b) {
    Vec3 gap = vec3_sub(a, b);
    return vec3_dot(gap, gap) <= c->tolerance_mm * c->tolerance_mm;
}

/* Whether the full mesh is near the point where it lies beneath it. The search walks from `*face`
 * across the edge that the point is farthest beyond, so the other bank of a sulcus never counts. */
static bool is_over_full_mesh(const Coarsener *c, Vec3 point, uint32_t *face) {
    const HalfEdges *full = c->input.edges;
    uint32_t previous = *face;
    for (int step = 0;; step++) {
        Triangle t = mesh_triangle(&full->mesh, *face);
        float weight[3];
        if (triangle_project(t, point, weight)) return is_near(c, triangle_point(t, weight), point);
        int least = weight[0] < weight[1] ? 0 : 1;
        least = weight[2] < weight[least] ? 2 : least;
        uint32_t across = full->twin[3 * *face + (least + 1) % 3];
        if (across == NO_HALF_EDGE || across / 3 == previous || step == MOST_STEPS)
            return is_near(c, triangle_nearest(t, point, weight), point);
        previous = *face;
        *face = across / 3;
    }
}

/* Riders show that the full mesh is near the fan. A face that bridges a pit needs the converse. */
static bool stays_near_full_mesh(const Coarsener *c, const Ring *ring, const Fan *fan) {
    const HalfEdges *full = c->input.edges;
    uint32_t face = full->leaving[full->leaving_offsets[ring->center]] / 3;
    for (int i = 0; i < fan->count; i++) {
        Triangle t = fan->item[i].triangle;
        Vec3 on_new_edge = vec3_mix(t.corner[0], t.corner[1], 0.5f);
        if (i > 0 && !is_over_full_mesh(c, on_new_edge, &face)) return false;
        if (!is_over_full_mesh(c, triangle_center(t), &face)) return false;
    }
    return true;
}

/* ---- Collapsing ---- */

static void collapse(Coarsener *c, const Ring *ring, const Fan *fan) {
    collapsible_collapse(&c->mesh, ring, fan->target);
    for (int i = 0; i < ring->count; i++) {
        c->first_rider[ring->edge[i] / 3] = NO_VERTEX;
        c->needed_mm[ring->neighbor[i]] = 0;
    }
    for (int i = 0; i < fan->rider_count; i++) {
        c->next_rider[fan->rider[i].vertex] = c->first_rider[fan->rider[i].face];
        c->first_rider[fan->rider[i].face] = fan->rider[i].vertex;
    }
}

/* The squared volumes that the faces sweep, and a little of the length to settle flat places. */
static void rank_targets(const Coarsener *c, const Ring *ring, const Vec3 *cross, float *cost) {
    for (int target = 0; target < ring->count; target++) {
        Vec3 move = vec3_sub(c->positions[ring->neighbor[target]], c->positions[ring->center]);
        float squared = vec3_dot(move, move);
        cost[target] = 1e-3f * squared * squared * squared;
        for (int i = 0; i < ring->count; i++)
            cost[target] += vec3_dot(cross[i], move) * vec3_dot(cross[i], move);
    }
}

/* On success, `ring` is what surrounded the vertex. */
static bool try_to_remove(Coarsener *c, uint32_t vertex, Ring *ring) {
    c->needed_mm[vertex] = INFINITY;
    if (!collapsible_ring(&c->mesh, vertex, ring)) return false;
    Vec3 cross[MOST_VALENCE]; /* of the ring's faces */
    for (int i = 0; i < ring->count; i++) {
        Face face = {{vertex, ring->neighbor[i], ring->neighbor[ring_wrap(ring, i + 1)]}};
        cross[i] = triangle_cross(triangle_at(c->positions, face));
    }
    float cost[MOST_VALENCE];
    rank_targets(c, ring, cross, cost);
    Fan fan;
    for (int rank = 0, tries = 0; rank < ring->count && tries < TRIES; rank++) {
        int target = 0;
        for (int i = 1; i < ring->count; i++) target = cost[i] < cost[target] ? i : target;
        cost[target] = INFINITY;
        if (!lay_fan(c, ring, cross, target, &fan)) continue;
        tries++;
        float error = seat_riders(c, ring, &fan);
        if (error <= c->tolerance_mm && collapsible_keeps_topology(&c->mesh, ring, target) &&
            stays_near_full_mesh(c, ring, &fan)) {
            collapse(c, ring, &fan);
            return true;
        }
        error = max_float(error, nextafterf(c->tolerance_mm, INFINITY));
        c->needed_mm[vertex] = min_float(error, c->needed_mm[vertex]);
    }
    return false;
}

/* A removed vertex's neighbours wait for the next sweep, which keeps the faces even. */
static void sweep(Coarsener *c) {
    SCRATCH(scratch);
    uint32_t vertex_count = c->input.edges->mesh.vertex_count;
    bool *must_wait = arena_array(&scratch, bool, vertex_count);
    for (uint32_t v = 0; v < vertex_count; v++) {
        if (must_wait[v] || c->needed_mm[v] > c->tolerance_mm) continue;
        Ring ring;
        if (!try_to_remove(c, v, &ring)) continue;
        for (int i = 0; i < ring.count; i++) must_wait[ring.neighbor[i]] = true;
    }
}

uint32_t coarsener_reduce(Coarsener *coarsener, float tolerance_mm) {
    coarsener->tolerance_mm = tolerance_mm;
    for (int i = 0; i < SWEEPS; i++) sweep(coarsener);
    return coarsener->mesh.face_count;
}

Coarsener *coarsener_create(Arena *arena, CoarsenerInput input) {
    const Mesh *full = &input.edges->mesh;
    Coarsener *c = arena_new(arena, Coarsener);
    *c = (Coarsener){input,
                     full->positions,
                     collapsible_create(arena, input.edges),
                     .needed_mm = arena_array(arena, float, full->vertex_count),
                     .first_rider = arena_array(arena, uint32_t, full->face_count),
                     .next_rider = arena_array(arena, uint32_t, full->vertex_count)};
    for (uint32_t face = 0; face < full->face_count; face++) c->first_rider[face] = NO_VERTEX;
    return c;
}

Mesh coarsener_mesh(Arena *arena, const Coarsener *coarsener) {
    return collapsible_mesh(arena, &coarsener->mesh);
}

/* The signed distance to region borders. A border is a chain of knots, one on each edge between two
 * regions. The chain is pulled taut while each knot stays on its edge, which straightens the zigzag
 * of the triangles and moves no vertex to another region. Each vertex then learns its nearest link
 * of the chain from its neighbours, as in Danielsson's distance transform (1980).
 *
 * Cost: two or three visits to each vertex. */
#include "bake/stages/labels/parcels.h"

#include "bake/stages/mesh/neighbors.h"

enum { TAUTENING_ROUNDS = 12 };
static const float KNOT_CLEARANCE = 0.06f; /* from the ends of its edge, as a share of it */
static const float NEAREST_BORDER_MM = 0.005f;

typedef struct {
    uint32_t end[2]; /* of its edge */
    Vec3 point, pull;
    int link_count;
} Knot;

typedef struct {
    uint32_t knot[2];
    uint16_t low_region; /* of the two that it parts */
} Link;

typedef struct {
    Arena *arena;
    const Mesh *mesh;
    const uint16_t *region;
    Neighbors neighbors;
    uint32_t *knot_of_edge; /* one more than the knot's number, by place in `neighbors` */
    LIST(Knot) knots;
    LIST(Link) links;
} Border;

static uint32_t *edge_slot(const Border *border, uint32_t from, uint32_t to) {
    const Neighbors *neighbors = &border->neighbors;
    for (uint32_t n = neighbors->offsets[from]; n < neighbors->offsets[from + 1]; n++)
        if (neighbors->vertex[n] == to) return &border->knot_of_edge[n];
    return NULL;
}

static uint32_t knot_between(Border *border, uint32_t a, uint32_t b) {
    uint32_t *own = edge_slot(border, a, b), *twin = edge_slot(border, b, a);
    if (twin && *twin) return *twin - 1;
    Vec3 middle = vec3_mix(border->mesh->positions[a], border->mesh->positions[b], 0.5f);
    list_push(border->arena, &border->knots, (Knot){{a, b}, middle});
    if (own) *own = (uint32_t)border->knots.count;
    return (uint32_t)border->knots.count - 1;
}

/* Where three regions meet, each knot is a link by itself, and the end of its chain. */
static void link_face(Border *border, const uint32_t corner[3]) {
    Link found[3];
    int count = 0;
    for (int c = 0; c < 3; c++) {
        uint16_t a = border->region[corner[c]], b = border->region[corner[(c + 1) % 3]];
        if (a == b) continue;
        uint32_t knot = knot_between(border, corner[c], corner[(c + 1) % 3]);
        found[count++] = (Link){{knot, knot}, a < b ? a : b};
    }
    if (count == 2) found[0].knot[1] = found[--count].knot[0];
    for (int l = 0; l < count; l++) list_push(border->arena, &border->links, found[l]);
}

static void tauten(Border *border) {
    Knot *knots = border->knots.items;
    for (size_t l = 0; l < border->links.count; l++)
        for (int end = 0; end < 2; end++) {
            Knot *knot = &knots[border->links.items[l].knot[end]];
            knot->pull = vec3_add(knot->pull, knots[border->links.items[l].knot[!end]].point);
            knot->link_count++;
        }
    for (size_t k = 0; k < border->knots.count; k++) {
        Knot *knot = &knots[k];
        Vec3 a = border->mesh->positions[knot->end[0]], b = border->mesh->positions[knot->end[1]];
        Vec3 goal =
            vec3_scale(vec3_add(knot->pull, knot->point), 1 / (float)(knot->link_count + 1));
        float share = clamp_float(segment_nearest_share((Segment){a, b}, goal), KNOT_CLEARANCE,
                                  1 - KNOT_CLEARANCE);
        *knot = (Knot){{knot->end[0], knot->end[1]}, vec3_mix(a, b, share)};
    }
}

typedef struct {
    float *distance_mm;
    uint32_t *link;
    bool *is_queued;
    LIST(uint32_t) queue;
} Front;

/* The floor keeps a vertex from finding a border across the gap of a sulcus. */
static void offer(const Border *border, Front *front, uint32_t v, uint32_t link, float floor_mm) {
    const uint32_t *knot = border->links.items[link].knot;
    Segment line = {border->knots.items[knot[0]].point, border->knots.items[knot[1]].point};
    float distance_mm = max_float(segment_distance(line, border->mesh->positions[v]), floor_mm);
    if (!(distance_mm < front->distance_mm[v])) return;
    front->distance_mm[v] = distance_mm;
    front->link[v] = link;
    if (!front->is_queued[v]) list_push(border->arena, &front->queue, v);
    front->is_queued[v] = true;
}

static void spread(const Border *border, Front *front) {
    for (uint32_t l = 0; l < border->links.count; l++)
        for (int end = 0; end < 4; end++) {
            const Knot *knot = &border->knots.items[border->links.items[l].knot[end / 2]];
            offer(border, front, knot->end[end % 2], l, NEAREST_BORDER_MM);
        }
    for (size_t at = 0; at < front->queue.count; at++) {
        uint32_t v = front->queue.items[at];
        front->is_queued[v] = false;
        for (uint32_t n = border->neighbors.offsets[v]; n < border->neighbors.offsets[v + 1]; n++) {
            uint32_t other = border->neighbors.vertex[n];
            float floor_mm = front->distance_mm[v];
            bool is_beyond_cap = floor_mm >= PARCELS_BORDER_CAP_MM;
            if (border->region[other] == border->region[v] &&
                floor_mm < front->distance_mm[other] &&
                !(is_beyond_cap && isfinite(front->distance_mm[other])))
                offer(border, front, other, front->link[v], floor_mm);
        }
    }
}

float *parcels_border_mm(Arena *arena, const Mesh *mesh, const uint16_t *region) {
    SCRATCH(scratch);
    Border border = {&scratch, mesh, region, neighbors_of_mesh(&scratch, mesh),
                     arena_array(&scratch, uint32_t, 3 * (size_t)mesh->face_count)};
    for (uint32_t f = 0; f < mesh->face_count; f++) link_face(&border, mesh->faces[f].corner);
    for (int round = 0; round < TAUTENING_ROUNDS; round++) tauten(&border);

    Front front = {arena_array(arena, float, mesh->vertex_count),
                   arena_array(&scratch, uint32_t, mesh->vertex_count),
                   arena_array(&scratch, bool, mesh->vertex_count)};
    float *border_mm = front.distance_mm;
    for (uint32_t v = 0; v < mesh->vertex_count; v++) border_mm[v] = INFINITY;
    spread(&border, &front);
    for (uint32_t v = 0; v < mesh->vertex_count; v++) {
        bool is_lower =
            isfinite(border_mm[v]) && border.links.items[front.link[v]].low_region == region[v];
        border_mm[v] = min_float(border_mm[v], PARCELS_BORDER_CAP_MM) * (is_lower ? -1.0f : 1.0f);
    }
    return border_mm;
}

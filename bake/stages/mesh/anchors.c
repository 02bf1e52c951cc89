/* Label anchors (Jainek 2007, section 9.1). Seen from outside, a region is the part of it that
 * lies near the hull, so its middle is the mean of the nearest 30% of its vertices, taken on the
 * hull. The stick points along the hull's normal there.
 *
 * The source then casts a ray back to the surface, which can land in a sulcus or, for a curved
 * region, on a neighbour. Here the anchor is the region's own vertex that best combines being near
 * that middle, being open to the sky and being clear of the border. A large region is judged by a
 * sample of its vertices, so the cost is a few hundred tree queries a region. */
#include "bake/stages/mesh/anchors.h"

#include <stdlib.h>

#include "bake/stages/mesh/normals.h"
#include "common/count.h"
#include "common/kdtree.h"

enum { SAMPLE_VERTICES = 256 };

static const float NEAREST_SHARE = 0.3f;

/* How far an anchor would move to get from no sky to open sky, and to get off a border. */
static const float HIDDEN_COST_MM = 25, BORDER_COST_MM = 12;
static const float BORDER_CLEARANCE_MM = 3;

typedef LIST(uint32_t) VertexList;

typedef struct {
    KdTree tree;
    const Vec3 *normals;
} Hull;

static int by_distance(const void *first, const void *second) {
    const MeshPoint *a = first, *b = second;
    if (a->distance != b->distance) return a->distance < b->distance ? -1 : 1;
    for (int axis = 0; axis < 3; axis++)
        if (a->point.raw[axis] != b->point.raw[axis])
            return a->point.raw[axis] < b->point.raw[axis] ? -1 : 1;
    return 0;
}

/* Without a hull, the point stands for itself. */
static MeshPoint on_hull(const Hull *hull, Vec3 point) {
    MeshPoint nearest;
    return kdtree_nearest(&hull->tree, point, &nearest) ? nearest : (MeshPoint){point};
}

static Vec3 visible_middle(const Hull *hull, const Vec3 *positions, const VertexList *vertices) {
    MeshPoint samples[SAMPLE_VERTICES];
    size_t count = min_size(vertices->count, SAMPLE_VERTICES);
    for (size_t i = 0; i < count; i++)
        samples[i] = on_hull(hull, positions[vertices->items[i * vertices->count / count]]);
    qsort(samples, count, sizeof *samples, by_distance);
    size_t nearest = (size_t)ceilf(NEAREST_SHARE * count);
    Vec3 mean = {0};
    for (size_t i = 0; i < nearest; i++) mean = vec3_step(mean, samples[i].point, 1.0f / nearest);
    return on_hull(hull, mean).point;
}

static uint32_t best_vertex(const AnchorSurface *surface, const VertexList *vertices, Vec3 middle) {
    uint32_t best = vertices->items[0];
    float least = INFINITY;
    for (size_t i = 0; i < vertices->count; i++) {
        uint32_t v = vertices->items[i];
        float clearance = min_float(fabsf(surface->border_mm[v]) / BORDER_CLEARANCE_MM, 1);
        float cost = vec3_distance(surface->mesh.positions[v], middle) +
                     HIDDEN_COST_MM * (1 - surface->ambient_visibility[v]) +
                     BORDER_COST_MM * (1 - clearance);
        if (cost < least) least = cost, best = v;
    }
    return best;
}

static Vec3 stick_direction(const Hull *hull, Vec3 position, Vec3 surface_normal) {
    MeshPoint nearest;
    if (!kdtree_nearest(&hull->tree, position, &nearest)) return surface_normal;
    const uint32_t *corner = hull->tree.mesh.faces[nearest.face].corner;
    Vec3 sum = {0};
    for (int k = 0; k < 3; k++) sum = vec3_step(sum, hull->normals[corner[k]], nearest.weight[k]);
    return vec3_dot(sum, surface_normal) > 0 ? vec3_unit(sum) : surface_normal;
}

Anchor *anchors_place(Arena *arena, const AnchorSurface *surface) {
    SCRATCH(scratch);
    HalfEdges hull_edges = half_edges_build(&scratch, &surface->hull);
    Hull hull = {kdtree_build(&scratch, &surface->hull),
                 normals_of_vertices(&scratch, &hull_edges)};
    VertexList *vertices = arena_array(&scratch, VertexList, surface->region_count);
    for (uint32_t v = 0; v < surface->mesh.vertex_count; v++)
        list_push(&scratch, &vertices[surface->region[v]], v);

    Anchor *anchors = arena_array(arena, Anchor, surface->region_count);
    for (uint32_t region = 0; region < surface->region_count; region++) {
        if (vertices[region].count == 0) continue;
        Vec3 middle = visible_middle(&hull, surface->mesh.positions, &vertices[region]);
        uint32_t v = best_vertex(surface, &vertices[region], middle);
        Vec3 position = surface->mesh.positions[v];
        anchors[region] = (Anchor){position, stick_direction(&hull, position, surface->normals[v]),
                                   vertices[region].count};
    }
    return anchors;
}

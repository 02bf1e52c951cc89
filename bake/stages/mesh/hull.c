/* The brain hull (Jainek 2007, section 9.1) as an alpha shape (Edelsbrunner and Muecke 1994).
 *
 * The points lie on a surface, so their alpha shape is a hollow shell. Only its outside is wanted:
 * the ball starts beyond the convex hull and passes from one Delaunay tetrahedron to the next
 * wherever it fits, and what it never reaches is solid. The faces of the solid take their
 * orientation from its tetrahedra, so the source's pass to unify them is not needed. Where the
 * solid only touches itself, at an edge or a point, the gap is filled to keep it a manifold. */
#include "bake/stages/mesh/hull.h"

#include "bake/stages/mesh/delaunay.h"
#include "bake/stages/mesh/half_edge.h"
#include "bake/stages/mesh/pieces.h"
#include "common/triangle.h"

static const float ALPHA_MM = 12; /* wider than any sulcus */
static const float CELL_MM = 5;   /* one vertex is kept for each cell of a grid */

typedef LIST(Face) FaceList;

/* ---- The alpha shape ---- */

static float circumradius(Triangle t) {
    float product = 1;
    for (int k = 0; k < 3; k++) product *= vec3_distance(t.corner[k], t.corner[(k + 1) % 3]);
    return product / (2 * vec3_length(triangle_cross(t)));
}

/* Whether the ball can come in through the face opposite `corner`, having fitted on its far side.
 * It must shrink to the face's own circle only if the centre has to cross the face's plane. */
static bool can_enter(const Tetrahedra *all, const Tetrahedron *inner, int corner,
                      const Vec3 *points, float alpha_mm) {
    if (inner->circumsphere.radius <= alpha_mm) return false;
    Triangle t = triangle_at(points, tetrahedron_face(inner, corner));
    if (!(circumradius(t) <= alpha_mm)) return true;
    Vec3 outwards = triangle_cross(t);
    if (vec3_dot(outwards, vec3_sub(inner->circumsphere.center, t.corner[0])) > 0) return true;
    if (inner->neighbor[corner] == NO_TETRAHEDRON) return false;
    Vec3 outer_center = all->items[inner->neighbor[corner]].circumsphere.center;
    return vec3_dot(outwards, vec3_sub(outer_center, t.corner[0])) < 0;
}

static bool is_open(const bool *is_carved, uint32_t tetrahedron) {
    return tetrahedron == NO_TETRAHEDRON || is_carved[tetrahedron];
}

static bool *carve(Arena *arena, const Tetrahedra *all, const Vec3 *points, float alpha_mm) {
    SCRATCH(scratch);
    bool *is_carved = arena_array(arena, bool, all->count);
    LIST(uint32_t) waiting = {0};
    for (uint32_t i = 0; i < all->count; i++) list_push(&scratch, &waiting, i);
    while (waiting.count) {
        uint32_t i = waiting.items[--waiting.count];
        if (is_open(is_carved, i)) continue;
        const Tetrahedron *t = &all->items[i];
        for (int k = 0; k < 4; k++)
            if (is_open(is_carved, t->neighbor[k]) && can_enter(all, t, k, points, alpha_mm))
                is_carved[i] = true;
        if (is_carved[i])
            for (int k = 0; k < 4; k++) list_push(&scratch, &waiting, t->neighbor[k]);
    }
    return is_carved;
}

static FaceList faces_of_solid(Arena *arena, const Tetrahedra *all, const bool *is_carved) {
    FaceList faces = {0};
    for (uint32_t i = 0; i < all->count; i++)
        for (int k = 0; k < 4; k++)
            if (!is_carved[i] && is_open(is_carved, all->items[i].neighbor[k]))
                list_push(arena, &faces, tetrahedron_face(&all->items[i], k));
    return faces;
}

/* At each vertex where the boundary is no manifold, puts back the tightest carved tetrahedron.
 * False if there was none. */
static bool fill_contacts(const Tetrahedra *all, const Mesh *boundary, bool *is_carved) {
    SCRATCH(scratch);
    HalfEdges edges = half_edges_build(&scratch, boundary);
    const Tetrahedron **tightest =
        arena_array(&scratch, const Tetrahedron *, boundary->vertex_count);
    for (const Tetrahedron *t = all->items; t < all->items + all->count; t++)
        for (int k = 0; k < 4 && is_carved[t - all->items]; k++) {
            const Tetrahedron **best = &tightest[t->corner[k]];
            if (!*best || t->circumsphere.radius < (*best)->circumsphere.radius) *best = t;
        }
    bool has_filled = false;
    for (uint32_t edge = 0; edge < 3 * boundary->face_count; edge++) {
        uint32_t vertex = half_edge_from(boundary, edge);
        if (!tightest[vertex] || half_edges_surround(&edges, vertex)) continue;
        is_carved[tightest[vertex] - all->items] = false;
        has_filled = true;
    }
    return has_filled;
}

Mesh hull_alpha_shape(Arena *arena, const Vec3 *points, uint32_t point_count, float alpha_mm) {
    SCRATCH(scratch);
    Tetrahedra all = delaunay_tetrahedra(&scratch, points, point_count);
    bool *is_carved = carve(&scratch, &all, points, alpha_mm);
    Mesh boundary;
    do {
        FaceList faces = faces_of_solid(&scratch, &all, is_carved);
        boundary = (Mesh){points, faces.items, point_count, faces.count};
    } while (fill_contacts(&all, &boundary, is_carved));
    meshes_compact(arena, &boundary, 1);
    return boundary;
}

/* ---- Choosing the points ---- */

enum { MOST_CELLS = 64 }; /* along an axis, whatever the surface's size */

typedef LIST(Vec3) PointList;

static PointList most_exposed(Arena *arena, const Mesh *mesh, const float *visibility, Box box,
                              float cell_mm) {
    SCRATCH(scratch);
    size_t cell_count = (size_t)MOST_CELLS * MOST_CELLS * MOST_CELLS;
    uint32_t *chosen = arena_array(&scratch, uint32_t, cell_count); /* a vertex, counted from 1 */
    for (uint32_t corner = 0; corner < 3 * mesh->face_count; corner++) {
        uint32_t vertex = half_edge_from(mesh, corner), cell = 0;
        Vec3 place = vec3_scale(vec3_sub(mesh->positions[vertex], box.low), 1 / cell_mm);
        for (int axis = 0; axis < 3; axis++)
            cell = MOST_CELLS * cell + (uint32_t)clamp_float(place.raw[axis], 0, MOST_CELLS - 1);
        if (!chosen[cell] || visibility[vertex] > visibility[chosen[cell] - 1])
            chosen[cell] = vertex + 1;
    }
    PointList points = {0};
    for (size_t cell = 0; cell < cell_count; cell++)
        if (chosen[cell]) list_push(arena, &points, mesh->positions[chosen[cell] - 1]);
    return points;
}

static float longest_edge_mm(const Mesh *mesh) {
    float squared = 0;
    for (uint32_t face = 0; face < mesh->face_count; face++) {
        Triangle t = mesh_triangle(mesh, face);
        for (int k = 0; k < 3; k++) {
            Vec3 edge = vec3_sub(t.corner[k], t.corner[(k + 1) % 3]);
            squared = max_float(squared, vec3_dot(edge, edge));
        }
    }
    return sqrtf(squared);
}

Mesh hull_of_surface(Arena *arena, const Mesh *surface, const float *ambient_visibility) {
    SCRATCH(scratch);
    Box box = mesh_bounds(surface);
    /* A small animal's brain gets a grid and a ball in proportion. */
    float scale = min_float(vec3_length(box_size(box)) / 200, 1);
    float cell_mm = max_float(CELL_MM * scale, vec3_length(box_size(box)) / MOST_CELLS);
    PointList points = most_exposed(&scratch, surface, ambient_visibility, box, cell_mm);

    /* No point of the surface is farther than this from a chosen one, so the ball stays outside. */
    float gap_mm = sqrtf(3) * cell_mm + longest_edge_mm(surface) / sqrtf(3);
    Mesh hull =
        hull_alpha_shape(arena, points.items, points.count, max_float(ALPHA_MM * scale, gap_mm));
    /* It gets into an open surface all the same, and may leave nothing: take the convex hull. */
    return hull.face_count ? hull : hull_alpha_shape(arena, points.items, points.count, INFINITY);
}

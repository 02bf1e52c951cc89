/* Fills a contour with trapezoids, by a sweep that counts the winding number. A trapezoid grows for
 * as long as the same two segments bound it, so there are about as many as segments.
 *
 * The paper (McGraw and Guayaquil-Sosa 2017, section 3.3) casts rays between a slab's nearest and
 * furthest faces in every frame, which fills hollows that it should not. Triangles are exact, and
 * are made once for each cut.
 *
 * Cost: the number of segments times the number that one line of the sweep meets. */
#include "view/layers/parts/section.h"

#include <stdlib.h>

/* Neighbouring trapezoids share no corners, so they overlap this much to leave no cracks. */
static const float overlap_mm = 0.01f;

/* A segment in the plane: `u` runs along the sweep, and `v` across it. */
typedef struct Edge {
    float u[2], v[2]; /* of its ends, by rising u */
    int winding;      /* what crossing it towards rising v adds */
    float height;     /* its v in the middle of the present strip */

    /* The upper side of the trapezoid that is open on this edge, and where that began. */
    const struct Edge *roof, *next_roof;
    float start;
} Edge;

typedef struct {
    Arena *arena;
    SectionCut cut;
    Vec3 across;
    SectionCorners *corners;
    Edge **active; /* by rising height */
    size_t active_count;
} Sweep;

static float edge_at(const Edge *edge, float u) {
    return edge->v[0] + (edge->v[1] - edge->v[0]) * ((u - edge->u[0]) / (edge->u[1] - edge->u[0]));
}

typedef struct {
    Vec3 point[4 + SECTION_MOST_BOUNDS];
    size_t count;
} Polygon;

/* Sutherland and Hodgman 1974. */
static void clip(Polygon *polygon, Plane bound) {
    Polygon kept;
    kept.count = 0;
    for (size_t at = 0; at < polygon->count && kept.count + 2 <= COUNT_OF(kept.point); at++) {
        Vec3 here = polygon->point[at], next = polygon->point[(at + 1) % polygon->count];
        float a = plane_distance(bound, here), b = plane_distance(bound, next);
        if (a <= 0) kept.point[kept.count++] = here;
        if ((a <= 0) != (b <= 0)) kept.point[kept.count++] = vec3_mix(here, next, a / (a - b));
    }
    for (polygon->count = 0; polygon->count < kept.count; polygon->count++)
        polygon->point[polygon->count] = kept.point[polygon->count];
}

static void add_trapezoid(const Sweep *sweep, const Edge *floor, float end) {
    const SectionCut *cut = &sweep->cut;
    Polygon polygon;
    polygon.count = 4;
    for (int corner = 0; corner < 4; corner++) {
        bool is_at_end = corner == 1 || corner == 2;
        float u = is_at_end ? end : floor->start, v = edge_at(corner < 2 ? floor : floor->roof, u);
        Vec3 point = vec3_step(vec3_scale(cut->plane.normal, cut->plane.offset), sweep->across, v);
        polygon.point[corner] =
            vec3_step(point, cut->sweep, u + (is_at_end ? overlap_mm : -overlap_mm));
    }
    for (int b = 0; b < cut->bound_count && polygon.count; b++) clip(&polygon, cut->bounds[b]);
    for (size_t last = 2; last < polygon.count; last++)
        for (size_t corner = 0; corner < 3; corner++)
            list_push(
                sweep->arena, sweep->corners,
                (SectionCorner){polygon.point[corner ? last + corner - 2 : 0], cut->plane.normal});
}

static void set_roof(const Sweep *sweep, Edge *floor, const Edge *roof, float u) {
    if (floor->roof == roof) return;
    if (floor->roof) add_trapezoid(sweep, floor, u);
    floor->roof = roof;
    floor->start = u;
}

static void retire_edges(Sweep *sweep, float u) {
    size_t kept = 0;
    for (size_t at = 0; at < sweep->active_count; at++)
        if (sweep->active[at]->u[1] > u)
            sweep->active[kept++] = sweep->active[at];
        else
            set_roof(sweep, sweep->active[at], NULL, u);
    sweep->active_count = kept;
}

/* They are nearly in order already, from the strip before. */
static void sort_by_height(Sweep *sweep, float u) {
    for (size_t at = 0; at < sweep->active_count; at++) {
        Edge *edge = sweep->active[at];
        edge->height = edge_at(edge, u);
        size_t to = at;
        for (; to > 0 && sweep->active[to - 1]->height > edge->height; to--)
            sweep->active[to] = sweep->active[to - 1];
        sweep->active[to] = edge;
    }
}

static void pair_edges(Sweep *sweep, float u) {
    Edge *floor = NULL;
    int winding = 0;
    for (size_t at = 0; at < sweep->active_count; at++) {
        Edge *edge = sweep->active[at];
        bool was_inside = winding > 0;
        winding += edge->winding;
        edge->next_roof = NULL;
        if (!was_inside && winding > 0) floor = edge;
        if (was_inside && winding <= 0 && floor) floor->next_roof = edge;
    }
    for (size_t at = 0; at < sweep->active_count; at++)
        set_roof(sweep, sweep->active[at], sweep->active[at]->next_roof, u);
}

/* An edge opens with the u at which it starts. */
static int by_start(const void *a, const void *b) {
    float first = *(const float *)a, second = *(const float *)b;
    return (first > second) - (first < second);
}

static size_t flatten(const Sweep *sweep, const SegmentList *contour, Edge *edges) {
    size_t count = 0;
    for (size_t s = 0; s < contour->count; s++) {
        Vec3 from = contour->items[s].from, to = contour->items[s].to;
        float u[2] = {vec3_dot(from, sweep->cut.sweep), vec3_dot(to, sweep->cut.sweep)};
        float v[2] = {vec3_dot(from, sweep->across), vec3_dot(to, sweep->across)};
        int first = u[1] < u[0];
        if (u[first] < u[!first])
            edges[count++] = (Edge){{u[first], u[!first]}, {v[first], v[!first]}, first ? -1 : 1};
    }
    qsort(edges, count, sizeof *edges, by_start);
    return count;
}

void section_fill(Arena *arena, const Mesh *mesh, SectionCut cut, SectionCorners *corners) {
    SCRATCH(scratch);
    SegmentList contour = {0};
    mesh_contour(&scratch, mesh, cut.plane, &contour);
    Edge *edges = arena_array(&scratch, Edge, contour.count);
    Sweep sweep = {arena, cut, vec3_cross(cut.plane.normal, cut.sweep), corners,
                   arena_array(&scratch, Edge *, contour.count)};
    size_t count = flatten(&sweep, &contour, edges), next = 0;
    for (float u = -INFINITY, end; next < count || sweep.active_count > 0; u = end) {
        retire_edges(&sweep, u);
        while (next < count && edges[next].u[0] <= u)
            sweep.active[sweep.active_count++] = &edges[next++];
        end = next < count ? edges[next].u[0] : INFINITY;
        for (size_t at = 0; at < sweep.active_count; at++)
            end = min_float(end, sweep.active[at]->u[1]);
        sort_by_height(&sweep, (u + end) / 2);
        pair_edges(&sweep, u);
    }
}

/* ---- The shapes of slabs ---- */

/* A cylinder is cut as a prism. */
enum { PRISM_SIDES = SECTION_MOST_BOUNDS };

typedef struct {
    Arena *arena;
    SlabShapes *shapes;
    Mesh mesh; /* the piece's faces */
    SlabShape slab;
} Cutting;

static IndexRange add_faces(Arena *arena, SlabShapes *shapes, const Mesh *leaf, SlabShape slab) {
    size_t first = shapes->faces.count;
    for (uint32_t f = 0; f < leaf->face_count; f++) {
        int below = 0, above = 0;
        for (int c = 0; c < 3; c++) {
            float height = vec3_dot(leaf->positions[leaf->faces[f].corner[c]], slab.normal);
            if (height < slab.low) below++;
            if (height > slab.high) above++;
        }
        if (below < 3 && above < 3) list_push(arena, &shapes->faces, leaf->faces[f]);
    }
    return (IndexRange){first, shapes->faces.count - first};
}

static Plane prism_side(SlabShape slab, int side) {
    Vec3 start = vec3_perpendicular(slab.normal);
    Vec3 normal = glms_quat_rotatev(
        glms_quatv(2 * (float)PI * (float)side / PRISM_SIDES, slab.normal), start);
    return (Plane){normal, vec3_dot(normal, slab.center) + slab.radius};
}

static Plane end_of(SlabShape slab, CutFace end) {
    return end == CUT_HIGH ? (Plane){slab.normal, slab.high}
                           : (Plane){vec3_scale(slab.normal, -1), -slab.low};
}

static void cut_end(const Cutting *cutting, CutFace end) {
    Plane sides[PRISM_SIDES];
    int count = isfinite(cutting->slab.radius) ? PRISM_SIDES : 0;
    for (int side = 0; side < count; side++) sides[side] = prism_side(cutting->slab, side);
    SectionCut cut = {end_of(cutting->slab, end), vec3_perpendicular(cutting->slab.normal), sides,
                      count};
    section_fill(cutting->arena, &cutting->mesh, cut, &cutting->shapes->corners);
}

static void cut_wall(const Cutting *cutting) {
    SlabShape slab = cutting->slab;
    for (int side = 0; isfinite(slab.radius) && side < PRISM_SIDES; side++) {
        Plane bounds[] = {end_of(slab, CUT_LOW), end_of(slab, CUT_HIGH), prism_side(slab, side - 1),
                          prism_side(slab, side + 1)};
        SectionCut cut = {prism_side(slab, side), slab.normal, bounds, COUNT_OF(bounds)};
        section_fill(cutting->arena, &cutting->mesh, cut, &cutting->shapes->corners);
    }
}

static PieceShape shape_of(Arena *arena, SlabShapes *shapes, Mesh leaf, SlabShape slab) {
    PieceShape shape = {add_faces(arena, shapes, &leaf, slab)};
    if (shape.faces.count == 0) return shape;
    Cutting cutting = {arena, shapes, leaf, slab};
    cutting.mesh.faces = shapes->faces.items + shape.faces.first;
    cutting.mesh.face_count = (uint32_t)shape.faces.count;
    for (CutFace face = 0; face < CUT_COUNT; face++) {
        size_t first = shapes->corners.count;
        if (face == CUT_WALL)
            cut_wall(&cutting);
        else
            cut_end(&cutting, face);
        shape.cuts[face] = (IndexRange){first, shapes->corners.count - first};
    }
    return shape;
}

SlabShapes slab_shapes_make(Arena *arena, const Parts *parts, uint32_t level) {
    SCRATCH(scratch);
    SlabShapes shapes = {arena_array(arena, PieceShape, parts->pieces.count)};
    Vec3 *swollen = arena_array(&scratch, Vec3, parts->meshes.vertex_count);
    for (size_t p = 0; p < parts->pieces.count; p++) {
        const PartPiece *piece = &parts->pieces.items[p];
        if (piece->stack == NO_STACK) continue;
        const Stack *stack = &parts->stacks.items[piece->stack];
        Mesh leaf = atlas_part_mesh(&parts->meshes, piece->leaf, level);
        bool is_new_leaf = p == 0 || piece[-1].leaf != piece->leaf;
        for (size_t at = 0; is_new_leaf && at < 3 * (size_t)leaf.face_count; at++) {
            uint32_t vertex = leaf.faces[at / 3].corner[at % 3];
            swollen[vertex] = stack_vertex(stack, &parts->meshes, vertex);
        }
        leaf.positions = swollen;
        shapes.pieces[p] = shape_of(arena, &shapes, leaf, slabs_shape(&stack->slabs, piece->slab));
    }
    return shapes;
}

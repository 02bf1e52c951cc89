#include "view/scene/parts/slab_shapes.h"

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

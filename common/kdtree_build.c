/* Builds a kd-tree by the surface-area heuristic (Jainek 2007, section 12.1; MacDonald and Booth
 * 1990): a cell is split where the children's face counts, each weighted by the chance that a ray
 * meets the child, add up to the least.
 *
 * Unlike the source it tries a few evenly spaced planes, and judges them on a sample of a large
 * cell's faces. That leaves one pass over the faces for each level: O(n log n). */
#include "common/kdtree.h"

#include "common/triangle.h"

enum { LEAF_FACES = 32, BIN_COUNT = 8, SAMPLE_FACES = 32 };

/* A split must bring the expected cost down to this share of a leaf's. */
static const float WORTHWHILE = 0.9f;
static const float BOUNDS_MARGIN_MM = 0.01f;

typedef struct {
    float low, high;
} Span;

typedef struct {
    Arena *arena, *scratch;
    Span *spans[3]; /* of each face, along each axis */
    LIST(KdNode) nodes;
    LIST(uint32_t) leaf_faces;
    uint32_t *stack; /* the face lists of the cells being split */
    size_t stack_capacity;
} Builder;

/* A cell's faces are a run of the stack. */
typedef struct {
    Box box;
    size_t first, count;
    int depth;
} Cell;

typedef struct {
    uint32_t axis;
    float position, cost;
} Split;

static Split best_split_along(const Builder *builder, const Cell *cell, uint32_t axis) {
    Vec3 size = box_size(cell->box);
    float low = cell->box.low.raw[axis], length = size.raw[axis], per_mm = BIN_COUNT / length;
    int starts[BIN_COUNT] = {0}, ends[BIN_COUNT] = {0}, sampled = 0;
    size_t stride = cell->count / SAMPLE_FACES + 1;
    for (size_t i = 0; i < cell->count; i += stride, sampled++) {
        Span span = builder->spans[axis][builder->stack[cell->first + i]];
        starts[(int)clamp_float((span.low - low) * per_mm, 0, BIN_COUNT - 1)]++;
        ends[(int)clamp_float((span.high - low) * per_mm, 0, BIN_COUNT - 1)]++;
    }

    /* Half the surface of a child that is `t` long is end_area + t * girth. */
    float width = size.raw[(axis + 1) % 3], height = size.raw[(axis + 2) % 3];
    float end_area = width * height, girth = width + height;
    float leaf_cost = sampled * (end_area + length * girth);
    Split best = {axis, .cost = INFINITY};
    for (int plane = 1, below = 0, above = sampled; plane < BIN_COUNT; plane++) {
        below += starts[plane - 1];
        above -= ends[plane - 1];
        float t = length * plane / BIN_COUNT;
        float cost = below * (end_area + t * girth) + above * (end_area + (length - t) * girth);
        if (cost < best.cost) best = (Split){axis, low + t, cost};
    }
    best.cost /= leaf_cost;
    return best;
}

/* Its axis is KD_LEAF if the cell is best left whole. */
static Split best_split(const Builder *builder, const Cell *cell) {
    Split best = {KD_LEAF, .cost = WORTHWHILE};
    if (cell->count <= LEAF_FACES || cell->depth == KD_MAX_DEPTH) return best;
    for (uint32_t axis = 0; axis < 3; axis++) {
        Split split = best_split_along(builder, cell, axis);
        if (split.cost < best.cost) best = split;
    }
    return best;
}

/* The faces above stay in the cell's run, and those below follow them, on top of the stack. */
static void divide(Builder *builder, const Cell *cell, Split split, Cell *below, Cell *above) {
    size_t top = cell->first + cell->count;
    if (top + cell->count > builder->stack_capacity) {
        builder->stack_capacity = 2 * top;
        builder->stack =
            arena_resize(builder->scratch, builder->stack, 2 * top, sizeof *builder->stack);
    }
    uint32_t *stack = builder->stack;
    const Span *spans = builder->spans[split.axis];
    size_t above_end = cell->first, below_end = top;
    for (size_t i = cell->first; i < top; i++) {
        uint32_t face = stack[i];
        stack[above_end] = stack[below_end] = face;
        above_end += spans[face].high >= split.position;
        below_end += spans[face].low <= split.position;
    }
    *below = (Cell){cell->box, top, below_end - top, cell->depth + 1};
    *above = (Cell){cell->box, cell->first, above_end - cell->first, cell->depth + 1};
    below->box.high.raw[split.axis] = above->box.low.raw[split.axis] = split.position;
}

static void add_leaf(Builder *builder, const Cell *cell) {
    KdNode leaf = {.first = builder->leaf_faces.count, .link = 4 * cell->count + KD_LEAF};
    list_push(builder->arena, &builder->nodes, leaf);
    for (size_t i = 0; i < cell->count; i++)
        list_push(builder->arena, &builder->leaf_faces, builder->stack[cell->first + i]);
}

/* `allowance` is how many entries the subtree's leaves may hold. It stops long, crossing faces
 * from being copied into ever more cells. */
static void add_subtree(Builder *builder, const Cell *cell, double allowance) {
    Split split = best_split(builder, cell);
    if (split.axis == KD_LEAF || allowance < 2.0 * cell->count) {
        add_leaf(builder, cell);
        return;
    }
    Cell below, above;
    divide(builder, cell, split, &below, &above);
    double per_face = allowance / (double)(below.count + above.count);
    size_t index = builder->nodes.count;
    list_push(builder->arena, &builder->nodes, (KdNode){.split = split.position});
    add_subtree(builder, &below, per_face * below.count);
    builder->nodes.items[index].link = 4 * builder->nodes.count + split.axis;
    add_subtree(builder, &above, per_face * above.count);
}

KdTree kdtree_build(Arena *arena, const Mesh *mesh) {
    SCRATCH(scratch);
    uint32_t count = mesh->face_count;
    Builder builder = {arena, &scratch, .stack = arena_array(&scratch, uint32_t, count),
                       .stack_capacity = count,
                       .leaf_faces.items = arena_array(arena, uint32_t, 0)};
    for (int axis = 0; axis < 3; axis++) builder.spans[axis] = arena_array(&scratch, Span, count);

    Box bounds = count ? box_empty() : (Box){0};
    for (uint32_t face = 0; face < count; face++) {
        Box box = triangle_box(mesh_triangle(mesh, face));
        for (int axis = 0; axis < 3; axis++)
            builder.spans[axis][face] = (Span){box.low.raw[axis], box.high.raw[axis]};
        builder.stack[face] = face;
        bounds = box_union(bounds, box);
    }
    bounds = box_padded(bounds, BOUNDS_MARGIN_MM);
    add_subtree(&builder, &(Cell){bounds, .count = count}, 16.0 * count);
    return (KdTree){*mesh,
                    bounds,
                    builder.nodes.items,
                    builder.leaf_faces.items,
                    builder.nodes.count,
                    builder.leaf_faces.count};
}

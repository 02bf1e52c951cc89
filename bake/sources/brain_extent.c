#include "bake/sources/brain_extent.h"

#include "bake/stages/labels/label_volume.h"
#include "formats/bundle/cortex.h"
#include "formats/bundle/subject.h"

enum { CELLS_ACROSS = 64 }; /* about 3 mm in a human brain */

/* Points of the brain, and how far apart those that were taken from a volume lie. */
typedef struct {
    LIST(Vec3) points;
    float spacing_mm;
} Cloud;

static void add_volume(Arena *arena, const Grid *grid, const void *values, size_t voxel_size,
                       Cloud *cloud) {
    int step = 1 + (int)(cbrt((double)grid_count(grid)) / (1.5 * CELLS_ACROSS));
    for (int axis = 0; axis < 3; axis++)
        cloud->spacing_mm = max_float(cloud->spacing_mm, step * grid_edge_mm(grid, axis));
    for (int k = 0; k < grid->size[2]; k += step)
        for (int j = 0; j < grid->size[1]; j += step)
            for (int i = 0; i < grid->size[0]; i += step) {
                size_t at = grid_index(grid, i, j, k);
                if (voxel_size == 1 ? ((const uint8_t *)values)[at]
                                    : ((const uint16_t *)values)[at])
                    list_push(arena, &cloud->points,
                              affine_point(&grid->world_from_voxel, vec3_of(i, j, k)));
            }
}

static bool add_surface(Arena *arena, Bundle *bundle, Side side, Cloud *cloud, Error *error) {
    Mesh outer;
    if (!cortex_get_mesh(bundle, side, BOUNDARY_OUTER, &outer, error)) return false;
    for (uint32_t v = 0; v < outer.vertex_count; v++)
        list_push(arena, &cloud->points, outer.positions[v]);
    return true;
}

static bool gather_points(Arena *arena, Bundle *bundle, bool needs_anatomy, Cloud *cloud,
                          Error *error) {
    LabelVolume labels;
    if (!subject_get_labels(bundle, &labels, error)) return false;
    if (labels.values) add_volume(arena, &labels.grid, labels.values, sizeof *labels.values, cloud);
    for (Side side = 0; side < SIDE_COUNT; side++)
        if (cortex_exists(bundle, side) && !add_surface(arena, bundle, side, cloud, error))
            return false;
    if (cloud->points.count && !needs_anatomy) return true;

    ByteVolume anatomy;
    if (!subject_get_anatomy(bundle, &anatomy, error)) return false;
    if (anatomy.values)
        add_volume(arena, &anatomy.grid, anatomy.values, sizeof *anatomy.values, cloud);
    return true;
}

/* Few points need larger cells, or their shell would be full of holes. */
static Grid grid_around(const Cloud *cloud) {
    Box box = box_of_points(cloud->points.items, cloud->points.count);
    Vec3 size = box_size(box);
    float across = clamp_float(sqrtf((float)cloud->points.count) / 3, 1, CELLS_ACROSS);
    float cell_mm = max_float(box_longest_side(box), 1) / across;
    cell_mm = max_float(cell_mm, 1.5f * cloud->spacing_mm);
    Grid grid = {.world_from_voxel =
                     affine_scale_and_shift(vec3_of(cell_mm, cell_mm, cell_mm), box.low)};
    for (int axis = 0; axis < 3; axis++)
        grid.size[axis] = (int)clamp_float(size.raw[axis] / cell_mm, 0, CELLS_ACROSS) + 2;
    return grid;
}

/* Sulci, ventricles and the inside of a surface lie between marked cells along most axes. */
static const uint16_t *fill(Arena *arena, const BrainExtent *brain, const Cloud *cloud) {
    SCRATCH(scratch);
    const Grid *grid = &brain->inside.grid;
    uint16_t *marked = arena_array(&scratch, uint16_t, grid_count(grid));
    for (size_t i = 0, at; i < cloud->points.count; i++)
        if (grid_nearest(grid, affine_point(&brain->cell_from_world, cloud->points.items[i]), &at))
            marked[at] = 1;
    return labels_enclosed(arena, &(LabelVolume){*grid, marked});
}

bool brain_extent_find(Arena *arena, Bundle *bundle, BrainExtent *brain, Error *error) {
    SCRATCH(scratch);
    Cloud cloud = {0};
    *brain = (BrainExtent){0};
    bool lacks_a_side = bundle_has(bundle, "/cortex/lh") != bundle_has(bundle, "/cortex/rh");
    double is_masked = 0;
    if ((bundle_has(bundle, "/anatomy/is_masked") &&
         !bundle_get_number(bundle, &is_masked, error, "/anatomy/is_masked")) ||
        !gather_points(&scratch, bundle, lacks_a_side && is_masked, &cloud, error))
        return false;
    if (!cloud.points.count) return true;
    brain->inside.grid = grid_around(&cloud);
    brain->length_mm = box_longest_side(box_of_points(cloud.points.items, cloud.points.count));
    brain->cell_from_world = affine_inverse(brain->inside.grid.world_from_voxel);
    brain->inside.values = fill(arena, brain, &cloud);
    brain->is_one_hemisphere = lacks_a_side && !is_masked;
    return true;
}

bool brain_extent_contains(const BrainExtent *brain, Vec3 point) {
    return labels_at(&brain->inside, affine_point(&brain->cell_from_world, point)) != 0;
}

bool brain_extent_is_over(const BrainExtent *brain, Vec3 point) {
    for (int rise_mm = 0; rise_mm <= 60; rise_mm += 10)
        if (brain_extent_contains(brain, vec3_add(point, vec3_of(0, 0, rise_mm)))) return true;
    return false;
}

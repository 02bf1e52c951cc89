/* A head is told by its silhouette, or by tissue that lies well clear of the bundle's brain, which
 * also finds a part of one. */
#include "bake/sources/faces.h"

#include "bake/stages/solids/head_detection.h"

/* Of the brain's length: about 9 mm, which a loose mask or an affine placement stays within. */
static const float CLEARANCE = 0.05f;

/* Of the cube of that length: about 60 ml. */
static const double LEAST_SCALP = 0.012;

static bool is_clear_of_brain(const BrainExtent *brain, Vec3 point) {
    if (brain_extent_is_over(brain, point)) return false;
    for (int way = 0; way < 27; way++) {
        int x = way % 3 - 1, y = way / 3 % 3 - 1, z = way / 9 - 1;
        if (!x && !y && !z) continue;
        Vec3 near = vec3_step(point, vec3_unit(vec3_of(x, y, z)), CLEARANCE * brain->length_mm);
        if (brain_extent_contains(brain, near)) return false;
    }
    return true;
}

static bool reaches_past_brain(const BrainExtent *brain, const LabelVolume *silhouette) {
    const Grid *grid = &silhouette->grid;
    size_t count = grid_count(grid), clear = 0;
#pragma omp parallel for reduction(+ : clear)
    for (size_t at = 0; at < count; at++)
        clear +=
            silhouette->values[at] &&
            is_clear_of_brain(brain, affine_point(&grid->world_from_voxel, grid_voxel(grid, at)));
    return (double)clear * grid_voxel_mm3(grid) > LEAST_SCALP * pow(brain->length_mm, 3);
}

void faces_check_input(const PlacementTask *task, const BrainExtent *brain, const Volume *volume) {
    SCRATCH(scratch);
    Silhouette silhouette = silhouette_of_volume(&scratch, volume);
    bool has_whole_brain = brain->inside.values && !brain->is_one_hemisphere;
    if (!silhouette_is_a_head(&silhouette) &&
        !(has_whole_brain && reaches_past_brain(brain, &silhouette.tissue)))
        return;
    log_warning(task->log,
                "%s reaches well beyond the brain, and may show a face; mask it to the brain "
                "before sharing the bundle",
                task->role);
    bundle_put_number(task->bundle, 1, "/labels/may_show_face");
}

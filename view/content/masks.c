/* Clipping by a volume follows Weiskopf, Engel and Ertl (2002): the mask is sampled beside the
 * data. It is cropped to what it holds, and blurred with a binomial kernel of five voxels. */
#include "view/content/masks.h"

#include <string.h>

#include "common/crop.h"
#include "formats/bundle/region_names.h"
#include "formats/bundle/subject.h"

enum { BLUR_PASSES = 2, AREA_REACH = 2, MARGIN = 3, INSIDE = UINT8_MAX };

/* The margin keeps one row from leaking into the next. */
static void blur(const Grid *grid, uint8_t *values) {
    SCRATCH(scratch);
    size_t count = grid_count(grid), stride = 1;
    uint8_t *before = arena_array(&scratch, uint8_t, count);
    for (int axis = 0; axis < 3; stride *= (size_t)grid->size[axis++])
        for (int pass = 0; pass < BLUR_PASSES; pass++) {
            memcpy(before, values, count);
            for (size_t n = stride; n < count - stride; n++)
                values[n] =
                    (uint8_t)((before[n - stride] + 2 * before[n] + before[n + stride] + 2) / 4);
        }
}

Mask mask_of_regions(Arena *arena, const LabelVolume *labels, const bool *is_chosen) {
    SCRATCH(scratch);
    Mask whole = mask_of_labels(&scratch, labels, is_chosen);
    Box voxels = box_padded(mask_extent(&whole), MARGIN);
    Grid grid = grid_cropped(&whole.grid, voxels);
    uint8_t *values = values_cropped(arena, &whole.grid, whole.values, 1, voxels);
    blur(&grid, values);
    return (Mask){grid, values};
}

static uint32_t area_near_voxel(const AreaVolume *areas, Vec3 voxel) {
    size_t index;
    if (grid_nearest(&areas->grid, voxel, &index) && areas->values[index])
        return areas->values[index];
    enum { SIDE = 2 * AREA_REACH + 1 };
    uint32_t nearest = 0;
    float least = INFINITY;
    for (int n = 0; n < SIDE * SIDE * SIDE; n++) {
        int di = n % SIDE - AREA_REACH, dj = n / SIDE % SIDE - AREA_REACH;
        int dk = n / (SIDE * SIDE) - AREA_REACH;
        Vec3 offset = vec3_of(di, dj, dk);
        if (vec3_dot(offset, offset) >= least ||
            !grid_nearest(&areas->grid, vec3_add(voxel, offset), &index) || !areas->values[index])
            continue;
        least = vec3_dot(offset, offset);
        nearest = areas->values[index];
    }
    return nearest;
}

uint32_t area_near(const AreaVolume *areas, Vec3 point) {
    Affine voxel_from_world = affine_inverse(areas->grid.world_from_voxel);
    return area_near_voxel(areas,
                           affine_point(&voxel_from_world, warp_unbend(&areas->warp, point)));
}

Mask mask_of_area(Arena *arena, const AreaVolume *areas, uint32_t area) {
    SCRATCH(scratch);
    uint8_t *is_own = arena_array(&scratch, uint8_t, grid_count(&areas->grid));
    for (size_t index = 0, count = grid_count(&areas->grid); index < count; index++)
        is_own[index] = areas->values[index] == area;
    Box voxels = box_padded(mask_extent(&(Mask){areas->grid, is_own}), MARGIN);
    Grid grid = grid_cropped(&areas->grid, voxels);
    uint8_t *values = arena_array(arena, uint8_t, grid_count(&grid));
    for (size_t index = 0, count = grid_count(&grid); index < count; index++)
        if (area_near_voxel(areas, vec3_add(voxels.low, grid_voxel(&grid, index))) == area)
            values[index] = INSIDE;
    Mask mask = {grid};
    mask.values = warp_nearest(arena, &areas->warp, &mask.grid, values, 1);
    return mask;
}

float mask_weight(const Mask *mask, Vec3 voxel) {
    return clamp_float(0.5f + MASK_SHARPNESS * (bytes_sample(mask, voxel) / INSIDE - 0.5f), 0, 1);
}

/* ---- Choosing regions ---- */

static bool get_atlas(Bundle *bundle, float index, Atlas *atlas, Error *error) {
    size_t count = bundle_count(bundle, "/atlases");
    if (isnan(index) && bundle_has(bundle, "/labels/values")) {
        *atlas = (Atlas){.title = "the subject's labels"};
        return regions_get(bundle, &atlas->regions, error) &&
               subject_get_labels(bundle, &atlas->labels, error);
    }
    if (isnan(index)) index = 0;
    if (index >= (float)count || index != floorf(index))
        return fail(error, "volume: there is no atlas %g; the bundle holds %zu, counted from 0",
                    index, count);
    return atlas_get(bundle, (size_t)index, atlas, error);
}

bool region_choice_read(Arena *arena, Bundle *bundle, const VolumeLook *look, RegionChoice *choice,
                        Error *error) {
    SCRATCH(scratch);
    if (!get_atlas(bundle, look->atlas, &choice->atlas, error)) return false;
    RegionNames names = region_names_of(&scratch, &choice->atlas.regions);
    choice->is_chosen = arena_array(arena, bool, names.count);
    TextList words = text_split(&scratch, look->regions, ",");
    for (size_t n = 0; n < words.count; n++)
        if (!region_names_mark(names, words.items[n], choice->is_chosen))
            return fail(error,
                        "volume: there is no region \"%s\" in %s; its names read like \"%s\"",
                        words.items[n], choice->atlas.title, names.items[names.count - 1].name);
    return true;
}

const char *region_choice_text(Arena *arena, const RegionChoice *choice) {
    SCRATCH(scratch);
    TextBuilder text = {.arena = arena};
    RegionNames names = region_names_of(&scratch, &choice->atlas.regions);
    for (size_t row = 1; row < names.count; row++)
        if (choice->is_chosen[row])
            text_append(&text, text.length ? ",%s" : "%s", names.items[row].name);
    return text.text ? text.text : "";
}

#include "bake/stages/label_volume.h"

#include <string.h>

static bool is_set(float value) {
    return fabsf(value) > 0;
}

Box volume_extent(const Volume *volume) {
    const Grid *grid = &volume->grid;
    Box extent = box_empty();
    for (int k = 0; k < grid->size[2]; k++)
        for (int j = 0; j < grid->size[1]; j++) {
            const float *row = volume->values + grid_index(grid, 0, j, k);
            int first = 0, last = grid->size[0] - 1;
            while (first <= last && !is_set(row[first])) first++;
            while (last > first && !is_set(row[last])) last--;
            if (first <= last)
                extent = box_union(extent, (Box){vec3_of(first, j, k), vec3_of(last, j, k)});
        }
    return extent;
}

Grid grid_covering(const Grid *grid, Box voxels, const int splits[3]) {
    Grid covering;
    Vec3 scale, shift;
    for (int axis = 0; axis < 3; axis++) {
        float low = floorf(voxels.low.at[axis]), high = ceilf(voxels.high.at[axis]);
        covering.size[axis] = ((int)(high - low) + 1) * splits[axis];
        scale.at[axis] = 1 / (float)splits[axis];
        shift.at[axis] = low - 0.5f + 0.5f * scale.at[axis];
    }
    covering.world_from_voxel =
        affine_multiply(grid->world_from_voxel, affine_scale_and_shift(scale, shift));
    return covering;
}

Grid grid_cropped(const Grid *grid, Box voxels) {
    return grid_covering(grid, voxels, (int[3]){1, 1, 1});
}

/* Where the id stands in the list, or should. */
static size_t place_of(const NumberedVolume *numbered, int32_t id) {
    size_t low = 1, high = numbered->ids.count;
    while (id != 0 && low < high) {
        size_t middle = (low + high) / 2;
        if (numbered->ids.items[middle] < id)
            low = middle + 1;
        else
            high = middle;
    }
    return id == 0 ? 0 : low;
}

static size_t note_id(Arena *arena, NumberedVolume *numbered, int32_t id) {
    size_t place = place_of(numbered, id), count = numbered->ids.count;
    if ((place < count && numbered->ids.items[place] == id) || count > UINT16_MAX) return place;
    list_push(arena, &numbered->ids, id);
    int32_t *at = numbered->ids.items + place;
    memmove(at + 1, at, (count - place) * sizeof *at);
    *at = id;
    return place;
}

static void number_voxels(Arena *arena, const Volume *volume, Vec3 low, NumberedVolume *numbered) {
    const Grid *grid = &numbered->grid;
    uint16_t *out = numbered->values, place = 0;
    float previous = 0;
    for (int k = 0; k < grid->size[2]; k++)
        for (int j = 0; j < grid->size[1]; j++) {
            const float *row = volume->values + grid_index(&volume->grid, (int)low.x,
                                                           (int)low.y + j, (int)low.z + k);
            for (int i = 0; i < grid->size[0]; i++) {
                if (row[i] != previous) {
                    int32_t id = fabsf(row[i]) < 2e9f ? (int32_t)row[i] : 0;
                    place = (uint16_t)note_id(arena, numbered, id);
                }
                previous = row[i];
                *out++ = place;
            }
        }
}

bool volume_number(Arena *arena, const Volume *volume, NumberedVolume *numbered) {
    Box extent = volume_extent(volume);
    if (box_is_empty(extent)) extent = (Box){0};
    *numbered = (NumberedVolume){.grid = grid_cropped(&volume->grid, extent)};
    numbered->values = arena_array(arena, uint16_t, grid_count(&numbered->grid));
    list_push(arena, &numbered->ids, 0);

    /* Places shift while numbers are still being found; the second time they hold. */
    for (int pass = 0; pass < 2; pass++) number_voxels(arena, volume, extent.low, numbered);
    return numbered->ids.count <= UINT16_MAX;
}

LabelVolume volume_relabel(NumberedVolume *numbered, const uint16_t *rows) {
    size_t count = grid_count(&numbered->grid);
    for (size_t at = 0; at < count; at++) numbered->values[at] = rows[numbered->values[at]];
    return (LabelVolume){numbered->grid, numbered->values};
}

uint16_t *labels_resample(Arena *arena, const LabelVolume *labels, const Grid *grid) {
    uint16_t *values = arena_array(arena, uint16_t, grid_count(grid));
    Affine source_from_voxel =
        affine_multiply(affine_inverse(labels->grid.world_from_voxel), grid->world_from_voxel);
    Vec3 step = affine_axis(source_from_voxel, 0);
#pragma omp parallel for
    for (int k = 0; k < grid->size[2]; k++)
        for (int j = 0; j < grid->size[1]; j++) {
            Vec3 start = affine_point(&source_from_voxel, vec3_of(0, j, k));
            uint16_t *row = values + grid_index(grid, 0, j, k);
            for (int i = 0; i < grid->size[0]; i++)
                row[i] = labels_at(labels, vec3_step(start, step, (float)i));
        }
    return values;
}

static void count_between(const LabelVolume *labels, int axis, uint16_t *counts) {
    const Grid *grid = &labels->grid;
    size_t stride = grid_index(grid, axis == 0, axis == 1, axis == 2);
    size_t length = (size_t)grid->size[axis], lines = grid_count(grid) / length;
    for (size_t line = 0; line < lines; line++) {
        size_t first = line / stride * stride * length + line % stride;
        size_t last = first + (length - 1) * stride;
        while (first < last && !labels->values[first]) first += stride;
        while (last > first && !labels->values[last]) last -= stride;
        if (!labels->values[first]) continue;
        for (size_t at = first; at <= last; at += stride) counts[at]++;
    }
}

uint16_t *labels_enclosed(Arena *arena, const LabelVolume *labels) {
    size_t count = grid_count(&labels->grid);
    uint16_t *inside = arena_array(arena, uint16_t, count);
    for (int axis = 0; axis < 3; axis++) count_between(labels, axis, inside);
    for (size_t at = 0; at < count; at++) inside[at] = inside[at] >= 2;
    return inside;
}

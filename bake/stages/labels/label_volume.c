#include "bake/stages/labels/label_volume.h"

#include <string.h>

#include "common/crop.h"

/* Where the id stands in the list, or should. */
static size_t place_of(const IdList *ids, int32_t id) {
    size_t low = 1, high = ids->count;
    while (id != 0 && low < high) {
        size_t middle = (low + high) / 2;
        if (ids->items[middle] < id)
            low = middle + 1;
        else
            high = middle;
    }
    return id == 0 ? 0 : low;
}

static void note_id(Arena *arena, IdList *ids, int32_t id) {
    size_t place = place_of(ids, id), count = ids->count;
    if ((place < count && ids->items[place] == id) || count > UINT16_MAX) return;
    list_push(arena, ids, id);
    memmove(ids->items + place + 1, ids->items + place, (count - place) * sizeof id);
    ids->items[place] = id;
}

static int32_t id_of(float value) {
    return fabsf(value) < 2e9f ? (int32_t)value : 0;
}

static const float *source_row(const Volume *volume, Vec3 low, int j, int k) {
    return volume->values + grid_index(&volume->grid, (int)low.x, (int)low.y + j, (int)low.z + k);
}

static void find_ids(Arena *arena, const Volume *volume, Vec3 low, NumberedVolume *numbered) {
    const int *size = numbered->grid.size;
    list_push(arena, &numbered->ids, 0);
#pragma omp parallel for
    for (int k = 0; k < size[2]; k++) {
        SCRATCH(scratch);
        IdList own = {0};
        list_push(&scratch, &own, 0);
        for (int j = 0; j < size[1]; j++) {
            const float *row = source_row(volume, low, j, k);
            for (int i = 0; i < size[0]; i++)
                if (i == 0 || row[i] != row[i - 1]) note_id(&scratch, &own, id_of(row[i]));
        }
#pragma omp critical(find_ids)
        for (size_t at = 1; at < own.count; at++) note_id(arena, &numbered->ids, own.items[at]);
    }
}

bool volume_number(Arena *arena, const Volume *volume, NumberedVolume *numbered) {
    Box extent = volume_extent(volume);

    Grid grid = grid_cropped(&volume->grid, extent);
    *numbered = (NumberedVolume){grid, arena_array(arena, uint16_t, grid_count(&grid))};
    find_ids(arena, volume, extent.low, numbered);
#pragma omp parallel for
    for (int k = 0; k < grid.size[2]; k++)
        for (int j = 0; j < grid.size[1]; j++) {
            const float *row = source_row(volume, extent.low, j, k);
            uint16_t *out = numbered->values + grid_index(&grid, 0, j, k);
            for (int i = 0; i < grid.size[0]; i++)
                out[i] = i > 0 && row[i] == row[i - 1]
                             ? out[i - 1]
                             : (uint16_t)place_of(&numbered->ids, id_of(row[i]));
        }
    return numbered->ids.count <= UINT16_MAX;
}

LabelVolume volume_relabel(NumberedVolume *numbered, const uint16_t *rows) {
    size_t count = grid_count(&numbered->grid);
#pragma omp parallel for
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
    size_t stride = grid_stride(grid, axis);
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

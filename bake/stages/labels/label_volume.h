/* Renumbering and resampling volumes of labels. */
#pragma once

#include "common/arena.h"
#include "common/volume.h"

typedef LIST(int32_t) IdList;

/* A volume of whole numbers, cropped, with each number replaced by its place among those present.
 */
typedef struct {
    Grid grid;
    uint16_t *values;
    IdList ids; /* 0 first, then rising */
} NumberedVolume;

/* False if there are more numbers than sixteen bits can count. */
bool volume_number(Arena *arena, const Volume *volume, NumberedVolume *numbered);

/* Replaces each value by its entry in `rows`. */
LabelVolume volume_relabel(NumberedVolume *numbered, const uint16_t *rows);

/* The label of the voxel around a point in voxel coordinates; 0 outside. */
static inline uint16_t labels_at(const LabelVolume *labels, Vec3 voxel) {
    size_t index;
    return grid_nearest(&labels->grid, voxel, &index) ? labels->values[index] : 0;
}

/* The nearest label for each voxel of another grid. */
uint16_t *labels_resample(Arena *arena, const LabelVolume *labels, const Grid *grid);

/* 1 for each voxel that has a label, or lies between labels along two axes or more. */
uint16_t *labels_enclosed(Arena *arena, const LabelVolume *labels);

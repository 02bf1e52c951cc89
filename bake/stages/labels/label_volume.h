/* Renumbering and resampling volumes of labels. */
#pragma once

#include "common/arena.h"
#include "common/volume.h"

typedef struct {
    int32_t id;
    uint16_t label;
} LabelChange;

/* A volume of whole numbers, cropped, with each id changed to its label, and any other to 0. The
 * ids must rise. */
LabelVolume labels_from_ids(Arena *arena, const Volume *ids, const LabelChange *changes,
                            size_t count);

/* The label of the voxel around a point in voxel coordinates; 0 outside. */
static inline uint16_t labels_at(const LabelVolume *labels, Vec3 voxel) {
    size_t index;
    return grid_nearest(&labels->grid, voxel, &index) ? labels->values[index] : 0;
}

/* The nearest label for each voxel of another grid. */
uint16_t *labels_resample(Arena *arena, const LabelVolume *labels, const Grid *grid);

/* 1 for each voxel that has a label, or lies between labels along two axes or more. */
uint16_t *labels_enclosed(Arena *arena, const LabelVolume *labels);

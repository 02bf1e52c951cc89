/* Renumbering and resampling volumes of labels. */
#pragma once

#include "common/arena.h"
#include "common/volume.h"

/* A volume of whole numbers from 0 up, cropped, with each changed to `label_of[number]`. */
LabelVolume labels_renumbered(Arena *arena, const Volume *numbers, const uint16_t *label_of);

/* The label of the voxel around a point in voxel coordinates; 0 outside. */
static inline uint16_t labels_at(const LabelVolume *labels, Vec3 voxel) {
    size_t index;
    return grid_nearest(&labels->grid, voxel, &index) ? labels->values[index] : 0;
}

/* The nearest label for each voxel of another grid. */
uint16_t *labels_resample(Arena *arena, const LabelVolume *labels, const Grid *grid);

/* 1 for each voxel that has a label, or lies between labels along two axes or more. */
uint16_t *labels_enclosed(Arena *arena, const LabelVolume *labels);

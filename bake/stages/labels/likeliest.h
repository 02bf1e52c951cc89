/* Turns a probabilistic atlas, one frame at a time, into labels. */
#pragma once

#include "common/arena.h"
#include "common/volume.h"

typedef struct {
    Grid grid;
    float *highest, *label; /* for each voxel */
    double sum;             /* of all frames' values */
    size_t frame_count, stepped_frames;
} Likeliest;

Likeliest likeliest_begin(Arena *arena, const Grid *grid);
void likeliest_add(Likeliest *likeliest, const float *frame);

/* Gives each voxel the frame that is highest there, counted from 1, or 0 where all are negligible.
 * False if the frames are rather a time series, or each a volume of labels. */
bool likeliest_finish(Likeliest *likeliest, Volume *labels);

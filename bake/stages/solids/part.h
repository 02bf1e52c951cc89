/* The regions of a label volume as solid parts. */
#pragma once

#include "common/arena.h"
#include "common/volume.h"

enum { PART_DETAIL_COUNT = 3 };

/* A smooth, closed, manifold mesh that encloses as much as its region's voxels do. */
typedef struct {
    Mesh level[PART_DETAIL_COUNT]; /* finest first, over the same vertices; empty without voxels */
    const Vec3 *normals;
    const float *ambient_visibility; /* as if the part stood alone */
} Part;

typedef struct {
    Part *part; /* one for each label; that of label 0 is empty */
    float detail_error_mm[PART_DETAIL_COUNT];
} Parts;

Parts parts_extract(Arena *arena, const LabelVolume *labels, size_t label_count);

/* A map as it is drawn: resampled finely enough that trilinear filtering shows no voxels. */
#pragma once

#include "common/bricks.h"
#include "common/warp.h"

enum { DRAWN_MAX_STEP = INT16_MAX };

/* The least size that is active, for each sign. */
typedef struct {
    float positive, negative;
} Cutoffs;

static inline float cutoffs_for(Cutoffs cutoffs, float value) {
    return value < 0 ? cutoffs.negative : cutoffs.positive;
}

static inline bool cutoffs_pass(Cutoffs cutoffs, float value) {
    return value != 0 && fabsf(value) >= cutoffs_for(cutoffs, value);
}

/* Its outermost voxels are 0. */
typedef struct {
    Grid grid;
    const int16_t *steps;
    float unit; /* value = step * unit */
    Bricks bricks;
    bool is_regions; /* the values are numbers of regions, so they are never interpolated */
} DrawnVolume;

/* NaN and 0 both count as no data. A blob that borders on them reaches its cutoff at the faces of
 * its voxels. Every active voxel is active at its centre, and each peak in a block around that.
 * Sizes above `ceiling`, infinite ones too, are drawn as that. The source goes through the warp,
 * which may be NULL. */
DrawnVolume drawn_volume_of_levels(Arena *arena, const Volume *source, const Warp *warp,
                                   Cutoffs cutoffs, float ceiling);

/* On the source's own voxels, unless it is warped. The unit is 1 unless a number is above
 * DRAWN_MAX_STEP. */
DrawnVolume drawn_volume_of_regions(Arena *arena, const Volume *source, const Warp *warp);

/* At voxel coordinates: trilinear, or for regions the nearest voxel; 0 outside. */
float drawn_volume_sample(const DrawnVolume *volume, Vec3 voxel);
float bytes_sample(const ByteVolume *volume, Vec3 voxel);

/* With the strongest, a threshold means the same on the surface as in the volume. */
typedef enum { RIBBON_STRONGEST, RIBBON_MEAN } RibbonValue;

/* The value for a line across the cortex, in voxel coordinates. Numbered regions have no mean, and
 * give the strongest. The mean is NaN where there is no thickness, as on the medial wall. */
float drawn_volume_across(const DrawnVolume *volume, RibbonValue kind, Vec3 from, Vec3 to);

/* The hills of a statistic map: its watershed areas, and SPM's clusters and peaks. Positive and
 * negative values form separate hills, and voxels touch across a face or an edge, as in SPM. */
#pragma once

#include "common/statistics/component_tree.h"

/* The voxels whose value is finite, not 0, and at least as large as its cutoff. */
typedef struct {
    Volume volume;
    const uint32_t *voxels; /* their indices, from the strongest down */
    uint32_t count;
    bool are_regions;   /* only equal values touch, but at corners too */
    const Sites *sites; /* whose row the volume is, and who say what touches; or NULL */
    bool joins_corners; /* as in FSL: 26 neighbours, and not 18 */
} ActiveVoxels;

typedef struct {
    uint32_t peak; /* a voxel's index; of a flat top, the one nearest to its middle */
    uint32_t voxel_count;
    double area_mm2; /* 0 unless it is on vertices */
} Hill;

typedef struct {
    const uint32_t *labels; /* for each voxel of the grid, a row of `hills`; 0 for none */
    const Hill
        *hills;     /* after the empty row 0, the positive and then the negative, strongest first */
    uint32_t count; /* with row 0 */
} Hills;

typedef struct {
    uint32_t voxel;
    uint32_t cluster; /* counted from 1 */
    uint32_t cluster_voxel_count;
    double cluster_area_mm2;
} ClusterPeak;

typedef LIST(ClusterPeak) ClusterPeakList;

ActiveVoxels watershed_active_voxels(Arena *arena, const Volume *volume, Cutoffs cutoffs);

/* A hill that rises no more than `pre_flood` above its pass to a higher one becomes part of that.
 * So 0 gives a hill for each local maximum, and INFINITY gives the clusters. */
Hills watershed(Arena *arena, const ActiveVoxels *active, float pre_flood);

/* SPM's table: for each cluster up to three local maxima, highest first and more than 8 mm apart.
 */
ClusterPeakList watershed_cluster_peaks(Arena *arena, const ActiveVoxels *active);

/* All but its floor. It keeps the pointer to the voxels. */
ComponentTree watershed_tree(Arena *arena, const ActiveVoxels *active);

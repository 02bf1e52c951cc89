/* A map's clusters at every level (Berger et al. 2007). Its voxels stand from the strongest down.
 * Each points to the first later one that joins its cluster, so the clusters at any threshold
 * follow from one pass over the voxels that reach it. */
#pragma once

#include "common/sites.h"
#include "common/statistics/inference.h"

typedef struct {
    Grid grid;
    Affine source_from_voxel; /* into the map's own space */
    Cutoffs floor;            /* it has every voxel that passes this */

    uint32_t count;
    const uint32_t *voxel, *parent; /* an index into the grid; a later row, or else its own */
    const float *level;
    const uint32_t *hill; /* the maximum that it rises to */

    /* The local maxima: the positive ones from the strongest down, and then the negative ones. */
    uint32_t maximum_count;
    const uint32_t *maximum_row;

    const Sites *sites; /* whose row the grid is; NULL for a volume */
} ComponentTree;

typedef struct {
    uint32_t voxel_count;
    float area_mm2; /* 0 unless it is on vertices */
} ActiveCluster;

typedef struct {
    const uint32_t *of_row;   /* for each row of the tree, a cluster; 0 for none */
    uint32_t row_count;       /* later rows are in none, and of_row ends here */
    LIST(ActiveCluster) list; /* after the empty 0, in the order of the maxima */
    const Inference *inference;
} Clusters;

/* Those that pass the heights, which must not lie under the floor, and the extent. */
Clusters component_tree_clusters(Arena *arena, const ComponentTree *tree, const NullModel *model,
                                 Heights heights, Threshold extent);

static inline uint32_t clusters_at(const Clusters *clusters, uint32_t row) {
    return row < clusters->row_count ? clusters->of_row[row] : 0;
}

/* SPM lists up to three maxima of a cluster, more than 8 mm apart in the map's own space. */
typedef struct {
    uint32_t voxels[3];
    int count;
} ListedPeaks;

/* Offer them from the highest down. True if this one is listed. */
bool listed_peaks_offer(ListedPeaks *listed, const Sites *sites, const Grid *source_grid,
                        uint32_t voxel);

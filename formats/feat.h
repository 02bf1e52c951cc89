/* The text files of a FEAT folder: design.fsf, design.con and the tables of clusters. */
#pragma once

#include "common/text.h"

/* As fmri(thresh) numbers them. */
typedef enum {
    FEAT_UNTHRESHOLDED,
    FEAT_UNCORRECTED,
    FEAT_VOXELS,
    FEAT_CLUSTERS,
    FEAT_UNKNOWN
} FeatTest;

typedef struct {
    bool is_group, has_warp; /* the latter: FNIRT took it to standard space */
    bool has_mask;           /* only a part of the brain was tested */
    bool masks_contrasts;    /* after the test, some were cut to where others passed */
    FeatTest test;
    double z, p;          /* NaN where it does not say */
    const char *standard; /* the file name of its template, or "" */
} FeatDesign;

bool feat_read_design(Arena *arena, const char *path, FeatDesign *design, Error *error);

/* From design.con, in order; "" for a contrast without a name. */
bool feat_read_contrasts(Arena *arena, const char *path, TextList *names, Error *error);

typedef struct {
    double voxels, p;
} FeatCluster;

typedef LIST(FeatCluster) FeatClusters;

/* From cluster_zstat1.txt and its like. Without a test of clusters, it is empty. */
bool feat_read_clusters(Arena *arena, const char *path, FeatClusters *clusters, Error *error);

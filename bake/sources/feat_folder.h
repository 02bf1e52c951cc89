/* What a .feat or a .gfeat folder holds. */
#pragma once

#include "formats/feat.h"

enum { FEAT_NEIGHBORS = 26 }; /* its voxels touch at their corners too */

/* How FEAT thresholded a map. */
typedef struct FeatResult {
    const char *rule; /* for the legend */
    double z;         /* the height; NaN if that is the map's weakest value */
    FeatClusters clusters;
} FeatResult;

typedef struct {
    const char *title;
    const char *whole, *thresholded; /* its Z maps; either may be NULL */
    FeatResult result;
} FeatContrast;

typedef struct {
    FeatDesign design;
    LIST(FeatContrast) contrasts;

    /* NULL for what is missing, as all is in a group's folder. */
    const char *highres, *func_to_highres, *func_to_standard, *highres_to_standard;
} FeatFolder;

bool feat_folder_is_one(const char *folder);
bool feat_folder_read(Arena *arena, const char *folder, FeatFolder *feat, Error *error);

/* They all lie on one grid. */
const char *feat_any_map(const FeatFolder *feat);

/* FEAT's corrected p value for a cluster of that size, or NaN. */
double feat_cluster_p(const FeatResult *result, size_t voxels);

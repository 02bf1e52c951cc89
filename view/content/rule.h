/* The rule in force for a map: its threshold and its extent, and the clusters, areas and picture
 * that follow from them. Under another rule than the baked one, these come from the map's tree. */
#pragma once

#include "formats/bundle/map_tree.h"
#include "formats/table/table.h"
#include "view/content/sites.h"

typedef struct {
    Threshold threshold, extent;
    float negative_threshold; /* a size; NaN for that of `threshold` */
} AskedRule;

typedef struct {
    MapInfo info; /* with the thresholds and the words of this rule */
    bool has_tests;
    MapTests tests;

    /* NULL if all follows the rule. Otherwise the picture has the threshold and no extent, the
     * areas are the baked ones, and this says why. */
    const char *lag;

    bool is_baked; /* the rule is the baked one, so the baked picture and table hold */
    bool has_clusters;
    MapTree tree;
    Clusters clusters;
    Peaks areas;                   /* those that do not pass have no voxels; none for a series */
    const uint32_t *area_labels;   /* each voxel's area; NULL without clusters */
    const uint32_t *area_clusters; /* each area's cluster; NULL without clusters */
    DrawnVolume drawn;
    const float *site_levels;   /* of a map on sites, else NULL: see shown_sites_levels */
    const uint32_t *site_areas; /* each site's area; NULL on a grid, and for a series */
    AreaVolume cell_areas;
    Levels numbers; /* of a mask or of numbered regions, in rising order */

    AskedRule asked;
    unsigned serial; /* new whenever any of this is; 0 until it has been made */
    Arena arena;
} MapRule;

/* The bundle's own map, or with a negative number a volume that has no clusters. */
typedef struct {
    Bundle *bundle;
    int number;
    const MapInfo *info;
    const DrawnVolume *drawn;
    const ShownSites *sites; /* in place of the drawn volume; or NULL */
} BakedMap;

/* Starts from a zeroed rule, and is cheap if nothing changed. Even a baked rule gets its clusters
 * if they are wanted and there is a tree. */
bool map_rule_update(MapRule *rule, BakedMap map, AskedRule asked, bool wants_clusters,
                     unsigned *last_serial, Error *error);

bool map_rule_area_volume(const MapRule *rule, Bundle *bundle, int map, AreaVolume *areas,
                          Error *error);

/* The table that a bake with this rule would have. Fails if it lags. */
bool map_rule_table(Arena *arena, const MapRule *rule, const PeakTable *names, MapSigns signs,
                    TableOfMap *table, Error *error);

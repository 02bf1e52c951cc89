/* Statistic maps and time series as a bundle holds them. Every pointer leads into the bundle, and
 * each getter touches only what it returns. */
#pragma once

#include "common/drawn_volume.h"
#include "common/statistics/threshold.h"
#include "formats/bundle/map_sites.h"

/* As --kind takes them. */
#define MAP_KIND_WORDS "auto|t|f|z|p|1-p|logp|effect|mask|labels"

const char *map_kind_word(MapKind kind);  /* "logp", or "unknown" */
const char *map_kind_title(MapKind kind); /* "-log10 p values" */

typedef enum { MAP_SIGNS_BOTH, MAP_SIGNS_POSITIVE, MAP_SIGNS_NEGATIVE } MapSigns;

/* What a legend says about a map or a series, and how it is drawn. Its numbers are levels, in which
 * stronger is always larger: see map_info_level. */
typedef struct {
    const char *title;
    const char *statistic;      /* what a level is: "T", "-log10 p", or "" */
    const char *threshold_rule; /* "p < 0.001", or "" for a plain value */
    float threshold;            /* positive levels from here on are active */
    float lowest, highest;

    float negative_threshold; /* a size, like both tops */
    float top, negative_top;  /* where each sign's colours end: its peak, but for outliers */
    MapSigns signs;           /* nothing of another sign is drawn or listed */
    MapKind kind;
    double degrees[2]; /* of freedom: T has the first, F both; 0 where not known */
    bool is_per_tail;  /* the rule is a test of each sign on its own */
    ThresholdBasis basis;
    bool is_mirrored; /* as in the first release: negative values got the positive threshold */
    const char *extent_rule; /* "at least 10 voxels", or "" */
    float depth_mm; /* how far a line of sight runs through the active voxels; 0 if not known */
    Warp warp;      /* that its own voxels go through; the drawn copy and all places have done so */

    SiteKind site_kind;
    bool has_span; /* it has no threshold, and one scale colours all its values */
    float span[2]; /* the ends of that scale */
} MapInfo;

static inline Cutoffs map_info_cutoffs(const MapInfo *info) {
    return (Cutoffs){info->threshold, info->negative_threshold};
}

/* Whether a value or a level has a sign that counts. */
static inline bool map_info_counts(const MapInfo *info, float value) {
    return info->signs != (value < 0 ? MAP_SIGNS_POSITIVE : MAP_SIGNS_NEGATIVE);
}

enum { MAP_BROAD_FROM_MM = 20 };

/* A glow of the usual density would be a fog. */
static inline bool map_info_is_broad(const MapInfo *info) {
    return info->depth_mm > MAP_BROAD_FROM_MM;
}

/* A source's value as it is drawn: -log10 p for a p, 0 for a sign that does not count, and else the
 * value itself. The second does the same to a whole volume, and the third goes back. */
float map_info_level(const MapInfo *info, float value);
Volume map_info_levels(Arena *arena, const MapInfo *info, const Volume *source);
float map_info_value(const MapInfo *info, float level);

/* The copy for drawing, of a volume of levels. */
DrawnVolume map_info_drawn(Arena *arena, const MapInfo *info, const Volume *levels);

/* All that was done to the map, such as "p < 0.001 in each tail, at least 10 voxels"; or "". */
const char *map_info_rule(Arena *arena, const MapInfo *info, bool shows_both_signs);

/* The size of the strongest value. */
static inline float map_info_peak(const MapInfo *info) {
    return max_float(fabsf(info->lowest), fabsf(info->highest));
}

typedef struct {
    size_t count;
    const float *value;
    const Vec3 *position; /* in world space */
    const uint32_t *voxels;
    const uint16_t *region;    /* rows of /regions */
    const float *source_value; /* `value` is a level; this may be a p, or infinite */
    const float *area_mm2;     /* NULL on a grid; 0 unless it is on vertices */
} Peaks;

/* The watershed areas on the map's grid. */
typedef struct {
    Grid grid;
    const uint32_t *values; /* rows of maps_get_areas; 0 is no area */
    Warp warp;
} AreaVolume;

typedef struct {
    MapInfo info;
    Grid grid;
    size_t frame_count;
    float frame_seconds; /* 0 if not known */
    Vec3 peak;           /* where the strongest value of all frames is */
} Series;

size_t maps_count(Bundle *bundle);

/* What its areas and its tree count in: its grid, or the row of its sites. */
bool maps_get_grid(Bundle *bundle, size_t map, Grid *grid, Error *error);

bool maps_get_info(Bundle *bundle, size_t map, MapInfo *info, Error *error);

/* "Map 2", which the bundle and its table call a map that has no title. A file's name may be a
 * person's, so it never serves. */
const char *maps_plain_title(Arena *arena, size_t map);

/* What a picture calls a map: its title, or in place of a plain one its kind. */
bool maps_get_heading(Arena *arena, Bundle *bundle, size_t map, const char **heading, Error *error);

/* The source's own values, NaN kept. Of a map on sites, the first gives only its voxels, and the
 * second a value for each site. */
bool maps_get_values(Bundle *bundle, size_t map, Volume *values, Error *error);
bool maps_get_site_values(Bundle *bundle, size_t map, const float **values, Error *error);

/* A map on sites has none. */
bool maps_get_drawn(Bundle *bundle, size_t map, DrawnVolume *drawn, Error *error);

/* Each area's peak and size. Row 0 is "no area". The positive areas follow, from the strongest
 * down, and then the negative ones likewise. */
bool maps_get_areas(Bundle *bundle, size_t map, Peaks *areas, Error *error);

/* Of a map on sites, it is their row. */
bool maps_get_area_volume(Bundle *bundle, size_t map, AreaVolume *areas, Error *error);

/* The rows of SPM's table, each with the size of its cluster. */
bool maps_get_peaks(Bundle *bundle, size_t map, Peaks *peaks, Error *error);

/* One value for each of the hemisphere's vertices. */
bool maps_get_on_cortex(Bundle *bundle, size_t map, Side side, const float **values, Error *error);

size_t series_count(Bundle *bundle);

/* Reads no frame. */
bool series_get(Bundle *bundle, size_t number, Series *series, Error *error);

/* The values stay valid while `arena` lives. */
bool series_get_frame(Bundle *bundle, Arena *arena, size_t number, size_t frame,
                      const float **values, Error *error);

/* Puts `info` in the group of a map or a series, such as "/maps/0". */
void maps_put_info(Bundle *bundle, Arena *arena, const MapInfo *info, const char *group);

/* The bricks in a volume's group: a map's drawn copy, or "/anatomy". */
bool maps_get_bricks(Bundle *bundle, const char *group, const Grid *grid, Bricks *bricks,
                     Error *error);
void maps_put_bricks(Bundle *bundle, Bricks bricks, const char *group);

/* Statistic maps and time series as a bundle holds them. Every pointer leads into the bundle, and
 * each getter touches only what it returns. */
#pragma once

#include "common/drawn_volume.h"
#include "formats/bundle/bundle.h"

/* What a legend says about a map or a series. */
typedef struct {
    const char *title;
    const char *statistic;      /* "T", "F", "Z", or "" */
    const char *threshold_rule; /* "p < 0.001", or "" for a plain value */
    float threshold;            /* values of at least this size, of either sign, are active */
    float lowest, highest;
} MapInfo;

/* The size of the strongest value. */
static inline float map_info_peak(const MapInfo *info) {
    return max_float(fabsf(info->lowest), fabsf(info->highest));
}

typedef struct {
    size_t count;
    const float *value;
    const Vec3 *position; /* in world space */
    const uint32_t *voxels;
    const uint16_t *region; /* rows of /regions */
} Peaks;

/* The watershed areas on the map's grid. */
typedef struct {
    Grid grid;
    const uint32_t *values; /* rows of maps_get_areas; 0 is no area */
} AreaVolume;

typedef struct {
    MapInfo info;
    Grid grid;
    size_t frame_count;
    float frame_seconds; /* 0 if not known */
    Vec3 peak;           /* where the strongest value of all frames is */
} Series;

size_t maps_count(Bundle *bundle);
bool maps_get_info(Bundle *bundle, size_t map, MapInfo *info, Error *error);

/* The source's own values, NaN kept. */
bool maps_get_values(Bundle *bundle, size_t map, Volume *values, Error *error);
bool maps_get_drawn(Bundle *bundle, size_t map, DrawnVolume *drawn, Error *error);

/* Each area's peak and size. Row 0 is "no area". The positive areas follow, from the strongest
 * down, and then the negative ones likewise. */
bool maps_get_areas(Bundle *bundle, size_t map, Peaks *areas, Error *error);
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

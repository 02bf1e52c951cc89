/* What there is at a point: the maps' own values, an atlas's region, and the series' curve. */
#pragma once

#include "view/scene/volumes/volumes.h"

/* The setting `crosshair`, or where it stands while that is none: the strongest peak. */
Vec3 crosshair_point(const Scene *scene);

/* The source's value in the voxel around the point, for a shown map or series; NaN outside. */
bool crosshair_value(const Scene *scene, const ShownVolume *map, Vec3 point, float *value,
                     Error *error);

/* An atlas's title, and that of its region there, or NULL. */
bool crosshair_atlas_region(Arena *arena, const Scene *scene, size_t atlas, Vec3 point,
                            const char **atlas_title, const char **title, Error *error);

/* One voxel of a series through time. Start from {0}. */
typedef struct {
    Series series;
    float *values; /* NaN outside the grid */
    int number;
    size_t voxel;
} Curve;

/* Reads the shown series' curve at the crosshair, unless it is the one that `curve` holds. */
bool crosshair_curve(Arena *arena, const Scene *scene, Curve *curve, Error *error);

/* Writes that curve as TSV: frame, seconds (empty if not known) and value. */
bool crosshair_save_curve(const Scene *scene, const char *path, Error *error);

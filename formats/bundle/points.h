/* Points and connections as a bundle holds them; schema/points.def says what each member means.
 * Every pointer leads into the bundle, but for the list of columns. */
#pragma once

#include "formats/bundle/bundle.h"

typedef struct {
    const char *name;
    const float *values; /* with categories, NaN or a whole number from 1 to their count */
    Array categories;    /* it has no rows in a column of numbers */
} PointValues;

typedef struct {
    const char *title, *color_column, *size_column;
    size_t count;
    const Vec3 *positions, *mni;
    Array names;
    const uint32_t *rows;
    size_t row_count;
    const uint16_t *region;
    const uint8_t *side; /* check it and the vertex against the cortex before use */
    const uint32_t *vertex;
    const float *depth_mm;
    float radius_mm;
    LIST(PointValues) columns;
} PointSet;

typedef struct {
    const char *title;
    size_t points, count;
    const uint32_t *ends; /* two for each */
    const float *weights;
} EdgeSet;

size_t points_count(Bundle *bundle);
size_t edges_count(Bundle *bundle);

bool points_get(Arena *arena, Bundle *bundle, size_t number, PointSet *set, Error *error);
bool edges_get(Bundle *bundle, size_t number, EdgeSet *set, Error *error);

/* Its own name, or else its row counted from 1. */
const char *points_name(Arena *arena, const PointSet *set, size_t point);

/* A point's entry in a column of words; NULL in one of numbers, and for none. */
const char *points_category(const PointValues *column, size_t point);

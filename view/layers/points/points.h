/* Points, such as electrodes, and the connections between them. */
#pragma once

#include "formats/bundle/points.h"
#include "view/layers/ui.h"
#include "view/settings/number_choice.h"

typedef struct {
    NumberChoice points;
    const char *points_color, *points_size, *points_chosen;
    Ramp points_colors;
    float points_min, points_max, points_radius, points_reach;
    int points_labels;
    NumberChoice edges;
    float edge_threshold, edge_radius;
    int edge_signs;
} PointSettings;

/* A point that is shown. */
typedef struct {
    Vec3 place; /* as it is drawn, which on an inflated cortex is not its position */
    uint32_t set, point;
} Spot;

typedef LIST(Spot) Spots;

typedef struct {
    PointSet data; /* there once it has been shown */
    bool is_shown;
    const PointValues *color, *size; /* either may be NULL */
    uint32_t *spot;                  /* of each point; NO_SPOT for one that is not shown */
} ShownSet;

#define NO_SPOT UINT32_MAX

typedef struct {
    EdgeSet data;
    float threshold;
    size_t drawn;
} ShownEdges;

typedef struct {
    const PointSettings *settings;
    int set_count, edge_set_count;
    ShownSet *sets;
    ShownEdges *edge_sets;

    /* Made anew, in their own arena, when the fingerprint of what they come from changes. */
    uint64_t fingerprint;
    Arena arena;
    Balls balls;
    Spots spots; /* one for each ball */
    Rods rods;   /* the strongest first */
    Legend legend;
    Mesh outline;    /* the spots' places, for the framing */
    size_t left_out; /* of the inflated cortex */
    uint32_t chosen; /* a spot, or NO_SPOT */
    float reach_mm;
    bool has_deep;

    uint64_t placing; /* a fingerprint of that, and of where the flat map lies */
    struct PointBuffers *buffers;
} Points;

extern const Layer points_layer;
extern const Tool points_tool;

/* Makes the balls, the rods and the legend from the settings. In looks.c. */
bool points_dress(Points *points, Error *error);

/* The spot that a ray meets first, if nothing opaque at `hidden_from` hides it; or NO_SPOT. */
uint32_t points_spot_along(const Points *points, const Scene *scene, Ray ray, float hidden_from,
                           float *distance);

bool points_draw(void *state, Frame *frame, Error *error);

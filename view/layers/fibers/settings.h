/* The settings of the fibres, with the zones that select among them as the user gives them. */
#pragma once

#include "common/options.h"
#include "common/zone.h"

/* Each fibre counts the zones that it has passed in one byte. */
enum { FIBER_MOST_ZONES = 32 };

typedef enum { FIBER_BOX, FIBER_SPHERE, FIBER_AREA, FIBER_REGION } FiberZoneKind;

typedef struct {
    FiberZoneKind kind;
    bool excludes;      /* hides the fibres that pass through it, instead of all others */
    Vec3 center, size;  /* of a box, or of the box around a sphere */
    size_t map, area;   /* an activation area; 0 is all of the map's */
    const char *region; /* names or patterns, with commas between */
} FiberZone;

typedef struct {
    FiberZone items[FIBER_MOST_ZONES];
    int count;
} FiberZones;

/* Each use adds a zone, and "none" removes those so far. */
extern const OptionType option_fiber_zones;

static inline bool fiber_zone_is_shape(const FiberZone *zone) {
    return zone->kind == FIBER_BOX || zone->kind == FIBER_SPHERE;
}

void fiber_zone_print(const FiberZone *zone, TextBuilder *out);

/* For a box or a sphere. */
Zone fiber_zone_shape(const FiberZone *zone);

typedef enum { FIBERS_WHOLE, FIBERS_PARTS, FIBERS_BETWEEN, FIBERS_ENDS } FiberShow;
typedef enum { FIBER_COLOR_DIRECTION, FIBER_COLOR_TRACT } FiberColor;

typedef struct {
    const char *tracts;
    FiberZones fiber_zone;
    bool fiber_selection;
    bool fiber_zone_outlines;
    float fiber_reach;
    int fiber_show;
    int fiber_color;
    float fiber_width;
    float fiber_halo;
    float fiber_halo_depth;
    float fiber_taper;
    int fiber_limit;
} FiberSettings;

enum { FIBER_SETTING_COUNT = 12 };
extern const Option fiber_rows[FIBER_SETTING_COUNT];

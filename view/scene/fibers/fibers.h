/* The fibres that are shown: those of the named tracts that pass through every zone, and have an
 * end in a hemisphere that is shown. */
#pragma once

#include "formats/bundle/tracts.h"
#include "view/scene/scene.h"

/* What the setting `tracts` can name: a tract, or one of its groups. */
typedef struct {
    const char *name; /* a group's is TRACT/GROUP */
    const char *own_name;
    size_t tract;
    long group; /* -1 for the whole tract */
    Color color;
    bool is_shown;
} FiberName;

/* A streamline that is shown. */
typedef struct {
    uint32_t name; /* the row of `names` that gives it its colour */
    uint32_t streamline;
} Fiber;

typedef struct {
    Tract tract; /* without its streamlines until it is first shown */
    TractIndex index;
    bool has_index;
    Box bounds;
} FiberTract;

/* The end of a fibre, moved onto the outer surface. */
typedef struct {
    Fiber fiber;
    Vec3 direction;
    Side side;
    uint32_t corner[3]; /* of the face that it lies on */
    float weight[3];
} FiberEnd;

typedef LIST(Fiber) FiberList;

typedef struct Fibers {
    FiberTract *tracts;
    size_t tract_count;
    LIST(FiberName) names; /* each tract is followed by its groups */

    /* One for each of the setting fiber_zone; none while fiber_selection is off. */
    Zone zones[FIBER_MOST_ZONES];
    int zone_count;

    FiberList shown;
    size_t named_count;  /* how many there were before the zones selected */
    LIST(FiberEnd) ends; /* only while fiber_show is "ends" */
    unsigned version;    /* rises whenever any of the above changes */

    struct FiberCache *cache;
} Fibers;

/* Called once, and then by each scene_update before the bounds and the cut are brought up to date.
 */
bool fibers_open(Scene *scene, Error *error);
bool fibers_update(Scene *scene, Error *error);

/* Whether lines run through the brain, so that it should let them be seen. Dots do not count. */
bool fibers_are_shown(const Scene *scene);

/* Whether the outlines of zones have a place in the picture. */
bool fibers_have_zones_in_view(const Scene *scene);

/* What to frame when no cortex is shown. */
Box fibers_bounds(const Scene *scene);

static inline const Tract *fibers_tract_of(const Fibers *fibers, Fiber fiber) {
    return &fibers->tracts[fibers->names.items[fiber.name].tract].tract;
}

static inline Polyline fibers_points_of(const Fibers *fibers, Fiber fiber) {
    return streamlines_at(&fibers_tract_of(fibers, fiber)->streamlines, fiber.streamline);
}

/* The fibres that are shown: those of the named tracts that pass through every zone, and have an
 * end in a hemisphere that is shown. */
#pragma once

#include "formats/bundle/tracts.h"
#include "view/layers/fibers/settings.h"
#include "view/layers/layer.h"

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
typedef LIST(FiberEnd) FiberEndList;

typedef struct {
    const Scene *scene;
    const FiberSettings *settings;
    FiberTract *tracts;
    size_t tract_count;
    LIST(FiberName) names; /* each tract is followed by its groups */

    /* One for each of the setting fiber_zone; none while fiber_selection is off. */
    Zone zones[FIBER_MOST_ZONES];
    int zone_count;

    FiberList shown;
    size_t named_count; /* how many there were before the zones selected */
    FiberEndList ends;  /* only while fiber_show is "ends" */
    unsigned version;   /* rises whenever any of the above changes */

    /* Neither zones nor fibres have a place in a brain that is inflated or taken apart. Dots do not
     * count as shown. */
    bool has_zones_in_view, are_shown;

    struct FiberCache *cache;
    struct FiberPass *pass;
} Fibers;

static inline const Tract *fibers_tract_of(const Fibers *fibers, Fiber fiber) {
    return &fibers->tracts[fibers->names.items[fiber.name].tract].tract;
}

static inline Polyline fibers_points_of(const Fibers *fibers, Fiber fiber) {
    return streamlines_at(&fibers_tract_of(fibers, fiber)->streamlines, fiber.streamline);
}

/* ---- names.c: the names of tracts and groups, and their colours ---- */

/* Fills fibers->names. Names that differ only in their side, as CST_L and CST_R do, share a hue. */
void fiber_names_list(Arena *arena, Fibers *fibers);

/* Sets each name's is_shown. A tract brings its groups with it. */
bool fiber_names_choose(Fibers *fibers, const char *setting, Error *error);

/* The setting that shows what is_shown says. */
const char *fiber_names_setting(Arena *arena, const Fibers *fibers);

/* ---- masks.c: the zones that are no shapes ---- */

/* The voxels of an activation area or a region, and all within the setting fiber_reach of them.
 * Fibres stop where the grey matter begins, so without some reach few would meet it. */
bool fiber_mask_make(Arena *arena, const Fibers *fibers, const FiberZone *zone, Zone *mask,
                     Error *error);

/* ---- lines.c: what there is to draw ---- */

typedef struct {
    int tolerance;      /* in steps of STREAMLINE_ERROR_STEP_MM, below 255 */
    size_t most_points; /* 0 for no limit but the setting fiber_limit */
} FiberDetail;

/* As many of the shown fibres as the limits allow, in the order of their baked ranks. */
FiberList fiber_lines_thin(Arena *arena, const Fibers *fibers, FiberDetail detail);

/* The points last only for the call. */
typedef struct {
    void (*take)(void *context, Polyline line);
    void *context;
} LineSink;

/* Hands over the fibre, or the stretches of it that the setting fiber_show asks for. */
void fiber_lines_trace(const Fibers *fibers, Fiber fiber, int tolerance, LineSink sink);

/* A box's twelve edges, or three circles around a sphere; nothing for a mask. */
void fiber_lines_outline(const Zone *zone, LineSink sink);

/* Fills `ends`. */
bool fiber_ends_find(Arena *arena, Fibers *fibers, Error *error);

/* Where the dot is drawn, given the inflation; false if its hemisphere is hidden. */
bool fiber_end_position(const Fibers *fibers, const FiberEnd *end, Vec3 *position);

bool fibers_draw(void *state, Frame *frame, Error *error);

extern const Layer fibers_layer;
extern const struct Tool fiber_tool;

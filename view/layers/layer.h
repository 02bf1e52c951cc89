/* A layer is one kind of thing to show: a folder here, and a row of table.c. It never includes
 * another. A scene is an open bundle with the state of every layer. */
#pragma once

#include "view/content/content.h"
#include "view/gpu/renderer.h"

typedef struct Scene Scene;
struct Tool;

/* In the order of drawing. What may lie inside the brain comes before it, because ink thins its
 * hatching over the cels that are there already. */
typedef enum {
    PASS_LINES,
    PASS_OBJECTS,
    PASS_STRUCTURES,
    PASS_BODY,
    PASS_SKIN,
    PASS_VOLUMES,
    PASS_COUNT
} PassOrder;

/* With none of these bits, a pick finds the first point of what is left of the brain's body. */
typedef enum {
    PICK_UNCUT = 1,      /* its outer surface, even where that is cut away */
    PICK_STRUCTURES = 2, /* also solid things within it, by name */
    PICK_SOURCE = 4, /* also what stands in for it; and fill `source`, which suits only a click */
    PICK_AREA = 8    /* fill `area`, for a pick that holds what is seen there */
} PickWish;

typedef struct {
    bool is_found;
    Vec3 point;               /* as it is drawn */
    float distance;           /* INFINITY if nothing is found */
    size_t region;            /* a row of the subject's regions */
    Vec3 source;              /* where the point lies in the brain's true shape */
    const char *name, *title; /* of a structure */
    AreaChoice area;
} Pick;

static inline Pick pick_nothing(void) {
    return (Pick){.distance = INFINITY, .source = VEC3_NONE, .area.map = -1};
}

enum { MOST_LAYER_TOOLS = 6 };

/* Every member may be left out. The state starts zeroed, and lasts while the bundle is open. */
typedef struct {
    OptionTable settings; /* over a struct of its own */
    size_t settings_size, state_size;

    bool (*open)(void *state, Scene *scene, Error *error);
    StandIn (*stand_in)(const void *state, const void *settings);

    /* Loads what the plan's choices and its own settings need, and adds to the scene's `shown` and
     * `legend`. It may keep the pointer to the settings. Cheap if little changed. */
    bool (*update)(void *state, Scene *scene, const void *settings, Error *error);

    /* After the plan is whole: for what depends on the body's opacity, the paint or the camera. */
    void (*settle)(void *state, Scene *scene);

    bool (*passes[PASS_COUNT])(void *state, Frame *frame, Error *error);

    /* Replaces the pick if it has something nearer along the ray. */
    bool (*pick)(void *state, const Scene *scene, Ray ray, PickWish wish, Pick *pick, Error *error);

    const struct Tool *tools[MOST_LAYER_TOOLS]; /* its keys, overlays and sections of the panel */
} Layer;

/* Ends with NULL. */
extern const Layer *const layers[];

/* Every setting, shared or a layer's, as rows over a Settings. */
OptionTable settings_table(Arena *arena);

/* The same, for options_set and its kin. */
OptionTarget settings_target(Arena *arena, Settings *settings);

/* The place of a layer's own struct within a Settings. */
size_t layer_settings_offset(const Layer *layer);

/* A colour bar for each run of the scale that is shown; or else a swatch for each of the keys. */
typedef struct {
    const char *title, *note;
    ColorScale scale;
    bool rises_further, falls_further; /* there are values beyond the ends */
    LIST(float) keys;
    TextList key_names;     /* if they are not called by their numbers */
    const ShownVolume *map; /* that it is about, if any */
    const char *if_empty;   /* stands in place of no bar at all */
} LegendEntry;

typedef LIST(LegendEntry) Legend;

/* Round things where they truly lie, for the flat views to draw too. */
typedef struct {
    Vec3 center;
    float radius_mm;
    Color color;
} Ball;

typedef struct {
    uint32_t balls[2];
    float radius_mm;
    Color color;
} Rod;

typedef LIST(Ball) Balls;
typedef LIST(Rod) Rods;

struct Scene {
    Arena *arena; /* lives as long as the scene */
    Bundle *bundle;
    Content *content;
    const Subject *subject; /* the content's */
    void **states;
    bool has_other_things; /* see PlanRequest; a layer sets it when it opens */

    /* While a control keeps this set, things ease into their new places, and a stand-in stays. */
    bool moves_smoothly;

    /* Made anew by each update. */
    Plan plan;
    Shown shown;
    Legend legend;
    Balls balls;
    Rods rods;
    Arena update_arena;
};

/* Maps the bundle, or with no path has an empty one. An update must follow. */
bool scene_open(Arena *arena, const char *path, Scene *scene, Error *error);

/* The settings must stay where they are until the next update. After a failure, the scene is of no
 * use until an update succeeds. */
bool scene_update(Scene *scene, const Settings *settings, HeldView held, Error *error);

void *scene_layer(const Scene *scene, const Layer *layer); /* its state */
Renderer *scene_renderer(Scene *scene, Watch *watch);
bool scene_pick(const Scene *scene, Ray ray, PickWish wish, Pick *pick, Error *error);

/* For a layer's pick: takes a point within the brain, with its region, if that is nearer. */
bool pick_within(const Scene *scene, Ray ray, float distance, Pick *pick, Error *error);

/* Whether what was found lies on a face of the cut, or where the solid ends at the midline. */
static inline bool pick_is_on_cap(const Scene *scene, const Pick *pick) {
    const float thickness_mm = 0.5f;
    const Plan *plan = &scene->plan;
    if (plan->halves_solid && fabsf(plane_distance(plan->solid_end, pick->point)) < thickness_mm)
        return pick->is_found;
    return pick->is_found && fabsf(cut_depth(&plan->cut, pick->point)) < thickness_mm;
}

/* The plan: every "auto" decided, what is visible, what stands in for the cortex, and the cut. It
 * follows from the settings and the content, with no side effects. This is the one place that knows
 * the modes (ink, inflated, exploded, a volume alone); the rest reads what they lead to.
 *
 * It is made in steps, because what is chosen must be loaded before it can be framed. */
#pragma once

#include "view/content/content.h"
#include "view/plan/camera.h"
#include "view/plan/cut.h"

/* Whether a layer wants to stand in place of the cortex, in rising order of force. */
typedef enum {
    STAND_IN_NEVER,
    STAND_IN_IF_ALONE, /* if the bundle holds nothing else to show */
    STAND_IN_WHOLE,
    STAND_IN_APART /* with things out of their places */
} StandIn;

/* What "auto" has led to so far. The view holds still while maps and areas change, so these stay in
 * force until they are let go, by being set to "auto" again. */
typedef struct {
    CameraAngles camera;
    PlaneCut cut;
    int corner_toward;
} HeldView;

static const HeldView NO_HELD_VIEW = {{NAN, NAN}, {PLANE_AUTO}, CORNER_AUTO};

typedef struct {
    const Settings *settings;
    HeldView held;
    StandIn stand_in;      /* the most that any layer wants */
    bool has_other_things; /* a layer has something of its own in the bundle, such as fibres */
} PlanRequest;

/* What the picture is drawn in. */
typedef struct {
    bool is_hatched;     /* surfaces take the pen-and-ink style */
    bool has_colors;     /* beside the maps' */
    bool has_half_tones; /* veils, faint lines and pale text */
    bool outlines_cuts;  /* so that their faces need no rims, and their ventricles show */
    Vec3 paper, text;    /* the paper is white if it is transparent, as such figures get printed */
    bool is_light, is_transparent;
} Medium;

typedef struct {
    Settings settings; /* as they were asked, with a value for each "auto" that is shared */
    bool has_own_color_strength; /* it was not "auto" */
    int series;                  /* the one to show, or SERIES_NONE */
    int anatomy_mode;            /* MODE_AUTO if the anatomy is not needed */
    Medium medium;

    /* The brain's body is the cortex, the anatomy's iso-surface, a layer's stand-in, or nothing. */
    bool shows_cortex[SIDE_COUNT], shows_anatomy_surface, shows_stand_in;
    bool shows_anatomy;   /* in space, unless a stand-in hides it */
    bool marches_anatomy; /* it is seen, but not as the body */

    /* What is drawn with the cortex, or NULL. Beside one hemisphere, it ends at the midline. */
    const Solid *solid;
    bool shows_hindbrain, halves_solid;
    Plane solid_end; /* which faces the half that is left out */

    float morph;            /* of the cortex, from folded to inflated */
    float flatten;          /* and on from there to the flat map */
    bool has_true_shape;    /* all lies where it seems to, so that distances hold */
    bool is_in_one_piece;   /* what runs through the brain still meets it */
    const char *why_uncut;  /* NULL if the body can be cut */
    const char *why_folded; /* NULL if it can be inflated */

    /* How strongly the maps glow in space, and are painted on the cortex. They fade from the first
     * to the second as the cortex leaves their places. */
    float glow, paint;
    int glow_range; /* one of the GLOW constants */

    /* The rest is filled by plan_frame. */
    Cut cut;
    Sphere bounds;          /* of what the camera frames */
    float above, below;     /* how far the scene is seen to reach from their centre, in radii */
    Affine world_from_flat; /* the flat map faces the camera; its z points to the eye */
    CameraAngles stand_in_camera;
    Vec3 focus;

    /* How much of the activation just behind the cortex is drawn as if it were in front, and the
     * depth at which that help has faded out. */
    float shine_through, shine_reach_mm;

    /* These are filled by plan_antialias. */
    bool shows_only_cortex;     /* which is opaque, with no shell and no glow */
    bool can_trace_edges;       /* the cortex's, which can then be smoothed from its geometry */
    bool has_only_smooth_edges; /* so that one sample may do for a pixel */
} Plan;

/* Needs only the content's counts. Fails if the settings ask for what the bundle lacks. */
bool plan_choose(Plan *plan, const PlanRequest *request, const Content *content, Error *error);

/* What the layers show, as far as the framing must know. Start from shown_nothing. */
typedef struct {
    Box box;                   /* around all of it; framed when there is no cortex */
    LIST(const Mesh *) solids; /* framed with the cortex */
    Vec3 center;               /* if not NaN, it takes the place of the cortex's */

    Vec3 focus; /* if not NaN, the opening camera is on its side of the brain, unless a peak leads
                   it */

    /* What lies inside the brain, so that the cortex should clear over it. */
    bool has_solids_inside, has_lines_inside, has_structures_inside;

    Sphere stand_in;
    Mesh stand_in_extremes; /* its outermost points, without faces */
    CameraAngles stand_in_camera;
} Shown;

static inline Shown shown_nothing(void) {
    return (Shown){box_empty(), .center = VEC3_NONE, .focus = VEC3_NONE};
}

/* Chooses the body's opacity, so that what lies inside shows, and with that between paint and glow.
 * The anatomy may then be loaded. */
void plan_dress_body(Plan *plan, const Shown *shown, const Content *content);

void plan_frame(Plan *plan, const Shown *shown, const Content *content);

/* The last step. */
void plan_antialias(Plan *plan, const Shown *shown, const Content *content);

/* How many samples lie along a pixel, in a picture of this size at rest. */
int plan_samples(const Plan *plan, int width, int height);

/* What to hold of a plan that was made for these settings. */
HeldView plan_held_view(const Plan *plan, const Settings *asked);

/* The camera that "auto" would give now. */
CameraAngles plan_home_camera(const Plan *plan, const Content *content);

/* Sets the camera and the plane of `goal` so that a peak lies on the cut and faces the eye. */
void plan_reveal(const Plan *plan, const Content *content, Vec3 peak, Settings *goal);

/* The lowest and the highest offset at which a plane of this normal meets the brain. */
void plan_plane_range(const Plan *plan, const Content *content, Vec3 normal, float *low,
                      float *high);

/* Where a vertex of a hemisphere that is shown is drawn; NaN if the flat map lacks it. */
Vec3 plan_vertex(const Plan *plan, const Subject *subject, Side side, uint32_t vertex);

static inline SolidKind plan_solid_kind(const Plan *plan) {
    return plan->shows_hindbrain ? SOLID_HINDBRAIN : SOLID_CORE;
}

static inline bool plan_shows_cortex(const Plan *plan) {
    return plan->shows_cortex[SIDE_LEFT] || plan->shows_cortex[SIDE_RIGHT];
}

/* For a picture of this size. If the zoom is "auto", the scene fills its width or its height. */
Camera plan_camera(const Plan *plan, int width, int height);

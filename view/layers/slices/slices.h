/* Slices across the world's axes. The subject's left is on the left, as seen from above and from
 * behind; the sagittal slice is seen from the left. */
#pragma once

#include "view/layers/ui.h"

typedef struct {
    bool contours;
    Vec3 crosshair;
    float slice_zoom;
    Vec3 slice_target;
} SliceSettings;

typedef struct {
    const SliceSettings *settings;

    /* The settings at the last tick, to tell which of them has changed since. */
    AreaChoice last_area;
    Vec3 last_crosshair;
} Slices;

extern const Layer slices_layer;
extern const Tool series_tool;

static inline const SliceSettings *slice_settings(const Scene *scene) {
    return ((const Slices *)scene_layer(scene, &slices_layer))->settings;
}

/* ---- paint.c ---- */

typedef enum { SLICE_AXIAL, SLICE_CORONAL, SLICE_SAGITTAL, SLICE_COUNT } SliceName;

typedef struct {
    const char *name;
    int axis;                               /* that it lies across */
    Vec3 right, up;                         /* in world space */
    const char *left_letter, *right_letter; /* where those edges lie in the subject */
} SliceKind;

extern const SliceKind slice_kinds[SLICE_COUNT];

typedef struct {
    SliceName name;
    Vec3 center;
    float mm_per_pixel;
    int width, height;
    float contour_pixels; /* the width of the surfaces' contours; 0 for none */
    bool is_mirrored;     /* the subject's left is on the right */
    bool has_map_alpha;   /* alpha is the share of the maps and the contours, in place of 1 */
    bool is_in_mni;       /* and not in world space: its centre, and all its places */
} Slice;

static inline bool slice_is_mirrored(SliceName name, const Settings *settings) {
    return name != SLICE_SAGITTAL && settings->convention == CONVENTION_RADIOLOGICAL;
}

static inline Vec3 slice_right(const Slice *slice) {
    return vec3_scale(slice_kinds[slice->name].right, slice->is_mirrored ? -1 : 1);
}

/* Where its left edge, or its right, lies in the subject. */
static inline const char *slice_letter(const Slice *slice, bool is_right) {
    const SliceKind *kind = &slice_kinds[slice->name];
    return is_right != slice->is_mirrored ? kind->right_letter : kind->left_letter;
}

/* The box that the slices show. */
Box slice_bounds(const Scene *scene);

/* The point that is in the middle of all three: the setting `slice_target` or else the crosshair,
 * as far as that leaves the magnified slices within their box. */
Vec3 slice_middle(const Scene *scene, Box bounds);

/* Between a slice's space and its pixels, which count right and down from its top left corner. */
Vec3 slice_world(const Slice *slice, float x, float y);
Vec3 slice_pixel(const Slice *slice, Vec3 world);

/* Fills RGBA pixels, from the top row down: the anatomy, the maps and the contours, over black.
 * Beside a selected area, its map is greyed. */
bool slice_paint(const Scene *scene, const Slice *slice, uint8_t (*pixels)[4], Error *error);

/* The colour of a map's value. `chosen` is 1 within the selected area, or without one. */
Vec3 slice_map_color(const ShownVolume *map, float value, float chosen);

/* Equal numbers mean that slice_paint would paint the same. */
uint64_t slice_fingerprint(const Scene *scene, const Slice *slice);

/* ---- crosshair.c ---- */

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

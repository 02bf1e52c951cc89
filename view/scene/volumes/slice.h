/* Slices across the world's axes. The subject's left is on the left, as seen from above and from
 * behind; the sagittal slice is seen from the left. */
#pragma once

#include "view/scene/volumes/volumes.h"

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
} Slice;

/* The box that the slices show. */
Box slice_bounds(const Scene *scene);

/* The point that is in the middle of all three: the setting `slice_target` or else the crosshair,
 * as far as that leaves the magnified slices within their box. */
Vec3 slice_middle(const Scene *scene, Box bounds);

/* Between the world and a slice's pixels, which count right and down from its top left corner. */
Vec3 slice_world(const Slice *slice, float x, float y);
Vec3 slice_pixel(const Slice *slice, Vec3 world);

/* Fills RGBA pixels, from the top row down: the anatomy, the maps and the contours, over black.
 * Beside a selected area, its map is greyed. */
bool slice_paint(const Scene *scene, const Slice *slice, uint8_t (*pixels)[4], Error *error);

/* Equal numbers mean that slice_paint would paint the same. */
uint64_t slice_fingerprint(const Scene *scene, const Slice *slice);

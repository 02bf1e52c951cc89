/* Line drawings of solids, in orthographic projection: their outlines, and the grooves that face
 * the eye. Places are in mm: x to the right, y down, and z away from the eye. */
#pragma once

#include "common/geometry.h"
#include "view/canvas/point.h"

typedef LIST(Point) SketchLine;
typedef LIST(SketchLine) SketchLines;

/* A value for each square of a grid. */
typedef struct {
    Point corner;
    float cell_mm;
    int width, height;
    float *values;
} Field;

/* Bilinear, and 0 outside. */
float field_at(const Field *field, Point point);

/* A depth map with nothing in it, which is INFINITY. What is added outside `bounds` is left out. */
Field sketch_begin(Arena *arena, Rect bounds);
void sketch_add_triangle(Field *depth, Vec3 a, Vec3 b, Vec3 c);
void sketch_add_block(Field *depth, Vec3 center, float side_mm);
void sketch_add_all(Field *depth, const Field *other);

/* How much of each square is covered, after smoothing over this distance. */
Field sketch_coverage(Arena *arena, const Field *depth, float smoothing_mm);

/* Covers all that the outside does not reach. */
void sketch_fill_holes(Field *coverage);

/* Closed lines, along which the coverage is a half. Specks are left out. */
SketchLines sketch_outlines(Arena *arena, const Field *coverage);

/* The long valleys of the depth map: on a cortex, its sulci. */
SketchLines sketch_grooves(Arena *arena, const Field *depth);

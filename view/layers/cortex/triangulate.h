/* The outline of a solid on a plane, as closed loops, and the triangles that fill it. */
#pragma once

#include "common/kdtree.h"

typedef LIST(Vec3) PointList;

typedef struct {
    PointList points;
    LIST(size_t) ends; /* loop l has the points before ends[l], from the previous end */
} Loops;

/* Joins a contour's segments where their ends are equal, and leaves out points that stray less
 * than `tolerance_mm` from a straight line. A chain that stays open is closed by a chord. */
Loops loops_from_contour(Arena *arena, const SegmentList *contour, float tolerance_mm);

/* Appends triangles, three points each, that overlap so that at any point those that run
 * counter-clockwise less those that run clockwise give the outline's winding number. */
void triangulate_by_winding(Arena *arena, const Loops *outline, PointList *corners);

/* The outline of a solid on a cut, as closed loops. */
#pragma once

#include "common/kdtree.h"

typedef LIST(Vec3) PointList;

typedef struct {
    PointList points;
    LIST(size_t) ends; /* loop l has the points before ends[l], from the previous end */
} Outline;

/* Joins a contour's segments where their ends are equal, and leaves out points that stray less
 * than `tolerance_mm` from a straight line. A chain that stays open is closed by a chord. */
Outline outline_from_contour(Arena *arena, const SegmentList *contour, float tolerance_mm);

/* A contour again, now closed and with fewer segments. */
SegmentList outline_segments(Arena *arena, const Outline *outline);

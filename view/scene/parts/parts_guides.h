/* The lines that explain an exploded view. */
#pragma once

#include "view/scene/parts/parts.h"

/* In world space: the layout of a vertex of shaders/guide.vert. */
typedef struct {
    Segment segment;
    float start_mm; /* along its line */
} Guide;

typedef LIST(Guide) GuideList;

/* The way that each shown node's and slab's centre has come. */
GuideList parts_center_lines(Arena *arena, const Parts *parts);

/* The edges of the selected nodes' boxes. */
GuideList parts_selection_boxes(Arena *arena, const Parts *parts);

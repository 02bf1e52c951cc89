/* Centre lines and the boxes of selected nodes. */
#pragma once

#include "view/render/frame.h"

/* Starts zeroed. */
typedef struct {
    GLuint vertex_array, buffer;
} PartGuides;

/* Blends them into the parts' layer, whose colour is bound. */
bool part_guides_draw(PartGuides *guides, const Frame *frame, Error *error);

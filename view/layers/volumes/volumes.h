/* What the files of the volumes' layer share. */
#pragma once

#include "view/layers/ui.h"

/* The state is a pointer, for what the passes keep. */
bool volumes_draw_surface(void *state, Frame *frame, Error *error);
bool volumes_draw(void *state, Frame *frame, Error *error);

extern const Tool volume_tool;

/* What the files of the slices' tool share. */
#pragma once

#include "view/scene/volumes/slice.h"
#include "view/ui/tool.h"

enum { READOUT_LINE_HEIGHT = 17, READOUT_PADDING = 10 };

typedef struct {
    Rect rect;
    Slice slice;
    uint64_t fingerprint; /* of what follows */
    Arena arena;
    uint8_t (*pixels)[4];
} Pane;

typedef struct {
    Rect column, readout; /* empty while there are no slices */
    Box bounds;
    Pane panes[SLICE_COUNT];
    bool frees_panes; /* when the bundle is closed */

    bool is_held, is_panning;
    SliceName held;      /* SLICE_COUNT for the readout */
    Vec3 last_crosshair; /* as of the last event */
} SliceState;

static inline float pane_pixels_per_point(const Pane *pane) {
    return pane->slice.height / pane->rect.height;
}

/* Where a point of the world is seen. */
Point pane_point(const Pane *pane, Vec3 world);

void slice_tool_overlay(Ui *ui, void *own, Canvas *canvas);
void slice_tool_panel(Ui *ui, void *own, Panel *panel);
void slice_tool_report(Ui *ui, void *own, TextBuilder *out);

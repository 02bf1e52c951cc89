/* Draws the picture that lies under the overlays: the scene on its stage. A page is all overlay. */
#pragma once

#include "view/app/platform.h"
#include "view/canvas/painter.h"
#include "view/layers/ui.h"

/* The OpenGL context, which outlives every open bundle. Start from {platform}. */
typedef struct Graphics {
    Platform *platform;
    Painter *painter;
    Watch *watch; /* NULL without a window */
} Graphics;

/* Makes what is still missing: a context without a window, the painter and the renderer. */
bool graphics_start(Ui *ui, Error *error);

typedef struct {
    float resolution; /* as in a Shot */
    bool is_drag;
} Quality;

/* What the settings ask for. */
Quality picture_quality(const Ui *ui);

/* Makes the screen hold a tile of the arranged picture, of any size that a texture may have. */
bool picture_draw(Ui *ui, Screen *screen, Tile tile, Quality quality, Error *error);

/* Reads a part of the arranged picture, of any size, with the canvas over it. `row_size` is in
 * bytes. */
bool picture_read(Ui *ui, Tile part, const Canvas *canvas, uint8_t *rgba, size_t row_size,
                  Error *error);

/* Draws one of so many level bands again, on a screen that holds the whole picture. */
bool picture_refine(Ui *ui, Screen *screen, int band, int band_count, Quality quality,
                    Error *error);

/* ---- The pace: frames that are drawn while the scene moves are as good as the measured frame
 * times allow, so that a fast machine loses nothing ---- */

enum { PACE_MEMORY = 3 };

/* Start from {0}. */
typedef struct {
    float seconds_per_work[PACE_MEMORY]; /* of the latest frames */
    int frame_count;
} Pace;

void pace_record(Pace *pace, Quality quality, float seconds);

/* Never better than `full`. */
Quality pace_while_moving(const Pace *pace, Quality full);

/* The next step from `drawn` towards `full`, once the scene is at rest. */
Quality pace_refined(const Pace *pace, Quality drawn, Quality full);

/* In how many bands to refine, so that the user is never kept waiting for long. */
int pace_band_count(const Pace *pace, Quality quality);

static inline bool quality_equal(Quality a, Quality b) {
    return a.resolution == b.resolution && a.is_drag == b.is_drag;
}

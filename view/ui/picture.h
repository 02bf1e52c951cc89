/* Draws the picture that lies under the overlays: the scene on its stage. */
#pragma once

#include "view/app/platform.h"
#include "view/canvas/painter.h"
#include "view/render/screen.h"
#include "view/ui/ui.h"

/* The OpenGL context, which outlives every open bundle. Start from {arena}. */
typedef struct Graphics {
    Platform *platform;
    Painter *painter;
} Graphics;

/* Makes a context without a window if there is none yet. */
bool graphics_start(Graphics *graphics, Error *error);

typedef struct {
    float resolution; /* as in a Shot */
    bool is_drag;
} Quality;

/* What the settings ask for. */
Quality picture_quality(const Ui *ui);

/* Gives the screen the size of the tile, and the background alone. */
void picture_clear(const Ui *ui, Screen *screen, Tile tile);

/* Makes the screen hold a tile of the arranged picture, of any size that a texture may have. */
bool picture_draw(Ui *ui, Screen *screen, Tile tile, Quality quality, Error *error);

/* Draws one of so many level bands again, on a screen that holds the whole picture. */
bool picture_refine(Ui *ui, Screen *screen, int band, int band_count, Quality quality,
                    Error *error);

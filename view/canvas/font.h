/* The built-in font: how wide a text is, and pictures of its glyphs. A size is a line's height. */
#pragma once

#include "view/canvas/point.h"

/* How many bytes of the text fit within `room`, and how wide they are. */
size_t font_measure(const char *text, float size, float room, float *width);

/* For a file that names the font: the em, and the baseline under the top, as shares of a size. */
typedef struct {
    float em, baseline;
} FontShares;

FontShares font_shares(void);

/* Glyphs are drawn when they are first needed, which keeps the start and a poster's type cheap. */
typedef struct GlyphAtlas {
    uint8_t *coverage; /* its top left texel is fully covered */
    int width, height;
    bool has_changed;
    struct GlyphShelves *shelves;
} GlyphAtlas;

GlyphAtlas glyph_atlas_make(Arena *arena);

/* Starts afresh if it has grown large, so that earlier glyphs' places no longer hold. */
void glyph_atlas_tidy(GlyphAtlas *atlas);

typedef struct {
    Rect place;  /* in pixels from the text's top left */
    Rect source; /* in texels of the atlas */
} Glyph;

typedef LIST(Glyph) GlyphList;

/* With a `halo` above 0, they are the rim of that strength that goes under the letters. */
GlyphList glyph_atlas_lay_out(Arena *arena, GlyphAtlas *atlas, const char *text, float size_pixels,
                              float halo);

/* Which characters have been drawn, and in which sizes. The glyph atlas holds only those, which
 * keeps both the start and a poster's large type cheap. */
#pragma once

#include <stdint.h>

#include "common/arena.h"

typedef struct {
    float height;          /* in pixels */
    LIST(uint16_t) ranges; /* of characters: each one's first and last, and a 0 to end them */
    void *font;            /* the atlas's; NULL until that has been built with this size */
    bool is_in_use;
    Arena arena;
} Typeface;

typedef struct {
    Arena *arena;
    LIST(Typeface) faces;
    bool lacks_glyphs; /* the atlas must be built again */
} Typefaces;

Typefaces *typefaces_create(Arena *arena);

/* Notes that the text is drawn at this height, and returns the font for it. */
void *typefaces_use(Typefaces *typefaces, float height, const char *text);

/* Forgets the sizes that have not been used since the last typefaces_begin_frame. */
void typefaces_drop_unused(Typefaces *typefaces);
void typefaces_begin_frame(Typefaces *typefaces);

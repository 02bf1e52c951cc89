#include "view/canvas/font.h"

#include <stb_truetype.h>
#include <string.h>

#include "common/text_file.h"
#include "view/gpu/embedded.h"

enum { ATLAS_WIDTH = 2048, TIDY_FROM_ROWS = 1024, BUCKETS = 1024 };

/* Letters smaller than this fall between pixels, so they are drawn at several offsets. */
enum { SMALL_PIXELS = 40, SMALL_OFFSETS = 4 };

static const float tallest_pixels = 400; /* taller type is magnified, or the atlas would not fit */
static const float coverage_gain = 1.1f; /* thin strokes look pale when they are blended in sRGB */

static stbtt_fontinfo font_open(void) {
    stbtt_fontinfo font;
    stbtt_InitFont(&font, embedded_find("font.ttf")->data, 0);
    return font;
}

/* Steps past one character, and gives its glyph and its advance in the font's units. */
static int next_glyph(const stbtt_fontinfo *font, const char **text, int *advance) {
    int glyph = stbtt_FindGlyphIndex(font, text_next_character(text)), bearing;
    if (!glyph) glyph = stbtt_FindGlyphIndex(font, TEXT_MISSING_CHARACTER);
    stbtt_GetGlyphHMetrics(font, glyph, advance, &bearing);
    return glyph;
}

size_t font_measure(const char *text, float size, float room, float *width) {
    stbtt_fontinfo font = font_open();
    float scale = stbtt_ScaleForPixelHeight(&font, size);
    const char *fitted = text;
    *width = 0;
    for (const char *next = text; *next; fitted = next) {
        int advance;
        next_glyph(&font, &next, &advance);
        if (*width + advance * scale > room) break;
        *width += advance * scale;
    }
    return fitted - text;
}

FontShares font_shares(void) {
    stbtt_fontinfo font = font_open();
    float scale = stbtt_ScaleForPixelHeight(&font, 1);
    int ascent;
    stbtt_GetFontVMetrics(&font, &ascent, NULL, NULL);
    return (FontShares){scale / stbtt_ScaleForMappingEmToPixels(&font, 1), scale * (float)ascent};
}

/* ---- The atlas ---- */

typedef struct Stored {
    int index;
    float scale, offset, halo;
    Glyph glyph; /* placed from the pen, on the baseline */
    struct Stored *next;
} Stored;

/* Glyphs stand in rows, with a clear texel around each. */
typedef struct GlyphShelves {
    Arena arena;
    Stored *buckets[BUCKETS];
    int left, top; /* of the free place in the last row */
} GlyphShelves;

static void empty(GlyphAtlas *atlas) {
    arena_free(&atlas->shelves->arena);
    *atlas->shelves = (GlyphShelves){.left = 2};
    *atlas = (GlyphAtlas){arena_alloc(&atlas->shelves->arena, ATLAS_WIDTH, 1), ATLAS_WIDTH, 1, true,
                          atlas->shelves};
    atlas->coverage[0] = UINT8_MAX;
}

GlyphAtlas glyph_atlas_make(Arena *arena) {
    GlyphAtlas atlas = {.shelves = arena_new(arena, GlyphShelves)};
    arena_adopt(arena, &atlas.shelves->arena);
    empty(&atlas);
    return atlas;
}

void glyph_atlas_tidy(GlyphAtlas *atlas) {
    if (atlas->height > TIDY_FROM_ROWS) empty(atlas);
}

static Rect take_room(GlyphAtlas *atlas, int width, int height) {
    GlyphShelves *shelves = atlas->shelves;
    if (shelves->left + width > ATLAS_WIDTH) shelves->left = 0, shelves->top = atlas->height;
    int added = shelves->top + height - atlas->height;
    if (added > 0) {
        atlas->coverage =
            arena_resize(&shelves->arena, atlas->coverage, atlas->height + added, ATLAS_WIDTH);
        memset(atlas->coverage + atlas->height * ATLAS_WIDTH, 0, added * ATLAS_WIDTH);
        atlas->height += added;
    }
    shelves->left += width;
    return (Rect){shelves->left - width, shelves->top, width, height};
}

/* Copies of the coverage around a circle, each of that strength, laid over each other. It has a
 * clear margin as wide as the radius. */
static void spread_to_halo(uint8_t *corner, int width, int height, float radius, float strength) {
    enum { COPIES = 12 };
    SCRATCH(scratch);
    int margin = (int)roundf(radius);
    float *hidden = arena_array(&scratch, float, (size_t)width *height);
    for (int copy = 0; copy < COPIES; copy++) {
        Point shift = point_turned((Point){radius, 0}, 2 * (float)PI * (float)copy / COPIES);
        float *shifted = hidden + (int)roundf(shift.y) * width + (int)roundf(shift.x);
        for (int y = margin; y < height - margin; y++)
            for (int x = margin; x < width - margin; x++)
                shifted[y * width + x] += (1 - shifted[y * width + x]) * strength *
                                          corner[y * ATLAS_WIDTH + x] / UINT8_MAX;
    }
    for (int y = 0; y < height; y++)
        for (int x = 0; x < width; x++)
            corner[y * ATLAS_WIDTH + x] = UINT8_MAX * hidden[y * width + x] + 0.5f;
}

static Glyph draw_glyph(GlyphAtlas *atlas, const stbtt_fontinfo *font, Stored wanted) {
    int left, top, right, bottom;
    stbtt_GetGlyphBitmapBoxSubpixel(font, wanted.index, wanted.scale, wanted.scale, wanted.offset,
                                    0, &left, &top, &right, &bottom);
    float size = wanted.scale / stbtt_ScaleForPixelHeight(font, 1);
    float radius = wanted.halo > 0 ? max_float(size / 13, 1) : 0;
    int width = right - left, height = bottom - top, margin = 1 + (int)roundf(radius);
    Rect room = take_room(atlas, width + 2 * margin, height + 2 * margin);
    uint8_t *outer = atlas->coverage + (int)room.y * ATLAS_WIDTH + (int)room.x;
    uint8_t *corner = outer + margin * ATLAS_WIDTH + margin;
    stbtt_MakeGlyphBitmapSubpixel(font, corner, width, height, ATLAS_WIDTH, wanted.scale,
                                  wanted.scale, wanted.offset, 0, wanted.index);
    for (uint8_t *row = corner; row < corner + height * ATLAS_WIDTH; row += ATLAS_WIDTH)
        for (int x = 0; x < width; x++) row[x] = min_float(coverage_gain * row[x], UINT8_MAX);
    if (radius > 0) spread_to_halo(outer, (int)room.width, (int)room.height, radius, wanted.halo);
    atlas->has_changed = true;
    return (Glyph){rect_padded((Rect){left, top, width, height}, margin), room};
}

static Glyph find_glyph(GlyphAtlas *atlas, const stbtt_fontinfo *font, Stored wanted) {
    Stored **bucket = &atlas->shelves->buckets[wanted.index % BUCKETS];
    for (const Stored *own = *bucket; own; own = own->next)
        if (own->index == wanted.index && own->scale == wanted.scale &&
            own->offset == wanted.offset && own->halo == wanted.halo)
            return own->glyph;
    wanted.glyph = draw_glyph(atlas, font, wanted);
    wanted.next = *bucket;
    *bucket = arena_copy(&atlas->shelves->arena, &wanted, 1, sizeof wanted);
    return wanted.glyph;
}

GlyphList glyph_atlas_lay_out(Arena *arena, GlyphAtlas *atlas, const char *text, float size_pixels,
                              float halo) {
    stbtt_fontinfo font = font_open();
    float drawn = min_float(size_pixels, tallest_pixels);
    float scale = stbtt_ScaleForPixelHeight(&font, drawn);
    float offsets = drawn < SMALL_PIXELS ? SMALL_OFFSETS : 1;
    int ascent, advance;
    stbtt_GetFontVMetrics(&font, &ascent, NULL, NULL);
    GlyphList glyphs = {0};
    for (int units = 0; *text; units += advance) {
        float pen = roundf(units * scale * offsets) / offsets;
        Stored wanted = {next_glyph(&font, &text, &advance), scale, pen - floorf(pen), halo};
        Glyph glyph = find_glyph(atlas, &font, wanted);
        glyph.place.x += floorf(pen);
        glyph.place.y += floorf(ascent * scale + 1);
        glyph.place = rect_scaled(glyph.place, size_pixels / drawn);
        list_push(arena, &glyphs, glyph);
    }
    return glyphs;
}

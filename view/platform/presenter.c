/* Mesa's software renderer takes a tenth of a second to compile even the least shader, so none is
 * used here. The notice is painted by the processor, and all pixels are kept as the window keeps
 * them, blue first and from the top down, which makes each blit a plain copy. */
#include "view/platform/presenter.h"

#include <pthread.h>
#include <string.h>

#include "common/clock.h"
#include "view/app/theme.h"
#include "view/canvas/font.h"

enum { NOTICE_WIDTH = 340, NOTICE_HEIGHT = 62, NOTICE_MARGIN = 14, BAR_HEIGHT = 4 }; /* in points */

typedef struct {
    GLuint texture;
    int width, height;
} Sheet;

struct Presenter {
    Arena *arena;
    uint32_t *upside_down; /* the app's thread's own */

    pthread_mutex_t lock; /* guards these */
    uint32_t *pixels;
    int width, height;
    bool is_new;

    /* The window's thread's own. */
    Sheet frame, notice;
    GLuint framebuffer;
    GlyphAtlas atlas;
};

Presenter *presenter_create(Arena *arena) {
    Presenter *presenter = arena_new(arena, Presenter);
    *presenter =
        (Presenter){arena, .lock = PTHREAD_MUTEX_INITIALIZER, .atlas = glyph_atlas_make(arena)};
    return presenter;
}

void presenter_take(Presenter *presenter, int width, int height) {
    size_t row_size = sizeof(uint32_t) * (size_t)width;
    uint32_t *rows = presenter->upside_down =
        arena_resize(presenter->arena, presenter->upside_down, height, row_size);
    glReadPixels(0, 0, width, height, GL_BGRA, GL_UNSIGNED_BYTE, rows);
    pthread_mutex_lock(&presenter->lock);
    presenter->pixels = arena_resize(presenter->arena, presenter->pixels, height, row_size);
    for (int y = height - 1; y >= 0; y--, rows += width)
        memcpy(presenter->pixels + (size_t)y * (size_t)width, rows, row_size);
    presenter->width = width;
    presenter->height = height;
    presenter->is_new = true;
    pthread_mutex_unlock(&presenter->lock);
}

/* ---- Sheets ---- */

static void sheet_set(Sheet *sheet, int width, int height, const void *pixels) {
    if (!sheet->texture) glGenTextures(1, &sheet->texture);
    glBindTexture(GL_TEXTURE_2D, sheet->texture);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
    if (width != sheet->width || height != sheet->height)
        glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, width, height, 0, GL_BGRA, GL_UNSIGNED_BYTE, NULL);
    glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, width, height, GL_BGRA, GL_UNSIGNED_BYTE, pixels);
    *sheet = (Sheet){sheet->texture, width, height};
}

/* As much as fits, with its top left corner at (x, y) from the window's. */
static void show(Presenter *presenter, const Sheet *sheet, WindowSize size, int x, int y) {
    int width = clamp_int(size.pixels_x - x, 0, sheet->width);
    int height = clamp_int(size.pixels_y - y, 0, sheet->height), top = size.pixels_y - y;
    if (width == 0 || height == 0) return;
    if (!presenter->framebuffer) glGenFramebuffers(1, &presenter->framebuffer);
    glBindFramebuffer(GL_READ_FRAMEBUFFER, presenter->framebuffer);
    glFramebufferTexture2D(GL_READ_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, sheet->texture,
                           0);
    glBlitFramebuffer(0, 0, width, height, x, top, x + width, top - height, GL_COLOR_BUFFER_BIT,
                      GL_NEAREST);
}

/* ---- The notice ---- */

typedef struct {
    Rgba *pixels; /* with red and blue exchanged */
    int width, height;
    float scale;
} Plate;

static void tint(const Plate *plate, int x, int y, Rgba color, float share) {
    if (x < 0 || y < 0 || x >= plate->width || y >= plate->height) return;
    Rgba *pixel = &plate->pixels[y * plate->width + x];
    Rgba exchanged = {color.blue, color.green, color.red, color.alpha};
    *pixel = share == 1 ? exchanged : rgba_mix(*pixel, exchanged, share);
}

static void paint_box(const Plate *plate, Rect box, Rgba color) {
    box = rect_rounded(rect_scaled(box, plate->scale));
    for (int y = 0; y < (int)box.height; y++)
        for (int x = 0; x < (int)box.width; x++)
            tint(plate, (int)box.x + x, (int)box.y + y, color, 1);
}

static void paint_text(const Plate *plate, GlyphAtlas *atlas, float top, TextStyle style,
                       const char *text) {
    SCRATCH(scratch);
    Canvas fitted = {.arena = &scratch};
    style.max_width = NOTICE_WIDTH - 2 * NOTICE_MARGIN;
    canvas_text(&fitted, (Point){0, 0}, style, text);
    GlyphList glyphs = glyph_atlas_lay_out(&scratch, atlas, fitted.marks.items[0].text,
                                           style.size * plate->scale, 0);
    for (const Glyph *glyph = glyphs.items; glyph < glyphs.items + glyphs.count; glyph++) {
        Rect from = glyph->source;
        int left = (int)(glyph->place.x + roundf(NOTICE_MARGIN * plate->scale));
        int first_row = (int)(glyph->place.y + roundf(top * plate->scale));
        const uint8_t *row = atlas->coverage + (int)from.y * atlas->width + (int)from.x;
        for (int y = 0; y < (int)from.height; y++, row += atlas->width)
            for (int x = 0; x < (int)from.width; x++)
                tint(plate, left + x, first_row + y, style.color, row[x] / 255.0f);
    }
}

/* Where the share is not known, a short bar swings to and fro. */
static Rect bar_of(float share) {
    const float short_width = NOTICE_WIDTH / 5.0f;
    Rect bar = {0, NOTICE_HEIGHT - BAR_HEIGHT, short_width, BAR_HEIGHT};
    if (isnan(share))
        bar.x = (NOTICE_WIDTH - short_width) * (float)fabs(fmod(clock_seconds(), 2) - 1);
    else
        bar.width = max_float(share * NOTICE_WIDTH, BAR_HEIGHT);
    return bar;
}

static void paint_notice(Presenter *presenter, Notice notice, float scale) {
    SCRATCH(scratch);
    Plate plate = {NULL, (int)lroundf(NOTICE_WIDTH * scale), (int)lroundf(NOTICE_HEIGHT * scale),
                   scale};
    plate.pixels = arena_array(&scratch, Rgba, (size_t)plate.width * (size_t)plate.height);
    paint_box(&plate, (Rect){0, 0, NOTICE_WIDTH, NOTICE_HEIGHT}, THEME_TRACK);
    paint_box(&plate, (Rect){0, 0, NOTICE_WIDTH, NOTICE_HEIGHT - BAR_HEIGHT}, THEME_CONTROL);
    paint_box(&plate, bar_of(notice.share), THEME_ACCENT);
    glyph_atlas_tidy(&presenter->atlas);
    paint_text(&plate, &presenter->atlas, 11, (TextStyle){THEME_TEXT, .size = TEXT_SIZE},
               notice.title);
    paint_text(&plate, &presenter->atlas, 33, (TextStyle){THEME_MUTED, .size = TEXT_SIZE_SMALL},
               notice.remark);
    sheet_set(&presenter->notice, plate.width, plate.height, plate.pixels);
}

void presenter_draw(Presenter *presenter, WindowSize size, Notice notice, int picture_width) {
    Sheet *frame = &presenter->frame;
    pthread_mutex_lock(&presenter->lock);
    if (presenter->is_new) sheet_set(frame, presenter->width, presenter->height, presenter->pixels);
    presenter->is_new = false;
    pthread_mutex_unlock(&presenter->lock);

    if (frame->width < size.pixels_x || frame->height < size.pixels_y) {
        glClearColor(THEME_PANEL.red / 255.0f, THEME_PANEL.green / 255.0f,
                     THEME_PANEL.blue / 255.0f, 1);
        glClear(GL_COLOR_BUFFER_BIT);
    }
    show(presenter, frame, size, 0, 0);
    if (!notice.title) return;

    paint_notice(presenter, notice, size.pixels_per_point);
    int room = picture_width ? clamp_int(picture_width, 0, size.pixels_x) : size.pixels_x;
    int left = clamp_int((room - presenter->notice.width) / 2, 0, room);
    show(presenter, &presenter->notice, size, left, (int)(NOTICE_MARGIN * size.pixels_per_point));
}

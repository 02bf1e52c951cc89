/* PDF through cairo. With all that it links, cairo would slow every start of the viewer, so it is
 * loaded only here. It stays loaded, since it keeps caches of its own. */
#include "view/platform/pdf.h"

#include <cairo-ft.h>
#include <cairo-pdf.h>
#include <dlfcn.h>
#include <string.h>

#include "common/file.h"
#include "common/text_file.h"
#include "common/version.h"
#include "view/canvas/font.h"
#include "view/gpu/embedded.h"

/* clang-format off */
#define EACH_FUNCTION(DO)                                                                          \
    DO(arc) DO(clip) DO(close_path) DO(create) DO(destroy) DO(fill) DO(line_to) DO(new_path)       \
    DO(paint) DO(rectangle) DO(reset_clip) DO(restore) DO(save) DO(scale) DO(stroke) DO(translate) \
    DO(set_line_join) DO(set_line_width) DO(set_source) DO(set_source_rgba) DO(move_to)            \
    DO(set_source_surface) DO(set_font_face) DO(set_font_size) DO(show_text) DO(text_path)         \
    DO(status) DO(status_to_string) DO(font_face_destroy) DO(ft_font_face_create_for_ft_face)      \
    DO(pattern_add_color_stop_rgb) DO(pattern_create_linear) DO(pattern_destroy)                   \
    DO(image_surface_create) DO(image_surface_get_data) DO(image_surface_get_stride)               \
    DO(surface_destroy) DO(surface_finish) DO(surface_mark_dirty) DO(surface_status)               \
    DO(pdf_surface_create_for_stream) DO(pdf_surface_restrict_to_version)                          \
    DO(pdf_surface_set_metadata)
/* clang-format on */

typedef struct {
#define MEMBER(name) __typeof__(cairo_##name) *(name);
    EACH_FUNCTION(MEMBER)
    __typeof__(FT_Init_FreeType) *start_freetype;
    __typeof__(FT_New_Memory_Face) *open_font;
    cairo_t *page;
} Cairo;

static bool find_function(void *library, const char *name, void *function) {
    void *address = dlsym(library, name);
    memcpy(function, &address, sizeof address);
    return address != NULL;
}

static bool load_cairo(Cairo *cairo) {
    void *library = dlopen("libcairo.so.2", RTLD_LAZY);
    if (!library) return false;
    bool has_all = find_function(library, "FT_Init_FreeType", &cairo->start_freetype) &&
                   find_function(library, "FT_New_Memory_Face", &cairo->open_font);
#define FIND(name) has_all &= find_function(library, "cairo_" #name, &cairo->name);
    EACH_FUNCTION(FIND)
    return has_all;
}

/* ---- Marks ---- */

static void use_color(const Cairo *cairo, Rgba color) {
    cairo->set_source_rgba(cairo->page, color.red / 255.0, color.green / 255.0, color.blue / 255.0,
                           color.alpha / 255.0);
}

/* A width of 0 fills it. */
static void finish_path(const Cairo *cairo, Rgba color, float width) {
    use_color(cairo, color);
    if (width > 0) cairo->set_line_width(cairo->page, width);
    (width > 0 ? cairo->stroke : cairo->fill)(cairo->page);
}

static void add_rect(const Cairo *cairo, Rect rect) {
    cairo->rectangle(cairo->page, rect.x, rect.y, rect.width, rect.height);
}

static void draw_path(const Cairo *cairo, const Mark *path) {
    for (size_t n = 0; n < path->point_count; n++)
        cairo->line_to(cairo->page, path->points[n].x, path->points[n].y);
    finish_path(cairo, path->color, path->line_width);
}

static void draw_box(const Cairo *cairo, const Mark *box) {
    Rect rect = rect_padded(box->rect, -box->line_width / 2);
    float radius = min_float(box->radius, min_float(rect.width, rect.height) / 2);
    if (radius <= 0) add_rect(cairo, rect);
    for (int corner = 0; radius > 0 && corner < 4; corner++) {
        Point center = rect_corner(rect_padded(rect, -radius), corner);
        cairo->arc(cairo->page, center.x, center.y, radius, (corner + 2) * PI / 2,
                   (corner + 3) * PI / 2);
    }
    cairo->close_path(cairo->page);
    finish_path(cairo, box->color, box->line_width);
}

static void draw_gradient(const Cairo *cairo, const Mark *bar) {
    cairo_pattern_t *colors =
        cairo->pattern_create_linear(bar->rect.x, 0, bar->rect.x + bar->rect.width, 0);
    for (size_t n = 0; n < bar->stop_count; n++)
        cairo->pattern_add_color_stop_rgb(colors, (double)n / (double)(bar->stop_count - 1),
                                          bar->stops[n].red / 255.0, bar->stops[n].green / 255.0,
                                          bar->stops[n].blue / 255.0);
    cairo->set_source(cairo->page, colors);
    add_rect(cairo, bar->rect);
    cairo->fill(cairo->page);
    cairo->pattern_destroy(colors);
}

static uint32_t premultiplied(Rgba color) {
    uint32_t alpha = color.alpha;
    return alpha << 24 | color.red * alpha / 255 << 16 | color.green * alpha / 255 << 8 |
           color.blue * alpha / 255;
}

static void draw_image(const Cairo *cairo, const Mark *image) {
    int width = image->bitmap.width, height = image->bitmap.height;
    cairo_surface_t *surface = cairo->image_surface_create(CAIRO_FORMAT_ARGB32, width, height);
    uint32_t *rows = (uint32_t *)cairo->image_surface_get_data(surface);
    size_t stride = (size_t)cairo->image_surface_get_stride(surface) / sizeof *rows;
    const Rgba *pixel = image->bitmap.pixels;
    for (int y = 0; rows && y < height; y++)
        for (int x = 0; x < width; x++) rows[y * stride + x] = premultiplied(*pixel++);
    cairo->surface_mark_dirty(surface);
    cairo->save(cairo->page);
    cairo->translate(cairo->page, image->rect.x, image->rect.y);
    cairo->scale(cairo->page, image->rect.width / (float)width, image->rect.height / (float)height);
    cairo->set_source_surface(cairo->page, surface, 0, 0);
    cairo->paint(cairo->page);
    cairo->restore(cairo->page);
    cairo->surface_destroy(surface);
}

static void draw_text(const Cairo *cairo, const Mark *mark) {
    SCRATCH(scratch);
    const char *text = text_decode(&scratch, mark->text, strlen(mark->text));
    FontShares shares = font_shares();
    Point pen = {mark->rect.x, mark->rect.y + shares.baseline * mark->rect.height};
    cairo->set_font_size(cairo->page, shares.em * mark->rect.height);
    if (mark->halo.alpha) {
        cairo->move_to(cairo->page, pen.x, pen.y);
        cairo->text_path(cairo->page, text);
        finish_path(cairo, mark->halo, mark->rect.height / 6);
    }
    use_color(cairo, mark->color);
    cairo->move_to(cairo->page, pen.x, pen.y);
    cairo->show_text(cairo->page, text);
    cairo->new_path(cairo->page);
}

static void draw_mark(const Cairo *cairo, const Mark *mark) {
    switch (mark->kind) {
    case MARK_PATH: draw_path(cairo, mark); break;
    case MARK_BOX: draw_box(cairo, mark); break;
    case MARK_GRADIENT: draw_gradient(cairo, mark); break;
    case MARK_IMAGE: draw_image(cairo, mark); break;
    case MARK_TEXT: draw_text(cairo, mark); break;
    case MARK_CLIP:
        cairo->reset_clip(cairo->page);
        add_rect(cairo, mark->rect);
        cairo->clip(cairo->page);
        break;
    case MARK_TRIANGLES: break;
    }
}

/* ---- The file ---- */

typedef struct {
    Arena *arena;
    char *data;
    size_t size, capacity;
} Stream;

static cairo_status_t stream_append(void *closure, const unsigned char *data, unsigned size) {
    Stream *stream = closure;
    if (stream->size + size > stream->capacity) {
        stream->capacity = 2 * (stream->size + size);
        stream->data = arena_resize(stream->arena, stream->data, stream->capacity, 1);
    }
    memcpy(stream->data + stream->size, data, size);
    stream->size += size;
    return CAIRO_STATUS_SUCCESS;
}

/* It goes just before the last keyword, "startxref", where it moves nothing that has an offset. */
static void stream_add_comment(Stream *stream, const char *comment) {
    const char *keyword = "startxref";
    size_t at = stream->size - strlen(keyword);
    while (at > 0 && memcmp(stream->data + at, keyword, strlen(keyword)) != 0) at--;
    const char *end = text_format(stream->arena, "%%%s\n%.*s", comment, (int)(stream->size - at),
                                  stream->data + at);
    stream->size = at;
    stream_append(stream, (const unsigned char *)end, (unsigned)strlen(end));
}

/* cairo's caches may use the font to the end of the program, so it is never closed. */
static bool use_font(const Cairo *cairo) {
    const EmbeddedFile *file = embedded_find("font.ttf");
    FT_Library freetype;
    FT_Face font;
    if (cairo->start_freetype(&freetype) ||
        cairo->open_font(freetype, file->data, (FT_Long)file->size, 0, &font))
        return false;
    cairo_font_face_t *face = cairo->ft_font_face_create_for_ft_face(font, FT_LOAD_NO_HINTING);
    cairo->set_font_face(cairo->page, face);
    cairo->font_face_destroy(face);
    return true;
}

static cairo_status_t draw(Cairo *cairo, const Drawing *drawing, Stream *stream) {
    double scale = drawing->mm_per_point * 72 / 25.4;
    cairo_surface_t *surface = cairo->pdf_surface_create_for_stream(
        stream_append, stream, scale * drawing->size.x, scale * drawing->size.y);
    cairo->pdf_surface_restrict_to_version(surface, CAIRO_PDF_VERSION_1_4);
    cairo->pdf_surface_set_metadata(surface, CAIRO_PDF_METADATA_CREATOR, "Sulcus " SULCUS_VERSION);
    cairo->pdf_surface_set_metadata(
        surface, CAIRO_PDF_METADATA_SUBJECT,
        text_decode(stream->arena, drawing->caption, strlen(drawing->caption)));
    cairo->page = cairo->create(surface);
    cairo->scale(cairo->page, scale, scale);
    cairo->set_line_join(cairo->page, CAIRO_LINE_JOIN_ROUND);
    bool has_font = use_font(cairo);
    for (size_t n = 0; has_font && n < drawing->canvas->marks.count; n++)
        draw_mark(cairo, &drawing->canvas->marks.items[n]);
    cairo_status_t status = has_font ? cairo->status(cairo->page) : CAIRO_STATUS_FREETYPE_ERROR;
    cairo->destroy(cairo->page);
    cairo->surface_finish(surface);
    if (!status) status = cairo->surface_status(surface);
    cairo->surface_destroy(surface);
    return status;
}

bool pdf_save(const char *path, const Drawing *drawing, Error *error) {
    SCRATCH(scratch);
    Cairo cairo;
    Stream stream = {&scratch};
    if (!load_cairo(&cairo))
        return fail(error, "%s: PDF needs the library cairo; install libcairo2, or write .svg",
                    path);
    cairo_status_t status = draw(&cairo, drawing, &stream);
    if (status) return fail(error, "%s: %s; write .svg", path, cairo.status_to_string(status));
    stream_add_comment(&stream, drawing->comment);
    return file_write(path, stream.data, stream.size, error);
}

/* Marks become triangles, in pixels. Boxes and text start on whole pixels, so that they are crisp,
 * and the edge of a line or a shape fades out across one pixel. */
#include "view/canvas/painter.h"

#include "shaders/canvas/overlay.h"
#include "view/canvas/font.h"
#include "view/gpu/frame.h"

enum { CIRCLE_SIDES = 32 };

struct Painter {
    Arena *arena;
    Programs *programs;
    GlyphAtlas atlas;
    GLuint vertex_array, buffer, glyphs, bitmap;
};

/* The triangles that wait to be drawn with one texture and one clip. */
typedef struct {
    Painter *painter;
    Program program;
    Tile tile;
    Arena *arena;
    LIST(CanvasVertex) vertices;
} Batch;

Painter *painter_create(Arena *arena) {
    Painter *painter = arena_new(arena, Painter);
    *painter = (Painter){arena, programs_create(arena, NULL), glyph_atlas_make(arena),
                         gpu_vertex_array(arena)};
    glBindVertexArray(painter->vertex_array);
    painter->buffer = gpu_buffer(arena, GL_ARRAY_BUFFER, NULL, 0);
    gpu_attribute(ATTRIBUTE_PLACES, 4, sizeof(CanvasVertex), 0);
    gpu_attribute_bytes(ATTRIBUTE_TINT, 4, GL_UNSIGNED_BYTE, sizeof(CanvasVertex),
                        offsetof(CanvasVertex, color));
    return painter;
}

/* ---- Shapes ---- */

/* It looks up the atlas's covered texel. */
static CanvasVertex plain(Point at, Rgba color) {
    return (CanvasVertex){at, {0.5f, 0.5f}, color};
}

/* The corners run round it. */
static void add_quad(Batch *batch, const CanvasVertex corners[4]) {
    static const int order[] = {0, 1, 2, 0, 2, 3};
    for (size_t i = 0; i < COUNT_OF(order); i++)
        list_push(batch->arena, &batch->vertices, corners[order[i]]);
}

static void add_rect(Batch *batch, Rect rect, Rect source, Rgba left, Rgba right) {
    CanvasVertex corners[4];
    for (int i = 0; i < 4; i++)
        corners[i] =
            (CanvasVertex){rect_corner(rect, i), rect_corner(source, i), i % 3 ? right : left};
    add_quad(batch, corners);
}

static Point normal_between(Point from, Point to) {
    Point along = point_towards(from, to);
    return (Point){along.y, -along.x};
}

/* The step from a point of the path that leads one pixel outwards from both of its segments. */
static Point miter_at(const Mark *path, size_t at) {
    const float most_stretch = 100;
    size_t last = path->point_count - 1;
    const Point *points = path->points;
    Point before = normal_between(points[at ? at - 1 : last], points[at]);
    Point after = normal_between(points[at], points[at < last ? at + 1 : 0]);
    if (!path->is_closed && (at == 0 || at == last)) return at ? before : after;
    Point mean = point_halfway(before, after);
    return point_scale(mean, min_float(1 / point_dot(mean, mean), most_stretch));
}

/* A ribbon along the path between two distances from it, with a colour at each. */
static void add_band(Batch *batch, const Mark *path, float from, Rgba first, float to,
                     Rgba second) {
    for (size_t at = 0; at + !path->is_closed < path->point_count; at++) {
        size_t next = (at + 1) % path->point_count;
        Point a = path->points[at], b = path->points[next];
        Point out_of_a = miter_at(path, at), out_of_b = miter_at(path, next);
        add_quad(batch, (CanvasVertex[]){plain(point_step(b, out_of_b, from), first),
                                         plain(point_step(a, out_of_a, from), first),
                                         plain(point_step(a, out_of_a, to), second),
                                         plain(point_step(b, out_of_b, to), second)});
    }
}

/* No line can be drawn thinner than a pixel, so a thinner one is made fainter. */
static void add_stroke(Batch *batch, const Mark *path) {
    Rgba color = rgba_faded(path->color, min_float(path->line_width, 1));
    float solid = max_float(path->line_width - 1, 0) / 2;
    if (solid > 0) add_band(batch, path, solid, color, -solid, color);
    add_band(batch, path, solid, color, solid + 1, rgba_faded(color, 0));
    add_band(batch, path, -solid, color, -solid - 1, rgba_faded(color, 0));
}

/* Of a convex path that runs clockwise. */
static void add_fill(Batch *batch, const Mark *path) {
    for (size_t last = 2; last < path->point_count; last++)
        for (size_t corner = 0; corner < 3; corner++) {
            size_t at = corner ? last + corner - 2 : 0;
            list_push(batch->arena, &batch->vertices,
                      plain(point_step(path->points[at], miter_at(path, at), -0.5f), path->color));
        }
    add_band(batch, path, -0.5f, path->color, 0.5f, rgba_faded(path->color, 0));
}

static Point around_circle(int step, int step_count, float radius) {
    return point_turned((Point){radius, 0}, -2 * (float)PI * (float)step / (float)step_count);
}

static void add_box(Batch *batch, Mark box) {
    enum { ARC = CIRCLE_SIDES / 4 };
    Point points[4 * (ARC + 1)];
    bool is_circle = box.rect.width == 2 * box.radius && box.rect.height == 2 * box.radius;
    Rect rect = rect_padded(rect_rounded(box.rect), -box.line_width / 2);
    float radius = clamp_float(min_float(rect.width, rect.height) / 2 - 1, 0, box.radius);
    for (int step = 0; is_circle && step < CIRCLE_SIDES; step++)
        points[box.point_count++] =
            point_add(rect_center(box.rect), around_circle(step, CIRCLE_SIDES, box.radius));
    for (int corner = 0; !is_circle && corner < 4; corner++)
        for (int step = 0; step <= (radius > 0 ? ARC : 0); step++)
            points[box.point_count++] =
                point_add(rect_corner(rect_padded(rect, -radius), corner),
                          around_circle((corner + 2) * ARC + step, CIRCLE_SIDES, radius));
    box.points = points;
    (box.line_width > 0 ? add_stroke : add_fill)(batch, &box);
}

static void add_glyphs(Batch *batch, const Mark *text, Rgba color, float halo) {
    GlyphList glyphs = glyph_atlas_lay_out(batch->arena, &batch->painter->atlas, text->text,
                                           text->rect.height, halo);
    for (size_t i = 0; i < glyphs.count; i++) {
        Rect place = glyphs.items[i].place;
        place.x += roundf(text->rect.x);
        place.y += roundf(text->rect.y);
        add_rect(batch, place, glyphs.items[i].source, color, color);
    }
}

static void add_text(Batch *batch, const Mark *text) {
    Rgba halo = text->halo;
    if (halo.alpha)
        add_glyphs(batch, text, (Rgba){halo.red, halo.green, halo.blue, UINT8_MAX},
                   (float)halo.alpha / UINT8_MAX);
    add_glyphs(batch, text, text->color, 0);
}

/* ---- Drawing ---- */

/* With the glyphs, if the bitmap has no pixels. */
static void flush(Batch *batch, Bitmap bitmap) {
    Painter *painter = batch->painter;
    GlyphAtlas *atlas = &painter->atlas;
    if (batch->vertices.count == 0) return;
    GLuint *texture = bitmap.pixels ? &painter->bitmap : &painter->glyphs;
    if (!bitmap.pixels && atlas->has_changed) {
        bitmap = (Bitmap){atlas->coverage, atlas->width, atlas->height};
        atlas->has_changed = false;
    }
    TextureSpec spec = {
        {bitmap.width, bitmap.height}, bitmap.has_colors ? GL_RGBA8 : GL_R8, true, bitmap.pixels};
    if (bitmap.pixels) gpu_texture_set(painter->arena, texture, spec);
    program_set_texture(&batch->program, "source", GL_TEXTURE_2D, *texture);
    program_set_int(&batch->program, "is_image", bitmap.has_colors);
    gpu_buffer_set(painter->arena, &painter->buffer, GL_ARRAY_BUFFER, batch->vertices.items,
                   batch->vertices.count * sizeof(CanvasVertex));
    glDrawArrays(GL_TRIANGLES, 0, (GLsizei)batch->vertices.count);
    batch->vertices.count = 0;
}

static void clip_to(Tile tile, Rect clip) {
    int left = (int)clamp_float(clip.x - tile.x, 0, tile.width);
    int top = (int)clamp_float(clip.y - tile.y, 0, tile.height);
    int right = (int)clamp_float(clip.x + clip.width - tile.x, left, tile.width);
    int bottom = (int)clamp_float(clip.y + clip.height - tile.y, top, tile.height);
    glScissor(left, tile.height - bottom, right - left, bottom - top);
}

/* Its pieces meet on whole pixels. */
static void add_gradient(Batch *batch, const Mark *mark) {
    Rect piece = mark->rect;
    piece.width /= (float)(mark->stop_count - 1);
    for (size_t n = 0; n + 1 < mark->stop_count; n++) {
        Rect whole = rect_rounded(piece);
        piece.x += piece.width;
        add_rect(batch, whole, (Rect){0.5f, 0.5f}, mark->stops[n], mark->stops[n + 1]);
    }
}

/* The mark is in pixels, but for its vertices. */
static void add_mark(Batch *batch, Mark mark, float scale) {
    Rect whole = rect_rounded(mark.rect), bitmap = {0, 0, mark.bitmap.width, mark.bitmap.height};
    if (mark.bitmap.pixels || mark.kind == MARK_CLIP) flush(batch, (Bitmap){0});
    switch (mark.kind) {
    case MARK_PATH: add_stroke(batch, &mark); break;
    case MARK_BOX: add_box(batch, mark); break;
    case MARK_GRADIENT: add_gradient(batch, &mark); break;
    case MARK_IMAGE: add_rect(batch, whole, bitmap, mark.color, mark.color); break;
    case MARK_TEXT: add_text(batch, &mark); break;
    case MARK_CLIP: clip_to(batch->tile, whole); break;
    case MARK_TRIANGLES:
        for (size_t i = 0; i < mark.vertex_count; i++) {
            CanvasVertex vertex = mark.vertices[i];
            vertex.at = point_scale(vertex.at, scale);
            list_push(batch->arena, &batch->vertices, vertex);
        }
    }
    if (mark.bitmap.pixels) flush(batch, mark.bitmap);
}

bool painter_draw(Painter *painter, const Canvas *canvas, float pixels_per_point, Tile tile,
                  Error *error) {
    SCRATCH(scratch);
    Batch batch = {painter, .tile = tile, .arena = &scratch};
    if (canvas->marks.count == 0) return true;
    if (!program_use(painter->programs, (ProgramSpec){"overlay.vert", "overlay.frag"},
                     &batch.program, error))
        return false;
    program_set_vec2(&batch.program, "tile_corner", tile.x, tile.y);
    program_set_vec2(&batch.program, "tile_size", tile.width, tile.height);
    glyph_atlas_tidy(&painter->atlas);

    frame_reset_state();
    glViewport(0, 0, tile.width, tile.height);
    glScissor(0, 0, tile.width, tile.height);
    glEnable(GL_SCISSOR_TEST);
    glEnable(GL_BLEND);
    glBlendFunc(GL_ONE, GL_ONE_MINUS_SRC_ALPHA);
    glBindVertexArray(painter->vertex_array);
    Canvas in_pixels = {.arena = &scratch};
    canvas_place(&in_pixels, canvas, (Point){0, 0}, pixels_per_point);
    for (size_t i = 0; i < in_pixels.marks.count; i++)
        add_mark(&batch, in_pixels.marks.items[i], pixels_per_point);
    flush(&batch, (Bitmap){0});
    frame_reset_state();
    return true;
}

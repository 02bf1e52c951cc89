/* Fibres as ribbons that face the eye, with the depth-dependent halos of Everts et al. 2009, as
 * Svetachov 2010 uses them; or their ends as dots. shaders/fiber.frag has the halos.
 *
 * The ribbons are one plain triangle strip, built when the selection or the level of detail
 * changes: geometry shaders and instancing are slow in software renderers. */
#include "view/render/fiber_ribbons.h"
#include "view/render/passes.h"

/* In pixels of a picture whose shorter side is 1000. */
static const float INK_LINE_PIXELS = 0.9f, INK_HALO_PIXELS = 2.1f;
static const float COLOR_LINE_PIXELS = 1.5f, COLOR_HALO_PIXELS = 0.9f;
static const float DOT_PIXELS = 7;

/* In samples: how far a line may stray, and the least width at which it does not fall apart. */
static const float FULL_TOLERANCE = 0.6f, DRAG_TOLERANCE = 3;
static const float FULL_LEAST_WIDTH = 1, DRAG_LEAST_WIDTH = 1.4f;

/* While dragging, the fibres may cost a little less than the rest of the picture. A point with a
 * halo costs more. */
enum { DRAG_SAMPLES_PER_POINT = 32, DRAG_SAMPLES_PER_HALO_POINT = 48, DRAG_LEAST_POINTS = 4000 };

/* All that a batch's vertices depend on. */
typedef struct {
    unsigned version;
    FiberDetail detail;
    int has_outlines, shown_sides;
    float taper_mm, inflate;
} Recipe;

typedef struct {
    Recipe recipe;
    GLuint vertex_array, buffer;
    GLsizei count;
} Batch;

typedef struct {
    Batch full, drag, dots;
} FiberPass;

/* Binds the batch; true if it must be filled anew. */
static bool batch_is_stale(Batch *batch, Arena *arena, Recipe recipe) {
    if (!batch->vertex_array) {
        batch->vertex_array = gpu_vertex_array(arena);
        glBindVertexArray(batch->vertex_array);
        batch->buffer = gpu_buffer(arena, GL_ARRAY_BUFFER, NULL, 0);
        gpu_attribute(ATTRIBUTE_POSITION, 3, sizeof(FiberVertex), offsetof(FiberVertex, position));
        /* As whole numbers, since in OpenGL 3.3 no normalised signed byte is exactly 0. */
        glEnableVertexAttribArray(ATTRIBUTE_TANGENT);
        glVertexAttribPointer(ATTRIBUTE_TANGENT, 4, GL_BYTE, GL_FALSE, sizeof(FiberVertex),
                              (void *)offsetof(FiberVertex, tangent));
        gpu_attribute_bytes(ATTRIBUTE_FIBER_COLOR, 4, GL_UNSIGNED_BYTE, sizeof(FiberVertex),
                            offsetof(FiberVertex, color));
    }
    glBindVertexArray(batch->vertex_array);
    Recipe old = batch->recipe;
    batch->recipe = recipe;
    return old.version != recipe.version || old.detail.tolerance != recipe.detail.tolerance ||
           old.detail.most_points != recipe.detail.most_points ||
           old.has_outlines != recipe.has_outlines || old.shown_sides != recipe.shown_sides ||
           old.taper_mm != recipe.taper_mm || old.inflate != recipe.inflate;
}

static void batch_fill(Batch *batch, Arena *arena, FiberVertices vertices) {
    gpu_buffer_set(arena, &batch->buffer, GL_ARRAY_BUFFER, vertices.items,
                   vertices.count * sizeof(FiberVertex));
    batch->count = (GLsizei)vertices.count;
}

static float line_samples(const Frame *frame) {
    const Settings *settings = &frame->scene->settings;
    float pixels = settings->style == STYLE_INK ? INK_LINE_PIXELS : COLOR_LINE_PIXELS;
    return max_float(pixels * settings->fiber_width * frame->line_scale,
                     frame->is_drag ? DRAG_LEAST_WIDTH : FULL_LEAST_WIDTH);
}

/* While dragging, colour alone must part the fibres: their halos would be mere specks. */
static float halo_samples(const Frame *frame) {
    const Settings *settings = &frame->scene->settings;
    float pixels = settings->style == STYLE_INK ? INK_HALO_PIXELS
                   : frame->is_drag             ? 0
                                                : COLOR_HALO_PIXELS;
    return pixels * settings->fiber_halo * frame->line_scale;
}

/* The tolerance moves in powers of two, so that zooming seldom rebuilds the ribbons. */
static FiberDetail detail_for(const Frame *frame) {
    float samples = frame->is_drag ? DRAG_TOLERANCE : FULL_TOLERANCE;
    float steps = samples * frame->camera.mm_per_pixel / STREAMLINE_ERROR_STEP_MM;
    float points = (float)frame->camera.width * (float)frame->camera.height /
                   (halo_samples(frame) > 0 ? DRAG_SAMPLES_PER_HALO_POINT : DRAG_SAMPLES_PER_POINT);
    return (FiberDetail){(int)clamp_float(exp2f(roundf(log2f(steps))), 0, 128),
                         frame->is_drag ? (size_t)max_float(points, DRAG_LEAST_POINTS) : 0};
}

static bool use_program(Frame *frame, ProgramSpec spec, bool has_halo, Program *program,
                        Error *error) {
    SCRATCH(scratch);
    const Settings *settings = &frame->scene->settings;
    spec.macros = text_format(&scratch, "INK=%d BY_TRACT=%d HALO=%d", settings->style == STYLE_INK,
                              settings->fiber_color == FIBER_COLOR_TRACT, has_halo);
    return program_use(frame->programs, spec, program, error);
}

static bool draw_ribbons(FiberPass *pass, Frame *frame, Error *error) {
    SCRATCH(scratch);
    const Scene *scene = frame->scene;
    const Settings *settings = &scene->settings;
    FiberDetail detail = detail_for(frame);
    Batch *batch = frame->is_drag ? &pass->drag : &pass->full;
    Recipe recipe = {scene->fibers->version, detail, settings->fiber_zone_outlines,
                     .taper_mm = settings->fiber_taper};
    if (batch_is_stale(batch, frame->arena, recipe))
        batch_fill(batch, frame->arena, fiber_ribbons(&scratch, scene, detail));

    Program program;
    float line = line_samples(frame), halo = halo_samples(frame);
    if (!use_program(frame, (ProgramSpec){"fiber.vert", "fiber.frag"}, halo > 0, &program, error))
        return false;
    program_set_float(&program, "half_width", line / 2 + halo);
    program_set_float(&program, "line_share", line / (line + 2 * halo));
    program_set_float(&program, "halo_depth", settings->fiber_halo_depth);
    glDrawArrays(GL_TRIANGLE_STRIP, 0, batch->count);
    return true;
}

static bool draw_dots(FiberPass *pass, Frame *frame, Error *error) {
    SCRATCH(scratch);
    const Scene *scene = frame->scene;
    int sides = scene->hemisphere[SIDE_LEFT].is_shown + 2 * scene->hemisphere[SIDE_RIGHT].is_shown;
    Recipe recipe = {scene->fibers->version, .shown_sides = sides,
                     .inflate = scene->settings.inflate};
    if (batch_is_stale(&pass->dots, frame->arena, recipe))
        batch_fill(&pass->dots, frame->arena, fiber_dots(&scratch, scene));

    Program program;
    if (!use_program(frame, (ProgramSpec){"fiber_dot.vert", "fiber_dot.frag"}, false, &program,
                     error))
        return false;
    program_set_float(
        &program, "diameter",
        gpu_point_size(max_float(DOT_PIXELS * scene->settings.fiber_width * frame->line_scale, 2)));

    glDrawArrays(GL_POINTS, 0, pass->dots.count);

    return true;
}

static bool draw(void *state, Frame *frame, Error *error) {
    const Scene *scene = frame->scene;
    bool has_dots = scene->fibers->ends.count > 0;
    bool has_ribbons = fibers_have_zones_in_view(scene);
    if (!has_dots && !has_ribbons) return true;
    frame_begin_layer(frame, LAYER_FIBERS);
    glDisable(GL_CULL_FACE);
    return (!has_ribbons || draw_ribbons(state, frame, error)) &&
           (!has_dots || draw_dots(state, frame, error));
}

const Pass fiber_pass = {sizeof(FiberPass), draw};

/* Fibres as ribbons that face the eye, with the depth-dependent halos of Everts et al. 2009, as
 * Svetachov 2010 uses them; or their ends as dots. fiber.frag has the halos.
 *
 * The ribbons are one plain triangle strip, built when the selection or the level of detail
 * changes: geometry shaders and instancing are slow in software renderers. */
#include "shaders/layers/fibers/fibers.h"
#include "view/layers/fibers/fibers.h"

/* ---- Vertices ---- */

typedef struct {
    Vec3 position;
    int8_t tangent[3];
    int8_t offset; /* to the line's left or right, where FIBER_UNIT is its full width */
    Color color;
    uint8_t tone; /* varies from fibre to fibre, from 1 up; 0 for a zone's outline */
} FiberVertex;

typedef LIST(FiberVertex) FiberVertices;

static const float SHORTEST_TAPER_MM = 0.01f;

typedef struct {
    Arena *arena;
    FiberVertices vertices;
    FiberVertex pattern; /* the colour of the line in hand */
    float taper_mm;
} Strip;

static FiberVertex vertex_at(FiberVertex pattern, Vec3 position, Vec3 tangent) {
    pattern.position = position;
    for (int axis = 0; axis < 3; axis++)
        pattern.tangent[axis] =
            (int8_t)clamp_float(FIBER_UNIT * tangent.raw[axis], -FIBER_UNIT, FIBER_UNIT);
    return pattern;
}

/* Two vertices across the line, or at a tip, twice the same. */
static void add_rung(Strip *strip, Vec3 position, Vec3 tangent, float width) {
    FiberVertex vertex = vertex_at(strip->pattern, position, tangent);
    vertex.offset = (int8_t)(FIBER_UNIT * clamp_float(width, 0, 1));
    list_push(strip->arena, &strip->vertices, vertex);
    vertex.offset = (int8_t)-vertex.offset;
    list_push(strip->arena, &strip->vertices, vertex);
}

static void add_line(void *context, Polyline line) {
    Strip *strip = context;
    const Vec3 *points = line.points;
    size_t last = line.count - 1;
    float total_mm = 0, along_mm = 0;
    for (size_t i = 0; i < last; i++) total_mm += vec3_distance(points[i], points[i + 1]);
    float taper_mm = clamp_float(strip->taper_mm, SHORTEST_TAPER_MM, total_mm / 3);

    Vec3 before = vec3_of(0, 0, 0);
    for (size_t i = 0; i < last; i++) {
        float length_mm = vec3_distance(points[i], points[i + 1]);
        Vec3 after = vec3_unit(vec3_sub(points[i + 1], points[i]));
        add_rung(strip, points[i], vec3_unit(vec3_add(before, after)),
                 min_float(along_mm, total_mm - along_mm) / taper_mm);

        /* Where a taper ends within this segment, the width needs a rung of its own. */
        const float knots_mm[] = {taper_mm - along_mm, total_mm - taper_mm - along_mm};
        for (int k = 0; k < 2; k++)
            if (knots_mm[k] > 0 && knots_mm[k] < length_mm)
                add_rung(strip, vec3_step(points[i], after, knots_mm[k]), after, 1);
        along_mm += length_mm;
        before = after;
    }
    add_rung(strip, points[last], before, 0);
}

static FiberVertex pattern_of(const Fibers *fibers, Fiber fiber) {
    uint8_t tone = (uint8_t)(fiber.streamline * 2654435769u >> 24 | 1);
    return (FiberVertex){.color = fibers->names.items[fiber.name].color, .tone = tone};
}

/* One triangle strip for all fibres and outlines. Each line narrows to a point at both ends, so
 * the triangles that join it to the next have no area. */
static FiberVertices fiber_ribbons(Arena *arena, const Fibers *fibers, FiberDetail detail) {
    SCRATCH(scratch);
    const FiberSettings *settings = fibers->settings;
    Strip strip = {arena};
    LineSink sink = {add_line, &strip};
    for (int z = 0; settings->fiber_zone_outlines && z < fibers->zone_count; z++)
        fiber_lines_outline(&fibers->zones[z], sink);
    if (!fibers->are_shown) return strip.vertices;

    /* In a coarse picture, a tapered end would fall apart into dots. */
    strip.taper_mm = detail.most_points ? 0 : settings->fiber_taper;
    FiberList thinned = fiber_lines_thin(&scratch, fibers, detail);
    for (size_t i = 0; i < thinned.count; i++) {
        strip.pattern = pattern_of(fibers, thinned.items[i]);
        fiber_lines_trace(fibers, thinned.items[i], detail.tolerance, sink);
    }
    return strip.vertices;
}

/* One point for each end on the cortex. */
static FiberVertices fiber_dots(Arena *arena, const Fibers *fibers) {
    FiberVertices dots = {0};
    for (size_t i = 0; i < fibers->ends.count; i++) {
        const FiberEnd *end = &fibers->ends.items[i];
        Vec3 position;
        if (fiber_end_position(fibers, end, &position))
            list_push(arena, &dots,
                      vertex_at(pattern_of(fibers, end->fiber), position, end->direction));
    }
    return dots;
}

/* ---- Drawing ---- */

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

typedef struct FiberPass {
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

static float line_samples(const Fibers *fibers, const Frame *frame) {
    const FiberSettings *settings = fibers->settings;
    float pixels = !frame->plan->medium.has_colors ? INK_LINE_PIXELS : COLOR_LINE_PIXELS;
    return max_float(pixels * settings->fiber_width * frame->line_scale,
                     frame->is_drag ? DRAG_LEAST_WIDTH : FULL_LEAST_WIDTH);
}

/* While dragging, colour alone must part the fibres: their halos would be mere specks. */
static float halo_samples(const Fibers *fibers, const Frame *frame) {
    const FiberSettings *settings = fibers->settings;
    float pixels = !frame->plan->medium.has_colors ? INK_HALO_PIXELS
                   : frame->is_drag                ? 0
                                                   : COLOR_HALO_PIXELS;
    return pixels * settings->fiber_halo * frame->line_scale;
}

/* The tolerance moves in powers of two, so that zooming seldom rebuilds the ribbons. */
static FiberDetail detail_for(const Fibers *fibers, const Frame *frame) {
    float samples = frame->is_drag ? DRAG_TOLERANCE : FULL_TOLERANCE;
    float steps = samples * frame->camera.mm_per_pixel / STREAMLINE_ERROR_STEP_MM;
    float points =
        (float)frame->camera.width * (float)frame->camera.height /
        (halo_samples(fibers, frame) > 0 ? DRAG_SAMPLES_PER_HALO_POINT : DRAG_SAMPLES_PER_POINT);
    return (FiberDetail){(int)clamp_float(exp2f(roundf(log2f(steps))), 0, 128),
                         frame->is_drag ? (size_t)max_float(points, DRAG_LEAST_POINTS) : 0};
}

static bool use_program(const Fibers *fibers, Frame *frame, ProgramSpec spec, bool has_halo,
                        Program *program, Error *error) {
    SCRATCH(scratch);
    const FiberSettings *settings = fibers->settings;
    spec.macros =
        text_format(&scratch, "INK=%d BY_TRACT=%d HALO=%d", !frame->plan->medium.has_colors,
                    settings->fiber_color == FIBER_COLOR_TRACT, has_halo);
    return program_use(frame->programs, spec, program, error);
}

static bool draw_ribbons(const Fibers *fibers, Frame *frame, Error *error) {
    SCRATCH(scratch);
    const FiberSettings *settings = fibers->settings;
    FiberDetail detail = detail_for(fibers, frame);
    Batch *batch = frame->is_drag ? &fibers->pass->drag : &fibers->pass->full;
    Recipe recipe = {fibers->version, detail, settings->fiber_zone_outlines,
                     .taper_mm = settings->fiber_taper};
    if (batch_is_stale(batch, frame->arena, recipe))
        batch_fill(batch, frame->arena, fiber_ribbons(&scratch, fibers, detail));

    Program program;
    float line = line_samples(fibers, frame), halo = halo_samples(fibers, frame);
    if (!use_program(fibers, frame, (ProgramSpec){"fiber.vert", "fiber.frag"}, halo > 0, &program,
                     error))
        return false;
    program_set_float(&program, "half_width", line / 2 + halo);
    program_set_float(&program, "line_share", line / (line + 2 * halo));
    program_set_float(&program, "halo_depth", settings->fiber_halo_depth);
    glDrawArrays(GL_TRIANGLE_STRIP, 0, batch->count);
    return true;
}

static bool draw_dots(const Fibers *fibers, Frame *frame, Error *error) {
    SCRATCH(scratch);
    int sides = frame->plan->shows_cortex[SIDE_LEFT] + 2 * frame->plan->shows_cortex[SIDE_RIGHT];
    Recipe recipe = {fibers->version, .shown_sides = sides,
                     .inflate = frame->plan->morph + frame->plan->flatten};
    if (batch_is_stale(&fibers->pass->dots, frame->arena, recipe))
        batch_fill(&fibers->pass->dots, frame->arena, fiber_dots(&scratch, fibers));

    Program program;
    if (!use_program(fibers, frame, (ProgramSpec){"fiber_dot.vert", "fiber_dot.frag"}, false,
                     &program, error))
        return false;
    program_set_float(&program, "diameter",
                      gpu_point_size(max_float(
                          DOT_PIXELS * fibers->settings->fiber_width * frame->line_scale, 2)));
    glDrawArrays(GL_POINTS, 0, fibers->pass->dots.count);
    return true;
}

bool fibers_draw(void *state, Frame *frame, Error *error) {
    Fibers *fibers = state;
    bool has_dots = fibers->ends.count > 0;
    if (!has_dots && !fibers->has_zones_in_view) return true;
    if (!fibers->pass) fibers->pass = arena_new(frame->arena, FiberPass);
    frame_begin_cel(frame, (CelSpec){CEL_LINES, .opacity = 1});
    glDisable(GL_CULL_FACE);
    return (!fibers->has_zones_in_view || draw_ribbons(fibers, frame, error)) &&
           (!has_dots || draw_dots(fibers, frame, error));
}

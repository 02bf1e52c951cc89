/* The last pass: one ray march through all volumes, put together with the cels in depth order and
 * laid over the background. Tiles whose rays meet no volume run a shader without the march. The
 * anatomy's opaque iso-surface is marched apart, and takes the cortex's place in every style. */
#include "view/layers/volumes/ray_spans.h"
#include "view/layers/volumes/volumes.h"

/* ---- Marching ---- */

/* What a pass keeps from frame to frame. */
typedef struct {
    VolumeTextures volumes;
    GLuint spans;
} MarchTextures;

/* One frame's march. */
typedef struct {
    const Frame *frame;
    MarchTextures *textures;
    VolumeSet volumes;
    RaySpans spans;
} March;

static March march_plan(Arena *arena, const Frame *frame, MarchTextures *textures,
                        VolumeSet volumes) {
    RaySpans spans = ray_spans_find(arena, frame, &volumes);
    TextureSpec spec = {{2 * spans.columns, spans.rows}, GL_RGBA32F, .data = spans.tiles};
    if (spans.used.width > 0) gpu_texture_set(frame->arena, &textures->spans, spec);
    return (March){frame, textures, volumes, spans};
}

/* Uses a fragment shader, with the march's macros and these, and hands it the spans and the
 * volumes. */
static bool march_use_program(const March *march, const char *shader, const char *macros,
                              Program *program, Error *error) {
    SCRATCH(scratch);
    const Frame *frame = march->frame;
    TextBuilder all = {.arena = &scratch};
    text_append(&all, "%s FOLLOWS_PLANE=%d INK=%d", macros, march->spans.follows_plane,
                !frame->plan->medium.has_colors);
    volume_macros(&all, frame, &march->volumes);
    if (!program_use(frame->programs, (ProgramSpec){"screen.vert", shader, all.text}, program,
                     error) ||
        !volume_textures_bind(&march->textures->volumes, frame, &march->volumes, program, error))
        return false;
    program_set_texture(program, "tile_spans", GL_TEXTURE_2D, march->textures->spans);
    program_set_float(program, "tiles_per_sample", 1.0f / march->spans.tile_size);
    program_set_float(program, "step_mm", march->spans.step_mm);
    return true;
}

static bool is_tile_used(const RaySpans *spans, int column, int row) {
    return spans->tiles[(size_t)row * (size_t)spans->columns + (size_t)column].is_used > 0;
}

/* Whether a row of tiles is used in the same columns as the one below it. */
static bool repeats_row(const RaySpans *spans, int row) {
    for (int column = 0; column < spans->columns; column++)
        if (is_tile_used(spans, column, row) != is_tile_used(spans, column, row - 1)) return false;
    return true;
}

/* Each run of tiles is scissored out of one large triangle: along the diagonal of a thin quad, most
 * blocks of pixels would be shaded twice. */
static void draw_tiles(const March *march, SampleRect within, bool is_used, int coarseness) {
    const RaySpans *spans = &march->spans;
    int size = spans->tile_size, pixels = size / coarseness;
    int right = clamp_int((within.x + within.width + size - 1) / size, 0, spans->columns);
    int top = clamp_int((within.y + within.height + size - 1) / size, 0, spans->rows);
    glEnable(GL_SCISSOR_TEST);
    for (int row = clamp_int(within.y / size, 0, top), end; row < top; row = end) {
        for (end = row + 1; end < top && repeats_row(spans, end);) end++;
        for (int column = clamp_int(within.x / size, 0, right); column < right; column++) {
            int first = column;
            while (column < right && is_tile_used(spans, column, row) == is_used) column++;
            if (column == first) continue;
            glScissor(first * pixels, row * pixels, (column - first) * pixels,
                      (end - row) * pixels);
            frame_draw_screen(march->frame);
        }
    }
    glDisable(GL_SCISSOR_TEST);
}

/* Runs the program in use on the tiles whose rays may meet a volume. `coarseness` is the number of
 * samples along a pixel of the target. */
static void march_draw(const March *march, int coarseness) {
    SampleRect tile = march->frame->tile;
    draw_tiles(march, (SampleRect){0, 0, tile.width, tile.height}, true, coarseness);
}

/* Runs it on the other tiles, within a rectangle. */
static void march_draw_elsewhere(const March *march, SampleRect within) {
    draw_tiles(march, within, false, 1);
}

/* ---- The passes ---- */

enum { COARSE_FROM_SAMPLES = 3, COARSE_MOST_CELS = 4 };

/* The target of a march with one ray for four samples. */
typedef struct {
    GLuint framebuffer;
    GLuint glow, hidden; /* the latter holds how much of each cel the glow hides */
    int width, height;
} CoarseTarget;

typedef struct {
    MarchTextures textures, surface_textures;
    CoarseTarget coarse;
} VolumePass;

static SampleRect covered_by_cels(const Frame *frame) {
    SampleRect covered = {0};
    for (int n = 0; n < frame->cel_count; n++)
        covered = sample_rect_union(covered, frame->cels[n].covered);
    return covered;
}

static bool draw_cels_alone(const March *march, Error *error) {
    SCRATCH(scratch);
    const Frame *frame = march->frame;
    SampleRect covered = covered_by_cels(frame);
    if (covered.width <= 0) return true;
    TextBuilder macros = {.arena = &scratch};
    frame_cel_macros(frame, &macros);
    Program program;
    ProgramSpec spec = {"screen.vert", "cels.frag", macros.text};
    if (!program_use(frame->programs, spec, &program, error)) return false;
    frame_bind_cels(frame, &program);
    march_draw_elsewhere(march, covered);
    return true;
}

static bool use_program(const March *march, const char *shader, bool is_coarse, Program *program,
                        Error *error) {
    SCRATCH(scratch);
    const Frame *frame = march->frame;
    TextBuilder macros = {.arena = &scratch};
    text_append(&macros, "CUT=%d FOG=%d COARSE=%d MAP_STRIDE=%d RANGE=%d",
                cut_is_on(&frame->plan->cut) && frame->plan->paint == 0, frame->settings->fog > 0,
                is_coarse, march->spans.map_stride, frame->plan->glow_range);
    frame_cel_macros(frame, &macros);
    if (!march_use_program(march, shader, macros.text, program, error)) return false;
    frame_bind_cels(march->frame, program);
    const float beside_paint = 0.55f; /* so that the paint on the cap shows through it */
    program_set_float(program, "presence",
                      frame->plan->glow *
                          (frame->plan->glow_range == GLOW_EVERYWHERE ? 1 : beside_paint));
    program_set_float(program, "shine_through", frame->plan->shine_through);
    program_set_float(program, "shine_per_mm", 1 / frame->plan->shine_reach_mm);
    return true;
}

/* A glow has no detail finer than its voxels, so where those are several samples wide, one ray
 * serves four samples. The cels and the activation on the cut keep every sample. */
static bool can_be_coarse(const Frame *frame, const VolumeSet *volumes) {
    for (size_t n = 0; n < volumes->count; n++) {
        const ShownVolume *volume = volumes->items[n];
        if (volume->id == VOLUME_ANATOMY || volume->look.mode >= MODE_LIT ||
            volume->look.oversampling > 1 ||
            shown_volume_voxel_mm(volume) < COARSE_FROM_SAMPLES * frame->camera.mm_per_pixel)
            return false;
    }
    return frame->cel_count <= COARSE_MOST_CELS;
}

static void begin_coarse(CoarseTarget *target, const Frame *frame) {
    int width = frame->tile.width / 2 + 1, height = frame->tile.height / 2 + 1;
    if (!target->framebuffer) target->framebuffer = gpu_framebuffer(frame->arena);
    glBindFramebuffer(GL_FRAMEBUFFER, target->framebuffer);
    if (width != target->width || height != target->height) {
        TextureSpec spec = {{width, height}, GL_RGBA8, .is_smooth = true};
        gpu_texture_set(frame->arena, &target->glow, spec);
        gpu_texture_set(frame->arena, &target->hidden, spec);
        gpu_attach(GL_COLOR_ATTACHMENT0, target->glow);
        gpu_attach(GL_COLOR_ATTACHMENT1, target->hidden);
        glDrawBuffers(2, (GLenum[]){GL_COLOR_ATTACHMENT0, GL_COLOR_ATTACHMENT1});
        target->width = width;
        target->height = height;
    }
    glViewport(0, 0, width, height);
    frame_reset_state();
    glClearColor(0, 0, 0, 0);
    glClear(GL_COLOR_BUFFER_BIT);
}

static bool draw_march(VolumePass *pass, Frame *frame, const March *march, Error *error) {
    bool is_coarse = can_be_coarse(frame, &march->volumes);
    /* Beside the cels' colours and depths: the spans, or in their place the coarse target. */
    int other_textures = 2 * frame->cel_count + (is_coarse ? 2 : 1);
    Program program;
    if (!volume_textures_fit(&march->volumes, other_textures, error) ||
        !use_program(march, "volume.frag", is_coarse, &program, error))
        return false;
    if (is_coarse) {
        begin_coarse(&pass->coarse, frame);
        march_draw(march, 2);
        if (!use_program(march, "glow.frag", is_coarse, &program, error)) return false;
        program_set_texture(&program, "coarse_glow", GL_TEXTURE_2D, pass->coarse.glow);
        program_set_texture(&program, "coarse_hidden", GL_TEXTURE_2D, pass->coarse.hidden);
    }
    frame_begin_picture(frame);
    march_draw(march, 1);
    return true;
}

static VolumePass *pass_of(void *state, const Frame *frame) {
    VolumePass **pass = state;
    return *pass ? *pass : (*pass = arena_new(frame->arena, VolumePass));
}

/* Under paint, a map on sites shows only on the cut. */
static bool is_marched(const Plan *plan, const ShownVolume *map) {
    return map->bricks.count && (!shown_volume_is_on_sites(map) ||
                                 plan->glow_range == GLOW_EVERYWHERE || cut_is_on(&plan->cut));
}

bool volumes_draw(void *state, Frame *frame, Error *error) {
    SCRATCH(scratch);
    if (frame->cel_count == 1 && frame->cels[0].spec.is_picture) {
        frame_copy_to_picture(frame, &frame->cels[0]);
        return true;
    }
    VolumePass *pass = pass_of(state, frame);
    const Content *content = frame->content;
    VolumeSet marched = {0};
    if (frame->plan->marches_anatomy && content->anatomy->bricks.count)
        marched.items[marched.count++] = content->anatomy;
    bool has_room = frame->plan->glow_range != GLOW_IN_THE_CUT || cut_is_on(&frame->plan->cut);
    for (size_t n = 0; has_room && frame->plan->glow > 0 && n < content->count; n++)
        if (is_marched(frame->plan, content->maps[n]))
            marched.items[marched.count++] = content->maps[n];
    March march = march_plan(&scratch, frame, &pass->textures, marched);
    frame->drawn = sample_rect_union(covered_by_cels(frame), march.spans.used);
    if (march.spans.used.width == 0)
        frame_begin_picture(frame);
    else if (!draw_march(pass, frame, &march, error))
        return false;
    return draw_cels_alone(&march, error);
}

bool volumes_draw_surface(void *state, Frame *frame, Error *error) {
    SCRATCH(scratch);
    const ShownVolume *anatomy = frame->content->anatomy;
    if (!frame->plan->shows_anatomy_surface || anatomy->bricks.count == 0) return true;
    March march = march_plan(&scratch, frame, &pass_of(state, frame)->surface_textures,
                             (VolumeSet){{anatomy}, 1});
    const Cel *cel = frame_begin_gbuffer(frame, (CelSpec){CEL_BODY, frame->settings->cortex_opacity,
                                                          .has_unbaked = true, .has_cuts = true,
                                                          .cuts_show_anatomy = true});
    Program program;
    if (!march_use_program(&march, "iso_surface.frag", "", &program, error)) return false;
    program_set_float(&program, "anatomy_gain", UINT8_MAX / anatomy->info.highest);
    march_draw(&march, 1);
    return frame_style(frame, cel, error);
}

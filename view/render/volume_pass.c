/* The last pass: one ray march through all volumes, put together with the layers in depth order
 * and laid over the background. Tiles whose rays meet no volume run a shader without the march. */
#include "view/render/passes.h"
#include "view/render/style.h"
#include "view/render/volume_textures.h"
#include "view/scene/palette.h"
#include "view/scene/parts/parts.h"

enum { COARSE_FROM_SAMPLES = 3, COARSE_MOST_LAYERS = 4 };

typedef struct {
    VolumeTextures marched, surface;
    GLuint spans;
    GLuint coarse_target, coarse[2]; /* the glow, and how much of each layer it hides */
    int coarse_width, coarse_height;
} State;

/* Runs the program in use on the tiles within a rectangle that are used, or on the others.
 * `coarseness` is the number of samples along a pixel of the target. Each run of tiles is scissored
 * out of one large triangle: along the diagonal of a thin quad, most blocks of pixels would be
 * shaded twice. */
static void draw_tiles_within(const Frame *frame, const RaySpans *spans, SampleRect within,
                              bool is_used, int coarseness) {
    int size = spans->tile_size, pixels = size / coarseness;
    int right = clamp_int((within.x + within.width + size - 1) / size, 0, spans->columns);
    int top = clamp_int((within.y + within.height + size - 1) / size, 0, spans->rows);
    glEnable(GL_SCISSOR_TEST);
    for (int row = clamp_int(within.y / size, 0, top); row < top; row++) {
        const TileSpans *tiles = spans->tiles + (size_t)row * (size_t)spans->columns;
        for (int first = clamp_int(within.x / size, 0, right), end; first < right;
             first = end + 1) {
            for (end = first; end < right && (tiles[end].is_used > 0) == is_used;) end++;
            if (end == first) continue;
            glScissor(first * pixels, row * pixels, (end - first) * pixels, pixels);
            frame_draw_screen(frame);
        }
    }
    glDisable(GL_SCISSOR_TEST);
}

static void draw_used_tiles(const Frame *frame, const RaySpans *spans, int coarseness) {
    draw_tiles_within(frame, spans, (SampleRect){0, 0, frame->tile.width, frame->tile.height}, true,
                      coarseness);
}

static void append_layer_macros(TextBuilder *macros, const Frame *frame) {
    int count = 0, cortex = -1;
    for (LayerName name = 0; name < LAYER_COUNT; name++) {
        if (!frame->layers[name].is_drawn) continue;
        if (name == LAYER_CORTEX) cortex = count;
        count++;
    }
    text_append(macros, " LAYERS=%d CORTEX=%d", count, cortex);
}

static void bind_layers(const Frame *frame, Program *program) {
    SCRATCH(scratch);
    int count = 0;
    for (LayerName name = 0; name < LAYER_COUNT; name++) {
        const Layer *layer = &frame->layers[name];
        if (!layer->is_drawn) continue;
        program_set_texture(program, text_format(&scratch, "layer_color_%d", count), GL_TEXTURE_2D,
                            layer->color);
        program_set_texture(program, text_format(&scratch, "layer_depth_%d", count++),
                            GL_TEXTURE_2D, layer->depth);
    }
}

static RaySpans find_spans(Arena *arena, State *state, const Frame *frame,
                           const MarchedVolumes *volumes) {
    RaySpans spans = ray_spans_find(arena, frame, volumes);
    if (spans.is_used)
        gpu_texture_set(
            frame->arena, &state->spans,
            (TextureSpec){{2 * spans.columns, spans.rows}, GL_RGBA32F, false, spans.tiles});
    return spans;
}

static void bind_spans(const State *state, const RaySpans *spans, Program *program) {
    program_set_texture(program, "tile_spans", GL_TEXTURE_2D, state->spans);
    program_set_float(program, "tiles_per_sample", 1.0f / spans->tile_size);
    program_set_float(program, "step_mm", spans->step_mm);
}

static bool use_shader(const Frame *frame, const char *shader, const char *macros, Program *program,
                       Error *error) {
    return program_use(frame->programs, (ProgramSpec){"screen.vert", shader, macros}, program,
                       error);
}

static TextBuilder march_macros(Arena *arena, const Frame *frame, const MarchedVolumes *volumes,
                                const RaySpans *spans) {
    TextBuilder macros = {.arena = arena};
    text_append(&macros, "FOLLOWS_PLANE=%d INK=%d", spans->follows_plane,
                frame->scene->settings.style == STYLE_INK);
    volume_macros(&macros, frame->scene, volumes);
    return macros;
}

/* The anatomy's iso-surface, which the style pass then treats as it would the cortex. */
static bool draw_surface(State *state, Frame *frame, Error *error) {
    SCRATCH(scratch);
    const ShownVolume *anatomy = frame->scene->volumes->anatomy;
    MarchedVolumes volumes = {{anatomy}, anatomy->bricks.count > 0};
    if (volumes.count == 0) return true;
    RaySpans spans = find_spans(&scratch, state, frame, &volumes);
    TextBuilder macros = march_macros(&scratch, frame, &volumes, &spans);
    Program program;
    frame_begin_gbuffer(frame, LAYER_CORTEX);
    if (!use_shader(frame, "iso_surface.frag", macros.text, &program, error) ||
        !volume_textures_bind(&state->surface, frame, &volumes, &program, error))
        return false;
    program_set_float(&program, "anatomy_gain", UINT8_MAX / max_float(anatomy->info.highest, 1));
    bind_spans(state, &spans, &program);
    draw_used_tiles(frame, &spans, 1);
    return style_layer(frame, LAYER_CORTEX, frame->scene->settings.cortex_opacity, error);
}

static void begin_with_background(Frame *frame) {
    const Settings *settings = &frame->scene->settings;
    float alpha = settings->background != BACKGROUND_TRANSPARENT;
    Vec3 color = vec3_scale(palette_background(settings), alpha);
    frame_begin_picture(frame);
    glClearColor(color.x, color.y, color.z, alpha);
    glClear(GL_COLOR_BUFFER_BIT);
}

static bool draw_layers(Frame *frame, const RaySpans *spans, Error *error) {
    SCRATCH(scratch);
    SampleRect covered = {0};
    for (LayerName name = 0; name < LAYER_COUNT; name++)
        if (frame->layers[name].is_drawn)
            covered = sample_rect_union(covered, frame->layers[name].covered);
    if (covered.width <= 0) return true;
    TextBuilder macros = {.arena = &scratch};
    append_layer_macros(&macros, frame);
    Program program;
    if (!use_shader(frame, "layers.frag", macros.text, &program, error)) return false;
    bind_layers(frame, &program);
    draw_tiles_within(frame, spans, covered, false, 1);
    return true;
}

/* What the programs that draw the tiles with volumes share. */
typedef struct {
    MarchedVolumes volumes;
    RaySpans spans;

    bool is_coarse;
} March;

static bool use_march_shader(State *state, Frame *frame, const March *march, const char *shader,
                             Program *program, Error *error) {
    SCRATCH(scratch);
    const Scene *scene = frame->scene;
    TextBuilder macros = march_macros(&scratch, frame, &march->volumes, &march->spans);
    append_layer_macros(&macros, frame);
    text_append(&macros, " CUT=%d FOG=%d COARSE=%d MAP_STRIDE=%d", cut_is_on(&scene->cut),
                scene->settings.fog > 0, march->is_coarse, march->spans.map_stride);
    if (!use_shader(frame, shader, macros.text, program, error) ||
        !volume_textures_bind(&state->marched, frame, &march->volumes, program, error))
        return false;
    bind_spans(state, &march->spans, program);
    bind_layers(frame, program);
    program_set_float(program, "presence", scene->volumes->presence);
    program_set_float(program, "shine_through", volumes_shine_through(scene));
    return true;
}

/* A glow has no detail finer than its voxels, so where those are several samples wide, one ray
 * serves four samples. The layers and the activation on the cut keep every sample. */
static bool can_be_coarse(const Frame *frame, const MarchedVolumes *volumes) {
    int layer_count = 0;
    for (LayerName name = 0; name < LAYER_COUNT; name++)
        layer_count += frame->layers[name].is_drawn;
    for (size_t n = 0; n < volumes->count; n++) {
        const ShownVolume *volume = volumes->items[n];
        if (volume->id == VOLUME_ANATOMY || volume->look.mode >= MODE_LIT ||
            volume->look.oversampling > 1 ||
            shown_volume_voxel_mm(volume) < COARSE_FROM_SAMPLES * frame->camera.mm_per_pixel)
            return false;
    }
    return layer_count <= COARSE_MOST_LAYERS;
}

static void begin_coarse(State *state, const Frame *frame) {
    int width = frame->tile.width / 2 + 1, height = frame->tile.height / 2 + 1;
    if (!state->coarse_target) state->coarse_target = gpu_framebuffer(frame->arena);
    glBindFramebuffer(GL_FRAMEBUFFER, state->coarse_target);
    for (int n = 0; n < 2 && (width != state->coarse_width || height != state->coarse_height);
         n++) {
        gpu_texture_set(frame->arena, &state->coarse[n],
                        (TextureSpec){{width, height}, GL_RGBA8, true});
        glFramebufferTexture(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0 + n, state->coarse[n], 0);
    }
    state->coarse_width = width, state->coarse_height = height;
    glDrawBuffers(2, (GLenum[]){GL_COLOR_ATTACHMENT0, GL_COLOR_ATTACHMENT1});
    glViewport(0, 0, width, height);
    frame_reset_state();
    glClearColor(0, 0, 0, 0);
    glClear(GL_COLOR_BUFFER_BIT);
}

static bool draw_march(State *state, Frame *frame, const March *march, Error *error) {
    Program program;
    if (!use_march_shader(state, frame, march, "volume.frag", &program, error)) return false;
    if (march->is_coarse) {
        begin_coarse(state, frame);
        draw_used_tiles(frame, &march->spans, 2);
        if (!use_march_shader(state, frame, march, "glow.frag", &program, error)) return false;
        program_set_texture(&program, "coarse_glow", GL_TEXTURE_2D, state->coarse[0]);
        program_set_texture(&program, "coarse_hidden", GL_TEXTURE_2D, state->coarse[1]);
    }
    begin_with_background(frame);
    draw_used_tiles(frame, &march->spans, 1);
    return true;
}

static MarchedVolumes volumes_to_march(const Scene *scene) {
    const Volumes *volumes = scene->volumes;
    MarchedVolumes marched = {0};
    if (volumes->presence == 0 || parts_replace_cortex(scene)) return marched;
    if (volumes->shows_anatomy && !volumes_replace_cortex(scene) && volumes->anatomy->bricks.count)
        marched.items[marched.count++] = volumes->anatomy;
    for (size_t n = 0; n < volumes->count; n++)
        if (volumes->maps[n]->bricks.count) marched.items[marched.count++] = volumes->maps[n];
    return marched;
}

static bool draw(void *state, Frame *frame, Error *error) {
    SCRATCH(scratch);
    const Scene *scene = frame->scene;
    if (volumes_replace_cortex(scene) && !parts_replace_cortex(scene) &&
        !draw_surface(state, frame, error))
        return false;
    March march = {volumes_to_march(scene)};
    march.spans = find_spans(&scratch, state, frame, &march.volumes);

    march.is_coarse = can_be_coarse(frame, &march.volumes);
    if (!march.spans.is_used)
        begin_with_background(frame);
    else if (!draw_march(state, frame, &march, error))
        return false;
    return draw_layers(frame, &march.spans, error);
}

const Pass volume_pass = {sizeof(State), draw};

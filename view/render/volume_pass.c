/* The last pass: one ray march through all volumes, put together with the layers in depth order
 * and laid over the background. Tiles whose rays meet no volume run a shader without the march. */
#include "view/render/passes.h"
#include "view/render/style.h"
#include "view/render/volume_textures.h"
#include "view/scene/parts.h"

enum { COARSE_FROM_SAMPLES = 3, COARSE_MOST_LAYERS = 4 };

typedef struct {
    VolumeTextures marched, surface;
    GLuint spans, corners, corner_array;
    GLuint coarse_target, coarse[2]; /* the glow, and how much of each layer it hides */
    int coarse_width, coarse_height;
} State;

/* In samples. */
typedef struct {
    float x, y;
} Corner;

typedef LIST(Corner) CornerList;

/* Two triangles for each run of tiles in a row that are used, or that are not. */
static CornerList cover_tiles(Arena *arena, const RaySpans *spans, bool is_used) {
    CornerList corners = {0};
    for (int row = 0; row < spans->rows; row++) {
        const TileSpans *tiles = spans->tiles + (size_t)row * (size_t)spans->columns;
        for (int first = 0, end; first < spans->columns; first = end + 1) {
            for (end = first; end < spans->columns && (tiles[end].is_used > 0) == is_used;) end++;
            const int columns[6] = {first, end, end, first, end, first};
            const int rows[6] = {row, row, row + 1, row, row + 1, row + 1};
            for (int n = 0; end > first && n < 6; n++)
                list_push(arena, &corners,
                          (Corner){columns[n] * spans->tile_size, rows[n] * spans->tile_size});
        }
    }
    return corners;
}

static void draw_corners(State *state, Frame *frame, CornerList corners) {
    if (!state->corners) {
        state->corner_array = gpu_vertex_array(frame->arena);
        state->corners = gpu_buffer(frame->arena, GL_ARRAY_BUFFER, NULL, 0);
    }
    glBindVertexArray(state->corner_array);
    glBindBuffer(GL_ARRAY_BUFFER, state->corners);
    glBufferData(GL_ARRAY_BUFFER, (GLsizeiptr)(corners.count * sizeof(Corner)), corners.items,
                 GL_STREAM_DRAW);
    gpu_attribute(0, 2, sizeof(Corner), 0);
    glDrawArrays(GL_TRIANGLES, 0, (GLsizei)corners.count);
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
    if (volumes->count > 0)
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

static bool use_tiles_program(const Frame *frame, const char *shader, const char *macros,
                              Program *program, Error *error) {
    if (!program_use(frame->programs, (ProgramSpec){"tiles.vert", shader, macros}, program, error))
        return false;
    program_set_vec2(program, "viewport_samples", frame->tile.width, frame->tile.height);
    return true;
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
    if (!use_tiles_program(frame, "iso_surface.frag", macros.text, &program, error) ||
        !volume_textures_bind(&state->surface, frame, &volumes, &program, error))
        return false;
    bind_spans(state, &spans, &program);
    draw_corners(state, frame, cover_tiles(&scratch, &spans, true));
    return style_layer(frame, LAYER_CORTEX, frame->scene->settings.cortex_opacity, error);
}

static bool draw_layers(State *state, Frame *frame, CornerList corners, Error *error) {
    SCRATCH(scratch);
    if (corners.count == 0) return true;
    TextBuilder macros = {.arena = &scratch};
    append_layer_macros(&macros, frame);
    Program program;
    if (!use_tiles_program(frame, "layers.frag", macros.text, &program, error)) return false;
    frame_begin_picture(frame);
    bind_layers(frame, &program);
    draw_corners(state, frame, corners);
    return true;
}

/* What the programs that draw the tiles with volumes share. */
typedef struct {
    MarchedVolumes volumes;
    RaySpans spans;
    CornerList corners;
    bool is_coarse;
} March;

static bool use_program(State *state, Frame *frame, const March *march, const char *shader,
                        Program *program, Error *error) {
    SCRATCH(scratch);
    const Scene *scene = frame->scene;
    TextBuilder macros = march_macros(&scratch, frame, &march->volumes, &march->spans);
    append_layer_macros(&macros, frame);
    text_append(&macros, " CUT=%d FOG=%d COARSE=%d", cut_is_on(&scene->cut),
                scene->settings.fog > 0, march->is_coarse);
    if (!use_tiles_program(frame, shader, macros.text, program, error) ||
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
    if (!use_program(state, frame, march, "volume.frag", &program, error)) return false;
    if (march->is_coarse) {
        begin_coarse(state, frame);
        program_set_vec2(&program, "viewport_samples", 2 * state->coarse_width,
                         2 * state->coarse_height);
        draw_corners(state, frame, march->corners);
        if (!use_program(state, frame, march, "glow.frag", &program, error)) return false;
        program_set_texture(&program, "coarse_glow", GL_TEXTURE_2D, state->coarse[0]);
        program_set_texture(&program, "coarse_hidden", GL_TEXTURE_2D, state->coarse[1]);
    }
    frame_begin_picture(frame);
    draw_corners(state, frame, march->corners);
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
    march.corners = cover_tiles(&scratch, &march.spans, true);
    march.is_coarse = can_be_coarse(frame, &march.volumes);
    return (march.corners.count == 0 || draw_march(state, frame, &march, error)) &&
           draw_layers(state, frame, cover_tiles(&scratch, &march.spans, false), error);
}

const Pass volume_pass = {sizeof(State), draw};

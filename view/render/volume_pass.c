/* The last pass: one ray march through all volumes, put together with the layers in depth order
 * and laid over the background. Tiles whose rays meet no volume run a shader without the march. */
#include "view/render/passes.h"
#include "view/render/style.h"
#include "view/render/volume_textures.h"
#include "view/scene/parts.h"

typedef struct {
    VolumeTextures marched, surface;
    GLuint spans, corners, corner_array;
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

static bool bind_march(State *state, VolumeTextures *textures, Frame *frame,
                       const MarchedVolumes *volumes, const RaySpans *spans, Program *program,
                       Error *error) {
    if (!volume_textures_bind(textures, frame, volumes, program, error)) return false;
    gpu_texture_set(
        frame->arena, &state->spans,
        (TextureSpec){{2 * spans->columns, spans->rows}, GL_RGBA32F, false, spans->tiles});
    program_set_texture(program, "tile_spans", GL_TEXTURE_2D, state->spans);
    program_set_float(program, "tiles_per_sample", 1.0f / spans->tile_size);
    program_set_float(program, "step_mm", spans->step_mm);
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
    RaySpans spans = ray_spans_find(&scratch, frame, &volumes);
    ProgramSpec spec = {"tiles.vert", "iso_surface.frag",
                        march_macros(&scratch, frame, &volumes, &spans).text};
    Program program;
    frame_begin_gbuffer(frame, LAYER_CORTEX);
    if (!program_use(frame->programs, spec, &program, error) ||
        !bind_march(state, &state->surface, frame, &volumes, &spans, &program, error))
        return false;
    draw_corners(state, frame, cover_tiles(&scratch, &spans, true));
    return style_layer(frame, LAYER_CORTEX, frame->scene->settings.cortex_opacity, error);
}

static bool draw_layers(State *state, Frame *frame, CornerList corners, Error *error) {
    SCRATCH(scratch);
    if (corners.count == 0) return true;
    TextBuilder macros = {.arena = &scratch};
    append_layer_macros(&macros, frame);
    Program program;
    if (!program_use(frame->programs, (ProgramSpec){"tiles.vert", "layers.frag", macros.text},
                     &program, error))
        return false;
    bind_layers(frame, &program);
    draw_corners(state, frame, corners);
    return true;
}

static bool draw_march(State *state, Frame *frame, const MarchedVolumes *volumes,
                       const RaySpans *spans, Error *error) {
    SCRATCH(scratch);
    const Scene *scene = frame->scene;
    CornerList corners = cover_tiles(&scratch, spans, true);
    if (corners.count == 0) return true;
    TextBuilder macros = march_macros(&scratch, frame, volumes, spans);
    append_layer_macros(&macros, frame);
    text_append(&macros, " CUT=%d FOG=%d", cut_is_on(&scene->cut), scene->settings.fog > 0);
    Program program;
    if (!program_use(frame->programs, (ProgramSpec){"tiles.vert", "volume.frag", macros.text},
                     &program, error) ||
        !bind_march(state, &state->marched, frame, volumes, spans, &program, error))
        return false;
    bind_layers(frame, &program);
    program_set_float(&program, "presence", scene->volumes->presence);
    program_set_float(&program, "shine_through", volumes_shine_through(scene));
    draw_corners(state, frame, corners);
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
    MarchedVolumes volumes = volumes_to_march(scene);
    RaySpans spans = ray_spans_find(&scratch, frame, &volumes);
    frame_begin_picture(frame);
    return draw_layers(state, frame, cover_tiles(&scratch, &spans, false), error) &&
           draw_march(state, frame, &volumes, &spans, error);
}

const Pass volume_pass = {sizeof(State), draw};

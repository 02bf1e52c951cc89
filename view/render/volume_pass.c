/* The last pass: one ray march through all volumes, put together with the layers in depth order
 * and laid over the background. Tiles whose rays meet no volume run a shader without the march. */
#include "view/render/march.h"
#include "view/render/passes.h"
#include "view/scene/palette.h"
#include "view/scene/parts/parts.h"

enum { COARSE_FROM_SAMPLES = 3, COARSE_MOST_LAYERS = 4 };

/* The target of a march with one ray for four samples. */
typedef struct {
    GLuint framebuffer;
    GLuint glow, hidden; /* the latter holds how much of each layer the glow hides */
    int width, height;
} CoarseTarget;

typedef struct {
    MarchTextures textures;
    CoarseTarget coarse;
} VolumePass;

static int layer_count(const Frame *frame) {
    int count = 0;
    for (LayerName name = 0; name < LAYER_COUNT; name++) count += frame->layers[name].is_drawn;
    return count;
}

static void append_layer_macros(TextBuilder *macros, const Frame *frame) {
    int count = 0, cortex = -1;
    for (LayerName name = 0; name < LAYER_COUNT; name++) {
        if (!frame->layers[name].is_drawn) continue;
        if (name == LAYER_CORTEX) cortex = count;
        count++;
    }
    text_append(macros, " CELS=%d BODY=%d EACH_CEL(DO)=", count, cortex);
    for (int n = 0; n < count; n++) text_append(macros, "DO(%d)", n);
}

static void bind_layers(const Frame *frame, const Program *program) {
    SCRATCH(scratch);
    int count = 0;
    for (LayerName name = 0; name < LAYER_COUNT; name++) {
        const Layer *layer = &frame->layers[name];
        if (!layer->is_drawn) continue;
        program_set_texture(program, text_format(&scratch, "cel_color[%d]", count), GL_TEXTURE_2D,
                            layer->color);
        program_set_texture(program, text_format(&scratch, "cel_depth[%d]", count++), GL_TEXTURE_2D,
                            layer->depth);
    }
}

static void begin_with_background(Frame *frame) {
    const Settings *settings = &frame->scene->settings;
    float alpha = settings->background != BACKGROUND_TRANSPARENT;
    Vec3 color = vec3_scale(palette_background(settings), alpha);
    frame_begin_picture(frame);
    glClearColor(color.x, color.y, color.z, alpha);
    glClear(GL_COLOR_BUFFER_BIT);
}

static bool draw_layers_alone(const March *march, Error *error) {
    SCRATCH(scratch);
    const Frame *frame = march->frame;
    SampleRect covered = {0};
    for (LayerName name = 0; name < LAYER_COUNT; name++)
        if (frame->layers[name].is_drawn)
            covered = sample_rect_union(covered, frame->layers[name].covered);
    if (covered.width <= 0) return true;
    TextBuilder macros = {.arena = &scratch};
    append_layer_macros(&macros, frame);
    Program program;
    ProgramSpec spec = {"screen.vert", "cels.frag", macros.text};
    if (!program_use(frame->programs, spec, &program, error)) return false;
    bind_layers(frame, &program);
    march_draw_elsewhere(march, covered);
    return true;
}

static bool use_program(const March *march, const char *shader, bool is_coarse, Program *program,
                        Error *error) {
    SCRATCH(scratch);
    const Scene *scene = march->frame->scene;
    TextBuilder macros = {.arena = &scratch};
    text_append(&macros, "CUT=%d FOG=%d COARSE=%d MAP_STRIDE=%d", cut_is_on(&scene->cut),
                scene->settings.fog > 0, is_coarse, march->spans.map_stride);
    append_layer_macros(&macros, march->frame);
    if (!march_use_program(march, shader, macros.text, program, error)) return false;
    bind_layers(march->frame, program);
    program_set_float(program, "presence", scene->volumes->presence);
    program_set_float(program, "shine_through", volumes_shine_through(scene));
    program_set_float(program, "shine_per_mm", 1 / volumes_shine_reach_mm(scene));
    return true;
}

/* A glow has no detail finer than its voxels, so where those are several samples wide, one ray
 * serves four samples. The layers and the activation on the cut keep every sample. */
static bool can_be_coarse(const Frame *frame, const MarchedVolumes *volumes) {
    for (size_t n = 0; n < volumes->count; n++) {
        const ShownVolume *volume = volumes->items[n];
        if (volume->id == VOLUME_ANATOMY || volume->look.mode >= MODE_LIT ||
            volume->look.oversampling > 1 ||
            shown_volume_voxel_mm(volume) < COARSE_FROM_SAMPLES * frame->camera.mm_per_pixel)
            return false;
    }
    return layer_count(frame) <= COARSE_MOST_LAYERS;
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
    /* Beside the layers' colours and depths: the spans, or in their place the coarse target. */
    int other_textures = 2 * layer_count(frame) + (is_coarse ? 2 : 1);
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
    begin_with_background(frame);
    march_draw(march, 1);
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
    VolumePass *pass = state;
    March march = march_plan(&scratch, frame, &pass->textures, volumes_to_march(frame->scene));
    if (!march.spans.is_used)
        begin_with_background(frame);
    else if (!draw_march(pass, frame, &march, error))
        return false;
    return draw_layers_alone(&march, error);
}

const Pass volume_pass = {sizeof(VolumePass), draw};

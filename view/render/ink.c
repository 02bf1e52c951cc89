/* The pen-and-ink style: one screen pass, shaders/ink.frag. This file chooses the pen. */
#include "view/render/ink.h"

#include "view/render/ink_stipple.h"
#include "view/render/style.h"
#include "view/scene/volumes.h"

/* In pixels of a reference picture. */
static const float outline_width = 2.2f, halo_reach = 11;

/* Finer patterns than this, in samples, would turn to grey, so small pictures get a broader pen. */
static const float finest_hatching = 3.5f, finest_stipple = 3;

/* Ink has no half-tones: up to the first opacity only the marks hide what is behind a surface. */
static const float clear_opacity = 0.5f, solid_opacity = 0.85f;

typedef struct Ink {
    InkStipple stipple;
} Ink;

/* A layer's hatching, against the cortex's. */
static const struct {
    float turn, stretch;
} hatchings[LAYER_COUNT] = {[LAYER_CORTEX] = {0, 1},
                            [LAYER_PARTS] = {0, 1},
                            [LAYER_CONTEXT] = {-1.5f, 0.75f},
                            [LAYER_HEAD] = {-0.9f, 1.2f}};

static float paper_opacity(float opacity) {
    return clamp_float((opacity - clear_opacity) / (solid_opacity - clear_opacity), 0, 1);
}

/* The layers, drawn already, near which this one's marks thin out. Returns how many. */
static int find_focus(const Frame *frame, LayerName layer, float opacity, LayerName focus[3]) {
    bool is_clear = paper_opacity(opacity) < 1;
    int count = 0;
    if (frame->layers[LAYER_FIBERS].is_drawn) focus[count++] = LAYER_FIBERS;
    if (layer != LAYER_CONTEXT && frame->layers[LAYER_CONTEXT].is_drawn)
        focus[count++] = LAYER_CONTEXT;
    if (layer == LAYER_HEAD && is_clear && frame->layers[LAYER_CORTEX].is_drawn)
        focus[count++] = LAYER_CORTEX;
    return count;
}

static bool may_have_cuts(const Frame *frame, LayerName layer) {
    return layer == LAYER_PARTS || (layer != LAYER_CONTEXT && cut_is_on(&frame->scene->cut));
}

static void set_pen(const Frame *frame, LayerName layer, float opacity, const Program *program) {
    const Settings *settings = &frame->scene->settings;
    float scale = max_float(frame->line_scale, finest_hatching / settings->hatch_spacing);
    bool is_sharp = settings->antialias == 1 && !frame->is_drag;
    program_set_float(program, "edge_blur", is_sharp ? 1e-6f : 1);
    program_set_float(program, "hatch_spacing", settings->hatch_spacing * scale);
    program_set_float(program, "hatch_width", settings->hatch_width * scale);
    program_set_float(program, "hatch_angle", settings->hatch_angle * (float)(PI / 180));
    program_set_float(program, "hatch_bend", settings->hatch_bend);
    program_set_float(program, "hatch_turn", hatchings[layer].turn);
    program_set_float(program, "hatch_stretch", hatchings[layer].stretch);
    program_set_float(program, "shading", settings->hatch_shading);
    program_set_float(program, "outline_width",
                      outline_width * settings->line_width * frame->line_scale);
    program_set_float(program, "halo_reach", halo_reach * frame->line_scale);
    program_set_float(program, "ink_gray", settings->ink_gray);
    program_set_float(program, "strength", min_float(opacity / solid_opacity, 1));
    program_set_float(program, "paper_opacity", paper_opacity(opacity));
}

bool ink_style_layer(Frame *frame, LayerName layer, float opacity, Error *error) {
    SCRATCH(scratch);
    const Scene *scene = frame->scene;
    if (!frame->ink) frame->ink = arena_new(frame->arena, Ink);
    LayerName focus[3];
    int focus_count = find_focus(frame, layer, opacity, focus);
    bool has_cuts = may_have_cuts(frame, layer), has_objects = layer == LAYER_CONTEXT;
    const char *macros =
        text_format(&scratch, "CUTS=%d BORDERS=%d UNBAKED=%d OBJECTS=%d FOCUS=%d", has_cuts,
                    has_cuts || has_objects, layer == LAYER_CORTEX && volumes_replace_cortex(scene),
                    has_objects, focus_count);

    frame_begin_layer_color(frame, layer);
    Program program;
    if (!program_use(frame->programs, (ProgramSpec){"screen.vert", "ink.frag", macros}, &program,
                     error))
        return false;
    style_bind_gbuffer(frame, layer, &program);
    set_pen(frame, layer, opacity, &program);
    program_set_int(&program, "has_ventricles", layer == LAYER_CORTEX);
    for (int i = 0; i < focus_count; i++)
        program_set_texture(&program, text_format(&scratch, "focus_depth[%d]", i), GL_TEXTURE_2D,
                            frame->layers[focus[i]].depth);
    if (has_cuts) {
        float spacing = scene->settings.stipple_spacing * frame->line_scale;
        ink_stipple_bind(&frame->ink->stipple, frame, max_float(spacing, finest_stipple), &program);
    }
    frame_draw_screen(frame);
    return true;
}

/* The pen-and-ink style: one screen pass, shaders/ink.frag. This file chooses the pen. */
#include "view/render/ink.h"

#include "view/render/ink_hatching.h"
#include "view/render/ink_stipple.h"
#include "view/scene/subject.h"

/* In pixels of a reference picture. */
static const float outline_width = 2.2f, halo_reach = 11;

/* Finer patterns than this, in samples, would turn to grey, so small pictures get a broader pen. */
static const float finest_hatching = 3.5f, finest_stipple = 3;

/* Ink has no half-tones: up to the first opacity only the marks hide what is behind a surface. */
static const float clear_opacity = 0.5f, solid_opacity = 0.85f;

/* An object is told by its hatching, so even its lit side is this dark. */
static const float least_object_darkness = 0.3f;

typedef struct Ink {
    InkStipple stipple;
    float white_matter_brightness; /* as a cut shows it; 0 until it is needed */
} Ink;

static float paper_opacity(float opacity) {
    return clamp_float((opacity - clear_opacity) / (solid_opacity - clear_opacity), 0, 1);
}

/* Whether other layers should make room for it. A see-through object may be a skull around all. */
static bool is_substantial(const Frame *frame, LayerName layer) {
    const Settings *settings = &frame->scene->settings;
    if (layer == LAYER_CORTEX) return settings->cortex_opacity > 0;
    return layer == LAYER_CONTEXT ? paper_opacity(settings->context_opacity) > 0
                                  : layer != LAYER_HEAD;
}

/* The layers, drawn already, near which this one's marks thin out: fibres and objects, and any that
 * is seen through it. Returns how many. */
static int find_focus(const Frame *frame, Styling styling, LayerName focus[LAYER_COUNT]) {
    int count = 0;
    for (LayerName other = 0; other < LAYER_COUNT; other++) {
        if (other == styling.layer || !frame->layers[other].is_drawn ||
            !is_substantial(frame, other))
            continue;
        if (other == LAYER_FIBERS || other == LAYER_CONTEXT || paper_opacity(styling.opacity) < 1)
            focus[count++] = other;
    }
    return count;
}

static float outline_samples(const Frame *frame) {
    return outline_width * frame->scene->settings.line_width * frame->line_scale;
}

static const char *macros_for(Arena *arena, const Frame *frame, Styling styling, int focus_count) {
    const float wide_samples = 3;
    int hatchings = ink_hatching_count(frame, styling.layer);
    return text_format(
        arena, "CUTS=%d BORDERS=%d UNBAKED=%d HATCHINGS=%d FOCUS=%d WIDE_LINES=%d DRAG=%d",
        styling.has_cuts, styling.has_cuts || hatchings > 1, styling.has_unbaked, hatchings,
        focus_count, outline_samples(frame) >= wide_samples, frame->is_drag);
}

static void set_pen(const Frame *frame, Styling styling, const Program *program) {
    const Settings *settings = &frame->scene->settings;
    bool is_sharp = settings->antialias == 1 && !frame->is_drag;
    program_set_float(program, "sharpness", is_sharp ? 1e9f : 1);
    program_set_float(program, "shading", settings->hatch_shading);
    program_set_float(program, "least_darkness", styling.is_object ? least_object_darkness : 0);
    program_set_float(program, "outline_width", outline_samples(frame));
    program_set_float(program, "halo_reach", halo_reach * frame->line_scale);
    program_set_float(program, "ink_gray", settings->ink_gray);
    program_set_float(program, "strength", min_float(styling.opacity / solid_opacity, 1));
    program_set_float(program, "paper_opacity", paper_opacity(styling.opacity));
    program_set_int(program, "has_ventricles", styling.layer == LAYER_CORTEX);
}

/* The middle third of the image holds no fat, so its brightest tissue is white matter. */
static int white_matter_value(const ByteVolume *anatomy) {
    const float brighter_share = 0.15f;
    const int *size = anatomy->grid.size;
    size_t voxels_of[256] = {0}, total = 0;
    for (int k = size[2] / 3; k < size[2] - size[2] / 3; k++)
        for (int j = size[1] / 3; j < size[1] - size[1] / 3; j++)
            for (int i = size[0] / 3; i < size[0] - size[0] / 3; i++, total++)
                voxels_of[anatomy->values[grid_index(&anatomy->grid, i, j, k)]]++;
    size_t brighter = 0;
    int value = 255;
    while (value > 1 && (brighter += voxels_of[value]) <= brighter_share * (total - voxels_of[0]))
        value--;
    return value;
}

static bool measure_anatomy(Frame *frame, Error *error) {
    if (frame->ink->white_matter_brightness > 0) return true;
    Anatomy anatomy;
    if (!subject_anatomy(frame->scene, &anatomy, error)) return false;
    if (anatomy.image.values)
        frame->ink->white_matter_brightness =
            min_float(white_matter_value(&anatomy.image) / anatomy.white, 1);
    return true;
}

static void set_patterns(Frame *frame, Styling styling, const Program *program) {
    const Settings *settings = &frame->scene->settings;
    float scale = max_float(frame->line_scale, finest_hatching / settings->hatch_spacing);
    ink_hatching_bind(frame, styling.layer, scale, program);
    if (!styling.has_cuts) return;
    program_set_float(program, "white_matter_brightness",
                      max_float(frame->ink->white_matter_brightness, 1 / 255.0f));
    float spacing = max_float(settings->stipple_spacing * frame->line_scale, finest_stipple);
    ink_stipple_bind(&frame->ink->stipple, frame, spacing, program);
}

bool ink_use_program(Frame *frame, Styling styling, Program *program, Error *error) {
    SCRATCH(scratch);
    if (!frame->ink) frame->ink = arena_new(frame->arena, Ink);
    if (styling.cuts_show_anatomy && !measure_anatomy(frame, error)) return false;
    LayerName focus[LAYER_COUNT];
    int focus_count = find_focus(frame, styling, focus);
    ProgramSpec spec = {"screen.vert", "ink.frag",
                        macros_for(&scratch, frame, styling, focus_count)};
    if (!program_use(frame->programs, spec, program, error)) return false;
    set_pen(frame, styling, program);
    set_patterns(frame, styling, program);
    for (int i = 0; i < focus_count; i++)
        program_set_texture(program, text_format(&scratch, "focus_depth[%d]", i), GL_TEXTURE_2D,
                            frame->layers[focus[i]].depth);
    return true;
}

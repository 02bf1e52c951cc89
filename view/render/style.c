#include "view/render/style.h"

#include "view/render/ink.h"
#include "view/scene/parts/parts.h"
#include "view/scene/volumes/volumes.h"

static const float outline_width = 1.3f; /* in pixels of a reference picture */

static Styling styling_of(const Scene *scene, LayerName layer, float opacity) {
    bool is_iso_surface = layer == LAYER_CORTEX && volumes_replace_cortex(scene);
    bool cuts_show_anatomy = is_iso_surface || layer == LAYER_PARTS;
    return (Styling){
        .layer = layer,
        .opacity = opacity,
        .has_unbaked = is_iso_surface,
        .has_cuts = cuts_show_anatomy || (layer != LAYER_CONTEXT && cut_is_on(&scene->cut)),
        .cuts_show_anatomy = cuts_show_anatomy,
        .is_object =
            layer == LAYER_CONTEXT || (layer == LAYER_PARTS && !parts_replace_cortex(scene)),
    };
}

static bool use_illustrative(const Frame *frame, Styling styling, Program *program, Error *error) {
    SCRATCH(scratch);
    float width = outline_width * frame->scene->settings.line_width * frame->line_scale;
    ProgramSpec spec = {
        "screen.vert", styling.layer == LAYER_SHELL ? "shell.frag" : "illustrative.frag",
        text_format(&scratch, "WIDE_LINES=%d UNBAKED=%d", width >= 1.5f, styling.has_unbaked)};
    if (!program_use(frame->programs, spec, program, error)) return false;
    program_set_texture(program, "kept_depth", GL_TEXTURE_2D, frame->layers[LAYER_CORTEX].depth);
    program_set_float(program, "outline_width", width);
    program_set_float(program, "opacity", styling.opacity);
    return true;
}

bool style_layer(Frame *frame, LayerName layer, float opacity, Error *error) {
    bool is_ink = frame->scene->settings.style == STYLE_INK;
    frame_begin_layer_color(frame, layer);
    if (is_ink && opacity == 0) return true;

    Styling styling = styling_of(frame->scene, layer, opacity);
    Program program;
    if (is_ink ? !ink_use_program(frame, styling, &program, error)
               : !use_illustrative(frame, styling, &program, error))
        return false;
    frame_bind_gbuffer(frame, layer, &program);
    frame_draw_screen(frame);
    return true;
}

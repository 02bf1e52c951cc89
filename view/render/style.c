#include "view/render/style.h"

#include "view/render/ink.h"
#include "view/scene/volumes/volumes.h"

static const float outline_width = 1.3f; /* in pixels of a reference picture */

void style_bind_gbuffer(const Frame *frame, LayerName layer, const Program *program) {
    program_set_texture(program, "gbuffer_color", GL_TEXTURE_2D, frame->gbuffer_color);
    program_set_texture(program, "gbuffer_normal", GL_TEXTURE_2D, frame->gbuffer_normal);
    program_set_texture(program, "gbuffer_depth", GL_TEXTURE_2D, frame->layers[layer].depth);
}

bool style_layer(Frame *frame, LayerName layer, float opacity, Error *error) {
    const Settings *settings = &frame->scene->settings;
    if (settings->style == STYLE_INK) return ink_style_layer(frame, layer, opacity, error);

    SCRATCH(scratch);
    float width = outline_width * settings->line_width * frame->line_scale;
    bool is_unbaked = layer == LAYER_CORTEX && volumes_replace_cortex(frame->scene);
    ProgramSpec spec = {
        "screen.vert", layer == LAYER_SHELL ? "shell.frag" : "illustrative.frag",
        text_format(&scratch, "WIDE_LINES=%d UNBAKED=%d", width >= 1.5f, is_unbaked)};
    frame_begin_layer_color(frame, layer);
    Program program;
    if (!program_use(frame->programs, spec, &program, error)) return false;
    style_bind_gbuffer(frame, layer, &program);
    program_set_texture(&program, "kept_depth", GL_TEXTURE_2D, frame->layers[LAYER_CORTEX].depth);
    program_set_float(&program, "outline_width", width);
    program_set_float(&program, "opacity", opacity);
    frame_draw_screen(frame);
    return true;
}

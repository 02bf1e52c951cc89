/* Puts the layers and the background together in depth order. */
#include "view/render/passes.h"

static bool draw(void *state, Frame *frame, Error *error) {
    (void)state;
    SCRATCH(scratch);
    int count = 0;
    for (LayerName name = 0; name < LAYER_COUNT; name++) count += frame->layers[name].is_drawn;
    frame_begin_picture(frame);
    Program program;
    ProgramSpec spec = {"screen.vert", "volume.frag", text_format(&scratch, "LAYERS=%d", count)};
    if (!program_use(frame->programs, spec, &program, error)) return false;
    count = 0;
    for (LayerName name = 0; name < LAYER_COUNT; name++) {
        const Layer *layer = &frame->layers[name];
        if (!layer->is_drawn) continue;
        program_set_texture(&program, text_format(&scratch, "layer_color[%d]", count),
                            GL_TEXTURE_2D, layer->color);
        program_set_texture(&program, text_format(&scratch, "layer_depth[%d]", count++),
                            GL_TEXTURE_2D, layer->depth);
    }
    frame_draw_screen(frame);
    return true;
}

const Pass volume_pass = {0, draw};

#include "view/render/overlay.h"

#include "shaders/canvas/overlay.h"
#include "view/render/frame.h"

struct OverlayPass {
    Arena *arena;
    Programs *programs;
    GLuint vertex_array, vertices, glyphs, image;
};

OverlayPass *overlay_pass_create(Arena *arena, Programs *programs) {
    OverlayPass *pass = arena_new(arena, OverlayPass);
    *pass = (OverlayPass){arena, programs, gpu_vertex_array(arena)};
    glBindVertexArray(pass->vertex_array);
    pass->vertices = gpu_buffer(arena, GL_ARRAY_BUFFER, NULL, 0);
    gpu_buffer(arena, GL_ELEMENT_ARRAY_BUFFER, NULL, 0);
    gpu_attribute(ATTRIBUTE_PLACES, 4, sizeof(OverlayVertex), 0);
    gpu_attribute_bytes(ATTRIBUTE_TINT, 4, GL_UNSIGNED_BYTE, sizeof(OverlayVertex),
                        offsetof(OverlayVertex, color));
    glBindVertexArray(0);
    return pass;
}

static void use_texture(OverlayPass *pass, const Program *program, const OverlayImage *image) {
    if (image)
        gpu_texture_set(
            pass->arena, &pass->image,
            (TextureSpec){
                {image->width, image->height}, GL_RGBA8, .is_smooth = true, .data = image->rgba});
    program_set_texture(program, "source", GL_TEXTURE_2D, image ? pass->image : pass->glyphs);
    program_set_int(program, "is_image", image != NULL);
}

static void draw_batch(const OverlayBatch *batch, Tile tile) {
    int left = clamp_int((int)batch->clip[0] - tile.x, 0, tile.width);
    int top = clamp_int((int)batch->clip[1] - tile.y, 0, tile.height);
    int right = clamp_int((int)batch->clip[2] - tile.x, left, tile.width);
    int bottom = clamp_int((int)batch->clip[3] - tile.y, top, tile.height);
    glScissor(left, tile.height - bottom, right - left, bottom - top);
    glBufferData(GL_ARRAY_BUFFER, batch->vertex_count * sizeof *batch->vertices, batch->vertices,
                 GL_STREAM_DRAW);
    glBufferData(GL_ELEMENT_ARRAY_BUFFER, batch->index_count * sizeof *batch->indices,
                 batch->indices, GL_STREAM_DRAW);
    glDrawElements(GL_TRIANGLES, batch->index_count, GL_UNSIGNED_SHORT, NULL);
}

bool overlay_pass_draw(OverlayPass *pass, const Overlay *overlay, Tile tile, Error *error) {
    if (overlay->glyphs_are_new)
        gpu_texture_set(pass->arena, &pass->glyphs,
                        (TextureSpec){{overlay->glyphs_width, overlay->glyphs_height},
                                      GL_R8,
                                      .is_smooth = true,
                                      .data = overlay->glyphs});
    if (overlay->batch_count == 0) return true;
    Program program;
    if (!program_use(pass->programs, (ProgramSpec){"overlay.vert", "overlay.frag"}, &program,
                     error))
        return false;

    program_set_vec2(&program, "tile_corner", tile.x, tile.y);
    program_set_vec2(&program, "tile_size", tile.width, tile.height);

    frame_reset_state();
    glViewport(0, 0, tile.width, tile.height);
    glEnable(GL_SCISSOR_TEST);
    glEnable(GL_BLEND);
    glBlendFunc(GL_ONE, GL_ONE_MINUS_SRC_ALPHA);
    glBindVertexArray(pass->vertex_array);
    glBindBuffer(GL_ARRAY_BUFFER, pass->vertices);
    for (size_t i = 0; i < overlay->batch_count; i++) {
        use_texture(pass, &program, overlay->batches[i].image);
        draw_batch(&overlay->batches[i], tile);
    }
    glBindVertexArray(0);
    frame_reset_state();
    return true;
}

#include "view/render/march.h"

March march_plan(Arena *arena, const Frame *frame, MarchTextures *textures,
                 MarchedVolumes volumes) {
    RaySpans spans = ray_spans_find(arena, frame, &volumes);
    TextureSpec spec = {{2 * spans.columns, spans.rows}, GL_RGBA32F, .data = spans.tiles};
    if (spans.is_used) gpu_texture_set(frame->arena, &textures->spans, spec);
    return (March){frame, textures, volumes, spans};
}

bool march_use_program(const March *march, const char *shader, const char *macros, Program *program,
                       Error *error) {
    SCRATCH(scratch);
    const Frame *frame = march->frame;
    TextBuilder all = {.arena = &scratch};
    text_append(&all, "%s FOLLOWS_PLANE=%d INK=%d", macros, march->spans.follows_plane,
                frame->scene->settings.style == STYLE_INK);
    volume_macros(&all, frame->scene, &march->volumes);
    if (!program_use(frame->programs, (ProgramSpec){"screen.vert", shader, all.text}, program,
                     error) ||
        !volume_textures_bind(&march->textures->volumes, frame, &march->volumes, program, error))
        return false;
    program_set_texture(program, "tile_spans", GL_TEXTURE_2D, march->textures->spans);
    program_set_float(program, "tiles_per_sample", 1.0f / march->spans.tile_size);
    program_set_float(program, "step_mm", march->spans.step_mm);
    return true;
}

/* Each run of tiles is scissored out of one large triangle: along the diagonal of a thin quad, most
 * blocks of pixels would be shaded twice. */
static void draw_tiles(const March *march, SampleRect within, bool is_used, int coarseness) {
    const RaySpans *spans = &march->spans;
    int size = spans->tile_size, pixels = size / coarseness;
    int right = clamp_int((within.x + within.width + size - 1) / size, 0, spans->columns);
    int top = clamp_int((within.y + within.height + size - 1) / size, 0, spans->rows);
    glEnable(GL_SCISSOR_TEST);
    for (int row = clamp_int(within.y / size, 0, top); row < top; row++) {
        const TileSpans *tiles = spans->tiles + (size_t)row * (size_t)spans->columns;
        for (int column = clamp_int(within.x / size, 0, right); column < right; column++) {
            int first = column;
            while (column < right && (tiles[column].is_used > 0) == is_used) column++;
            if (column == first) continue;
            glScissor(first * pixels, row * pixels, (column - first) * pixels, pixels);
            frame_draw_screen(march->frame);
        }
    }
    glDisable(GL_SCISSOR_TEST);
}

void march_draw(const March *march, int coarseness) {
    SampleRect tile = march->frame->tile;
    draw_tiles(march, (SampleRect){0, 0, tile.width, tile.height}, true, coarseness);
}

void march_draw_elsewhere(const March *march, SampleRect within) {
    draw_tiles(march, within, false, 1);
}

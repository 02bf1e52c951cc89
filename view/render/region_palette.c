#include "view/render/region_palette.h"

enum { ROW_LENGTH = 256, MOST_REGIONS = 65536 };

static void fill(RegionPalette *palette, const Frame *frame) {
    SCRATCH(scratch);
    const Scene *scene = frame->scene;
    size_t count = scene->regions.count < MOST_REGIONS ? scene->regions.count : MOST_REGIONS;
    size_t rows = count / ROW_LENGTH + 1;
    uint8_t(*texels)[4] = arena_alloc(&scratch, rows * ROW_LENGTH, sizeof *texels);
    for (size_t row = 0; row < count; row++) {
        Vec3 color = scene_region_color(scene, row);
        for (int c = 0; c < 3; c++) texels[row][c] = (uint8_t)lroundf(255 * color.at[c]);
        texels[row][3] = scene->regions.kind[row];
    }
    gpu_texture_set(frame->arena, &palette->texture,
                    (TextureSpec){{ROW_LENGTH, (int)rows}, GL_RGBA8, .data = texels});
    palette->strength = scene->settings.color_strength;
}

void region_palette_bind(RegionPalette *palette, const Frame *frame, const Program *program) {
    if (!palette->texture || palette->strength != frame->scene->settings.color_strength)
        fill(palette, frame);
    program_set_texture(program, "region_palette", GL_TEXTURE_2D, palette->texture);
}

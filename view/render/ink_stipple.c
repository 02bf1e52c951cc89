#include "view/render/ink_stipple.h"

enum { LEVELS = 3, POINTS_IN_ROW = 256 };

static const float level_share = 0.62f; /* of the points of the level before */
static const float cells_per_spacing = 7;
static const float dots_along_tile = 16; /* at zoom 1 */

static void upload(InkStipple *stipple, Arena *arena, int count) {
    SCRATCH(scratch);
    stipple->count = count;
    stipple_grow(arena, &stipple->set, count);
    int rows = (count + POINTS_IN_ROW - 1) / POINTS_IN_ROW;
    gpu_texture_set(arena, &stipple->points,
                    (TextureSpec){{POINTS_IN_ROW, rows}, GL_RG32F, .data = stipple->set.points});

    int side = (int)ceilf(cells_per_spacing * sqrtf(count));
    size_t cells = (size_t)side * side;
    uint16_t *nearest = arena_array(&scratch, uint16_t, cells * LEVELS);
    for (int level = 0; level < LEVELS; level++)
        stipple_find_nearest(&stipple->set, (int)ceilf(count * powf(level_share, level)), side,
                             nearest + level * cells);
    gpu_texture_set(arena, &stipple->nearest,
                    (TextureSpec){{side, side, LEVELS}, GL_R16UI, .data = nearest});
}

void ink_stipple_bind(InkStipple *stipple, const Frame *frame, float spacing,
                      const Program *program) {
    const Settings *settings = &frame->scene->settings;

    /* The tile keeps its size in the world, also where the dots are wider apart than was asked, as
     * in a coarse frame. Only when it would hold too many points, or too few, is another laid. */
    float asked = settings->stipple_spacing * frame->line_scale;
    float along = dots_along_tile * settings->zoom * (asked / spacing);
    while (along * along > STIPPLE_MOST_POINTS) along /= dots_along_tile;
    while (along < 1) along *= dots_along_tile;
    int count = (int)ceilf(along * along);
    if (count != stipple->count) upload(stipple, frame->arena, count);

    program_set_texture(program, "stipple_points", GL_TEXTURE_2D, stipple->points);
    program_set_texture(program, "stipple_nearest", GL_TEXTURE_3D, stipple->nearest);
    program_set_float(program, "stipple_count", count);
    program_set_float(program, "stipple_tile_mm", along * spacing * frame->camera.mm_per_pixel);
    program_set_float(program, "stipple_level_share", level_share);
    program_set_float(program, "stipple_spacing", spacing);
    program_set_float(program, "stipple_radius", 0.5f * settings->stipple_size * spacing);
}

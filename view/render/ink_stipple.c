#include "view/render/ink_stipple.h"

#include "view/render/embedded.h"
#include "view/render/stipple.h"

enum { LEVELS = 3 };

static const float level_share = 0.62f; /* of the points of the level before */
static const float cells_per_spacing = 7;
static const float dots_along_tile = 16; /* at zoom 1 */

/* In mean spacings. A dot on a slanted face is drawn out, but never farther than this. */
static const float dot_reach = 0.7f;

/* Fills a raster of side * side cells over the square with the nearest of the first `count` points.
 * A cell that is farther from all of them than a dot can reach may name any. */
static void find_nearest(const StipplePoint *points, int count, int side, uint16_t *nearest) {
    SCRATCH(scratch);
    float *least = arena_array(&scratch, float, (size_t)side *side);
    for (int cell = 0; cell < side * side; cell++) least[cell] = INFINITY, nearest[cell] = 0;
    int reach = (int)ceilf(dot_reach * side / sqrtf(count));
    for (int i = 0; i < count; i++) {
        StipplePoint point = points[i];
        for (int up = -reach; up <= reach; up++)
            for (int right = -reach; right <= reach; right++) {
                int cell = stipple_cell(point, side, right, up), row = cell / side;
                StipplePoint middle = {{(cell % side + 0.5f) / side, (row + 0.5f) / side}};
                float found = stipple_distance_squared(point, middle);
                if (found < least[cell]) least[cell] = found, nearest[cell] = (uint16_t)i;
            }
    }
}

static void upload(InkStipple *stipple, Arena *arena, int count) {
    SCRATCH(scratch);
    stipple->count = count;
    const StipplePoint *points = (const StipplePoint *)embedded_find("stipple.bin")->data;
    int rows = (count + LIST_ROW_LENGTH - 1) / LIST_ROW_LENGTH;
    gpu_texture_set(arena, &stipple->points,
                    (TextureSpec){{LIST_ROW_LENGTH, rows}, GL_RG32F, .data = points});

    int side = (int)ceilf(cells_per_spacing * sqrtf(count));
    size_t cells = (size_t)side * side;
    uint16_t *nearest = arena_array(&scratch, uint16_t, cells * LEVELS);
    for (int level = 0; level < LEVELS; level++)
        find_nearest(points, (int)ceilf(count * powf(level_share, level)), side,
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
    while (along * along > STIPPLE_POINTS) along /= dots_along_tile;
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

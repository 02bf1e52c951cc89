/* The ribbon's mean of a bundle's first map on the left hemisphere, from the map's source values.
 *
 *     ribbon_mean BUNDLE OUTPUT
 *
 * It resamples the map as a bake does, samples it as the viewer does, and writes a float32 for each
 * vertex. */
#include <stdio.h>

#include "common/file.h"
#include "formats/bundle/cortex.h"
#include "formats/bundle/maps.h"

static bool project(const char *path, const char *output, Error *error) {
    SCRATCH(arena);
    Bundle *bundle;
    MapInfo info;
    Volume source;
    Mesh pial, white;
    if (!bundle_open(&arena, path, &bundle, error) || !maps_get_info(bundle, 0, &info, error) ||
        !maps_get_values(bundle, 0, &source, error) ||
        !cortex_get_mesh(bundle, SIDE_LEFT, BOUNDARY_OUTER, &pial, error) ||
        !cortex_get_mesh(bundle, SIDE_LEFT, BOUNDARY_WHITE, &white, error))
        return false;
    if (white.vertex_count != pial.vertex_count)
        return fail(error, "%s: its white and pial surfaces share no vertices", path);
    Volume levels = map_info_levels(&arena, &info, &source);
    DrawnVolume drawn = map_info_drawn(&arena, &info, &levels);
    Affine voxel_from_world = affine_inverse(drawn.grid.world_from_voxel);
    float *means = arena_array(&arena, float, pial.vertex_count);
    for (uint32_t v = 0; v < pial.vertex_count; v++)
        means[v] = drawn_volume_across(&drawn, RIBBON_MEAN,
                                       affine_point(&voxel_from_world, white.positions[v]),
                                       affine_point(&voxel_from_world, pial.positions[v]));
    return file_write(output, means, pial.vertex_count * sizeof *means, error);
}

int main(int count, char **words) {
    Error error = {.message = "usage: ribbon_mean BUNDLE OUTPUT"};
    if (count == 3 && project(words[1], words[2], &error)) return 0;
    fprintf(stderr, "%s\n", error.message);
    return 1;
}

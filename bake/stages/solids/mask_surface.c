/* Smoothing that hides the voxels of a tumour would shrink a small lesion to nothing. So the mask's
 * surface is made twice, rough and smooth, and each vertex goes back towards the rough one by as
 * much as smoothing has shrunk the faces around it. The cost is linear in the voxels. */
#include "bake/stages/solids/mask_surface.h"

#include <assert.h>

#include "bake/stages/solids/isosurface.h"
#include "common/triangle.h"

enum { SMOOTHING_ROUNDS = 20 };

/* The shares of its area at which a vertex is wholly rough, and wholly smooth. */
static const float ROUGH_SHARE = 0.15f, SMOOTH_SHARE = 0.4f;

static float *areas_around(Arena *arena, const Mesh *mesh) {
    float *areas = arena_array(arena, float, mesh->vertex_count);
    for (uint32_t f = 0; f < mesh->face_count; f++) {
        float area = vec3_length(triangle_cross(mesh_triangle(mesh, f)));
        for (int c = 0; c < 3; c++) areas[mesh->faces[f].corner[c]] += area;
    }
    return areas;
}

Mesh mask_surface(Arena *arena, const Volume *volume, float least) {
    SCRATCH(scratch);
    uint8_t *bytes = arena_array(&scratch, uint8_t, grid_count(&volume->grid));
    float *floats = arena_array(&scratch, float, grid_count(&volume->grid));
    for (size_t v = 0; v < grid_count(&volume->grid); v++)
        if (volume->values[v] >= least && volume->values[v] > 0) bytes[v] = 1, floats[v] = 1;

    /* The same voxels are inside both, so their vertices correspond. */
    Mesh rough = isosurface_extract(&scratch, &(Volume){volume->grid, floats},
                                    (IsosurfaceOptions){.level = 0.5f});
    Mesh smooth = isosurface_of_mask(arena, &(ByteVolume){volume->grid, bytes}, SMOOTHING_ROUNDS);
    assert(rough.vertex_count == smooth.vertex_count);

    const float *before = areas_around(&scratch, &rough), *after = areas_around(&scratch, &smooth);
    Vec3 *positions = arena_array(arena, Vec3, smooth.vertex_count);
    for (uint32_t v = 0; v < smooth.vertex_count; v++) {
        float kept = (after[v] / before[v] - ROUGH_SHARE) / (SMOOTH_SHARE - ROUGH_SHARE);
        positions[v] = vec3_mix(rough.positions[v], smooth.positions[v], clamp_float(kept, 0, 1));
    }
    smooth.positions = positions;
    return smooth;
}

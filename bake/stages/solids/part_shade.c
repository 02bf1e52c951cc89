/* Ambient occlusion for a part, from a few short rays through its voxels instead of many against
 * its faces; neighbours then share their results, which hides the noise. It only has to show which
 * way a fold goes, at a hundredth of the cost of the cortex's occlusion. */
#include "bake/stages/solids/part_shade.h"

#include "bake/stages/mesh/neighbors.h"
#include "bake/stages/occlusion/rays.h"

enum { RAY_COUNT = 12 };

static const float SAMPLE_DISTANCES_MM[] = {1.5f, 3, 5, 8, 12, 17};

/* `ways` is in voxels for each millimetre. All rays go all the way together, which takes less time
 * than a mispredicted stop for each. */
static int count_open(const ByteVolume *mask, Vec3 start, float ways[3][RAY_COUNT]) {
    const int *size = mask->grid.size;
    int is_open[RAY_COUNT], count = 0;
    for (int r = 0; r < RAY_COUNT; r++) is_open[r] = 1;
    for (size_t s = 0; s < COUNT_OF(SAMPLE_DISTANCES_MM); s++) {
        int at[3][RAY_COUNT], is_outside[RAY_COUNT] = {0};
        for (int axis = 0; axis < 3; axis++)
            for (int r = 0; r < RAY_COUNT; r++) {
                float from_face = start.raw[axis] + ways[axis][r] * SAMPLE_DISTANCES_MM[s] + 0.5f;
                float within = clamp_float(from_face, 0, size[axis] - 0.01f);
                is_outside[r] |= within != from_face;
                at[axis][r] = (int)within;
            }
        for (int r = 0; r < RAY_COUNT; r++)
            is_open[r] &= is_outside[r] |
                          !mask->values[grid_index(&mask->grid, at[0][r], at[1][r], at[2][r])];
    }
    for (int r = 0; r < RAY_COUNT; r++) count += is_open[r];
    return count;
}

static float open_share(const ByteVolume *mask, const Affine *voxel_from_world, const Vec3 *rays,
                        Vec3 position, Vec3 normal) {
    Vec3 tangent = vec3_perpendicular(normal);
    Vec3 x = affine_direction(voxel_from_world, tangent);
    Vec3 y = affine_direction(voxel_from_world, vec3_cross(normal, tangent));
    Vec3 z = affine_direction(voxel_from_world, normal);

    /* Clear of the voxels' corners, which stand out through the smooth surface. */
    Vec3 start = vec3_step(affine_point(voxel_from_world, position), vec3_unit(z), 0.4f);
    float ways[3][RAY_COUNT];
    for (int axis = 0; axis < 3; axis++)
        for (int r = 0; r < RAY_COUNT; r++)
            ways[axis][r] =
                x.raw[axis] * rays[r].x + y.raw[axis] * rays[r].y + z.raw[axis] * rays[r].z;
    return (float)count_open(mask, start, ways) / RAY_COUNT;
}

float *part_shade(Arena *arena, const Mesh *mesh, const Vec3 *normals, const ByteVolume *mask) {
    SCRATCH(scratch);
    const Vec3 *rays = rays_directions(&scratch, RAY_COUNT);
    Affine voxel_from_world = affine_inverse(mask->grid.world_from_voxel);
    float *own = arena_array(&scratch, float, mesh->vertex_count);
    for (uint32_t v = 0; v < mesh->vertex_count; v++)
        own[v] = open_share(mask, &voxel_from_world, rays, mesh->positions[v], normals[v]);

    Neighbors neighbors = neighbors_of_mesh(&scratch, mesh);
    float *visibility = arena_array(arena, float, mesh->vertex_count);
    for (uint32_t v = 0; v < mesh->vertex_count; v++) {
        float sum = 3 * own[v], weight = 3;
        for (uint32_t n = neighbors.offsets[v]; n < neighbors.offsets[v + 1]; n++, weight++)
            sum += own[neighbors.vertex[n]];
        visibility[v] = sum / weight;
    }
    return visibility;
}

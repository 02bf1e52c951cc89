/* Ambient occlusion for a part, from a few short rays through its voxels instead of many against
 * its faces; neighbours then share their results, which hides the noise. It only has to show which
 * way a fold goes, at a hundredth of the cost of the cortex's occlusion. */
#include "bake/stages/solids/part_shade.h"

#include "bake/stages/mesh/neighbors.h"
#include "bake/stages/occlusion/rays.h"

enum { RAY_COUNT = 12 };

static const float SAMPLE_DISTANCES_MM[] = {1.5f, 3, 5, 8, 12, 17};

static bool ray_is_open(const ByteVolume *mask, Vec3 start, Vec3 voxels_per_mm) {
    size_t at;
    for (size_t s = 0; s < COUNT_OF(SAMPLE_DISTANCES_MM); s++) {
        if (!grid_nearest(&mask->grid, vec3_step(start, voxels_per_mm, SAMPLE_DISTANCES_MM[s]),
                          &at))
            return true;
        if (mask->values[at]) return false;
    }
    return true;
}

static float open_share(const ByteVolume *mask, const Affine *voxel_from_world, const Vec3 *rays,
                        Vec3 position, Vec3 normal) {
    Vec3 tangent = vec3_perpendicular(normal);
    Vec3 x = affine_direction(voxel_from_world, tangent);
    Vec3 y = affine_direction(voxel_from_world, vec3_cross(normal, tangent));
    Vec3 z = affine_direction(voxel_from_world, normal);

    /* Clear of the voxels' corners, which stand out through the smooth surface. */
    Vec3 start = vec3_step(affine_point(voxel_from_world, position), vec3_unit(z), 0.4f);
    int open = 0;
    for (int r = 0; r < RAY_COUNT; r++)
        open +=
            ray_is_open(mask, start,
                        vec3_step(vec3_step(vec3_scale(x, rays[r].x), y, rays[r].y), z, rays[r].z));
    return (float)open / RAY_COUNT;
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

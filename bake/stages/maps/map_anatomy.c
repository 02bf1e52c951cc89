#include "bake/stages/maps/map_anatomy.h"

enum { THICKEST_CORTEX_MM = 6 };

float *map_on_vertices(Arena *arena, const DrawnVolume *map, const Vec3 *inner, const Vec3 *outer,
                       size_t vertex_count) {
    Affine voxel_from_world = affine_inverse(map->grid.world_from_voxel);
    float *strongest = arena_array(arena, float, vertex_count);
    for (size_t vertex = 0; vertex < vertex_count; vertex++)
        strongest[vertex] = drawn_volume_across(map, RIBBON_STRONGEST,
                                                affine_point(&voxel_from_world, inner[vertex]),
                                                affine_point(&voxel_from_world, outer[vertex]));
    return strongest;
}

Vec3 *map_points_beneath(Arena *arena, const KdTree *inner, const Mesh *outer,
                         const Vec3 *normals) {
    Vec3 *points = arena_array(arena, Vec3, outer->vertex_count);
#pragma omp parallel for schedule(dynamic, 2048)
    for (uint32_t v = 0; v < outer->vertex_count; v++) {
        Ray down = {outer->positions[v], vec3_scale(normals[v], -1)};
        MeshPoint hit;
        points[v] =
            kdtree_first_hit(inner, down, 0, THICKEST_CORTEX_MM, &hit) ? hit.point : down.origin;
    }
    return points;
}

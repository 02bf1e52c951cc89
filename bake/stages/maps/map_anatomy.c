/* The projection keeps the strongest value across the cortex's thickness, not the mean, so that
 * the map's threshold means the same on the surface as in the volume.
 *
 * Cost: four samples a vertex; one look at each voxel within reach of a peak. */
#include "bake/stages/maps/map_anatomy.h"

enum { DEPTH_SAMPLES = 4, THICKEST_CORTEX_MM = 6, LABEL_REACH_MM = 10 };

float *map_on_vertices(Arena *arena, const DrawnVolume *map, const Vec3 *inner, const Vec3 *outer,
                       size_t vertex_count) {
    Affine voxel_from_world = affine_inverse(map->grid.world_from_voxel);
    float *strongest = arena_array(arena, float, vertex_count);
    for (size_t vertex = 0; vertex < vertex_count; vertex++) {
        Vec3 from = affine_point(&voxel_from_world, inner[vertex]);
        Vec3 to = affine_point(&voxel_from_world, outer[vertex]);
        for (int depth = 0; depth < DEPTH_SAMPLES; depth++) {
            Vec3 voxel = vec3_mix(from, to, (float)depth / (DEPTH_SAMPLES - 1));
            float value = drawn_volume_sample(map, voxel);
            if (fabsf(value) > fabsf(strongest[vertex])) strongest[vertex] = value;
        }
    }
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

uint16_t label_near(const LabelVolume *labels, const bool *is_wanted, Vec3 point) {
    return label_within(labels, is_wanted, point, LABEL_REACH_MM);
}

uint16_t label_within(const LabelVolume *labels, const bool *is_wanted, Vec3 point,
                      float reach_mm) {
    const Grid *grid = &labels->grid;
    Affine voxel_from_world = affine_inverse(grid->world_from_voxel);
    size_t index;
    bool is_inside = grid_nearest(grid, affine_point(&voxel_from_world, point), &index);
    uint16_t nearest = is_inside ? labels->values[index] : 0;
    if (is_wanted[nearest]) return nearest;

    Box near = affine_box(voxel_from_world, box_padded((Box){point, point}, reach_mm));
    int first[3], end[3];
    for (int axis = 0; axis < 3; axis++) {
        first[axis] = (int)clamp_float(ceilf(near.low.raw[axis]), 0, (float)grid->size[axis]);
        end[axis] = (int)clamp_float(near.high.raw[axis] + 1, 0, (float)grid->size[axis]);
    }
    for (int k = first[2]; k < end[2]; k++)
        for (int j = first[1]; j < end[1]; j++)
            for (int i = first[0]; i < end[0]; i++) {
                uint16_t label = labels->values[grid_index(grid, i, j, k)];
                if (!is_wanted[label]) continue;
                Vec3 center = affine_point(&grid->world_from_voxel, vec3_of(i, j, k));
                if (vec3_distance(center, point) >= reach_mm) continue;
                reach_mm = vec3_distance(center, point);
                nearest = label;
            }
    return nearest;
}

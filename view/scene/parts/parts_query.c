#include "view/scene/parts/parts_query.h"

#include "common/triangle.h"
#include "formats/bundle/maps.h"

/* Narrows [*enter, *leave] to the stretch of the ray within the slab. */
static bool clip_to_slab(SlabShape slab, Ray ray, float *enter, float *leave) {
    float height = vec3_dot(ray.origin, slab.normal), climb = vec3_dot(ray.direction, slab.normal);
    float to_low = (slab.low - height) / climb, to_high = (slab.high - height) / climb;
    *enter = fmaxf(*enter, fminf(to_low, to_high));
    *leave = fminf(*leave, fmaxf(to_low, to_high));
    if (!isfinite(slab.radius)) return *enter < *leave;

    Plane across = {slab.normal};
    Vec3 offset = plane_nearest(across, vec3_sub(ray.origin, slab.center));
    Vec3 drift = plane_nearest(across, ray.direction);
    float speed = max_float(vec3_length(drift), 1e-6f),
          nearest = -vec3_dot(offset, drift) / (speed * speed);
    float miss = vec3_length(vec3_step(offset, drift, nearest));
    if (miss >= slab.radius) return false;
    float half = sqrtf(slab.radius * slab.radius - miss * miss) / speed;
    *enter = max_float(*enter, nearest - half);
    *leave = min_float(*leave, nearest + half);
    return *enter < *leave;
}

/* If the first face after `enter` is left from within, the ray was inside already: at a cut. */
static float first_inside(const Mesh *mesh, Ray ray, float enter) {
    float nearest = INFINITY, distance, weight[3];
    bool is_exit = false;
    for (uint32_t f = 0; f < mesh->face_count; f++) {
        Triangle triangle = mesh_triangle(mesh, f);
        if (!triangle_hit(triangle, ray, &distance, weight) || distance < enter ||
            distance >= nearest)
            continue;
        nearest = distance;
        is_exit = vec3_dot(triangle_cross(triangle), ray.direction) > 0;
    }
    return is_exit ? enter : nearest;
}

PartHit parts_pick(const Parts *parts, Ray world_ray, bool is_rough) {
    PartHit hit = {.distance = INFINITY};
    for (size_t p = 0; parts->are_shown && p < parts->pieces.count; p++) {
        const PartPiece *piece = &parts->pieces.items[p];
        Affine source_from_world = affine_inverse(piece->world_from_source);
        Ray ray = {affine_point(&source_from_world, world_ray.origin),
                   affine_direction(&source_from_world, world_ray.direction)};
        float enter = 0, leave = hit.distance;
        if (!box_clip_ray(box_padded(parts->hierarchy.bounds[piece->leaf], 1), ray, &enter,
                          &leave) ||
            (piece->stack != NO_STACK &&
             !clip_to_slab(slabs_shape(&parts->stacks.items[piece->stack].slabs, piece->slab), ray,
                           &enter, &leave)))
            continue;
        Mesh mesh = atlas_part_mesh(&parts->meshes, piece->leaf,
                                    is_rough ? parts->meshes.detail_count - 1 : 0);
        float distance = first_inside(&mesh, ray, enter);
        if (distance < leave) hit = (PartHit){piece, distance, ray_at(ray, distance)};
    }
    return hit;
}

static float stronger(float held, float value) {
    return isnan(held) || fabsf(value) > fabsf(held) ? value : held;
}

bool parts_peaks(Arena *arena, const Scene *scene, size_t map, const float **peaks, Error *error) {
    SCRATCH(scratch);
    const Hierarchy *hierarchy = &scene->parts->hierarchy;
    Atlas atlas;
    Volume values;
    if (!atlas_get(scene->bundle, (size_t)scene->parts->loaded_atlas, &atlas, error) ||
        !maps_get_values(scene->bundle, map, &values, error))
        return false;
    float *by_region = arena_array(&scratch, float, atlas.regions.count);
    for (size_t row = 0; row < atlas.regions.count; row++) by_region[row] = NAN;
    Affine label_from_voxel = affine_multiply(affine_inverse(atlas.labels.grid.world_from_voxel),
                                              values.grid.world_from_voxel);
    for (size_t at = 0, count = grid_count(&values.grid), label; at < count; at++) {
        if (values.values[at] == 0 || !isfinite(values.values[at])) continue;
        if (!grid_nearest(&atlas.labels.grid,
                          affine_point(&label_from_voxel, grid_voxel(&values.grid, at)), &label))
            continue;
        float *peak = &by_region[atlas.labels.values[label]];
        *peak = stronger(*peak, values.values[at]);
    }

    float *by_node = arena_array(arena, float, hierarchy->node_count);
    by_region[0] = NAN;
    for (uint32_t node = 0; node < hierarchy->node_count; node++)
        by_node[node] = by_region[hierarchy->region[node]];
    for (uint32_t node = hierarchy->node_count; node-- > 1;)
        by_node[hierarchy->parent[node]] =
            stronger(by_node[hierarchy->parent[node]], by_node[node]);
    *peaks = by_node;
    return true;
}

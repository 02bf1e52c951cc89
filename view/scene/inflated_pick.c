#include "view/scene/inflated_pick.h"

#include "view/scene/volumes/volumes.h"

CortexVertex inflated_pick_vertex(const Scene *scene, Vec3 drawn) {
    CortexVertex nearest = {.folded = drawn};
    float least_mm = INFINITY;
    for (Side side = 0; side < SIDE_COUNT; side++) {
        const SceneHemisphere *hemisphere = &scene->hemisphere[side];
        for (uint32_t v = 0; hemisphere->is_shown && v < hemisphere->surface.vertex_count; v++) {
            float distance_mm = vec3_distance(scene_vertex(scene, side, v), drawn);
            if (!(distance_mm < least_mm)) continue;
            least_mm = distance_mm;
            nearest = (CortexVertex){side, v, hemisphere->surface.positions[v]};
        }
    }
    return nearest;
}

/* Later maps are painted over earlier ones. */
bool inflated_pick_area(const Scene *scene, CortexVertex at, AreaChoice *picked, Error *error) {
    *picked = (AreaChoice){.map = -1};
    for (size_t n = 0; scene->hemisphere[at.side].is_shown && n < scene->volumes->count; n++) {
        const ShownVolume *map = scene->volumes->maps[n];
        const float *values;
        AreaVolume areas;
        if (map->id == VOLUME_SERIES) continue;
        if (!maps_get_on_cortex(scene->bundle, (size_t)map->id, at.side, &values, error) ||
            !maps_get_area_volume(scene->bundle, (size_t)map->id, &areas, error))
            return false;
        Affine voxel_from_world = affine_inverse(areas.grid.world_from_voxel);
        uint32_t area = area_near(&areas, affine_point(&voxel_from_world, at.folded));
        if (area && transfer_color(&map->transfer, values[at.vertex], &(Color){0}))
            *picked = (AreaChoice){(int)area, map->id};
    }
    return true;
}

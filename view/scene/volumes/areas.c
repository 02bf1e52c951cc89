#include "view/scene/volumes/areas.h"

#include "common/triangle.h"
#include "formats/bundle/subject.h"
#include "view/scene/framing.h"
#include "view/scene/volumes/volumes.h"

typedef struct {
    int map;
    Peaks peaks;
    float voxel_mm3;
} AreaTable;

/* It has no rows if no map is shown. */
static bool get_table(const Scene *scene, AreaTable *table, Error *error) {
    *table = (AreaTable){volumes_selected_map(scene)};
    Array matrix;
    if (table->map < 0) return true;
    if (!maps_get_areas(scene->bundle, table->map, &table->peaks, error) ||
        !bundle_get(scene->bundle, &matrix, error, "/maps/%d/world_from_voxel", table->map))
        return false;
    table->voxel_mm3 = fabs(affine_determinant(*(const Affine *)matrix.data));
    return true;
}

static Area area_of(const AreaTable *table, int row) {
    const Peaks *peaks = &table->peaks;
    return (Area){.map = table->map,
                  .row = row,
                  .value = peaks->value[row],
                  .peak = peaks->position[row],
                  .voxels = peaks->voxels[row],
                  .volume_mm3 = table->voxel_mm3 * peaks->voxels[row],
                  .region = peaks->region[row]};
}

bool areas_selected(const Scene *scene, Area *area, Error *error) {
    *area = (Area){0};
    int row = scene->settings.area.area;
    AreaTable table;
    if (row <= 0) return true;
    if (!get_table(scene, &table, error)) return false;
    if ((size_t)row < table.peaks.count && volumes_find(scene, table.map))
        *area = area_of(&table, row);
    return true;
}

bool areas_in_sight(Arena *arena, const Scene *scene, AreaList *areas, Error *error) {
    *areas = (AreaList){0};
    AreaTable table;
    if (!get_table(scene, &table, error)) return false;
    const ShownVolume *map = table.map < 0 ? NULL : volumes_find(scene, table.map);
    for (size_t row = 1; map && row < table.peaks.count; row++) {
        Area area = area_of(&table, (int)row);
        if (transfer_color(&map->transfer, area.value, &(Color){0}) &&
            !volumes_hide(scene, area.peak))
            list_push(arena, areas, area);
    }
    return true;
}

void areas_reveal(const Scene *scene, Vec3 peak, Settings *settings) {
    const float closer_zoom = 1.2f;
    float up = framing_is_low(scene, peak) ? -1 : 1;
    settings->cut = (PlaneCut){PLANE_SET, {vec3_of(0, 0, up), up * peak.z}};
    settings->camera = framing_angles_for(scene, peak);
    settings->camera.pitch *= up;
    settings->roll = 0;
    settings->target = settings->zoom > closer_zoom ? peak : VEC3_NONE;
}

bool areas_to_mni(const Scene *scene, Vec3 world, Vec3 *mni, Error *error) {
    const Affine *mni_from_world;
    if (!subject_get_mni(scene->bundle, &mni_from_world, error)) return false;
    *mni = mni_from_world ? affine_point(mni_from_world, world) : VEC3_NONE;
    return true;
}

/* NaN if the point lies outside. */
static Vec3 nearest_on_hull(const Mesh *hull, Vec3 point) {
    Ray ray = {point, vec3_unit(vec3_of(0.31f, 0.53f, 0.79f))}; /* along no grid's edges */
    Vec3 nearest = vec3_of(INFINITY, INFINITY, INFINITY);
    float weight[3], distance;
    int winding = 0;
    for (uint32_t face = 0; face < hull->face_count; face++) {
        Triangle triangle = mesh_triangle(hull, face);
        Vec3 on_face = triangle_nearest(triangle, point, weight);
        if (vec3_distance(point, on_face) < vec3_distance(point, nearest)) nearest = on_face;
        if (triangle_hit(triangle, ray, &distance, weight) && distance > 0)
            winding += vec3_dot(triangle_cross(triangle), ray.direction) > 0 ? 1 : -1;
    }
    return winding > 0 ? nearest : VEC3_NONE;
}

Vec3 areas_hull_point(const Scene *scene, Vec3 point) {
    Vec3 left = nearest_on_hull(&scene->hemisphere[SIDE_LEFT].hull, point);
    Vec3 right = nearest_on_hull(&scene->hemisphere[SIDE_RIGHT].hull, point);
    bool is_deeper_in_right = vec3_distance(point, right) > vec3_distance(point, left);
    return !vec3_is_finite(left) || is_deeper_in_right ? right : left;
}

float areas_depth_mm(const Scene *scene, Vec3 point) {
    return vec3_distance(point, areas_hull_point(scene, point));
}

#include "view/scene/plane_motion.h"

#include "view/scene/pose.h"

static const float least_remainder_mm = 2; /* of the brain, on either side of the plane */

Vec3 plane_pivot(const Scene *scene, Plane plane) {
    return plane_nearest(plane, scene->bounds.center);
}

void plane_range(const Scene *scene, Vec3 normal, float *low, float *high) {
    *low = INFINITY;
    *high = -INFINITY;
    for (Side side = 0; side < SIDE_COUNT; side++) {
        const SceneHemisphere *hemisphere = &scene->hemisphere[side];
        for (uint32_t v = 0; hemisphere->is_shown && v < hemisphere->hull.vertex_count; v++) {
            float offset = vec3_dot(normal, hemisphere->hull.positions[v]);
            *low = min_float(*low, offset + least_remainder_mm);
            *high = max_float(*high, offset - least_remainder_mm);
        }
    }
    if (*low < *high) return;
    const float solid_share = 0.8f; /* of the bounding sphere, where there is no hull to ask */
    *low = vec3_dot(normal, scene->bounds.center) - solid_share * scene->bounds.radius;
    *high = *low + 2 * solid_share * scene->bounds.radius;
}

Plane plane_moved(const Scene *scene, Plane plane, float distance_mm) {
    float low, high;
    plane_range(scene, plane.normal, &low, &high);
    return (Plane){plane.normal, clamp_float(plane.offset + distance_mm, low, high)};
}

Plane plane_through(const Scene *scene, Vec3 point, Vec3 normal) {
    return plane_moved(scene, (Plane){normal, vec3_dot(normal, point)}, 0);
}

Plane plane_tilted(const Scene *scene, Plane plane, Vec3 pivot, Vec3 turn) {
    Vec3 normal = glms_quat_rotatev(glms_quatv(vec3_length(turn), turn), plane.normal);
    return plane_through(scene, pivot, vec3_unit(normal));
}

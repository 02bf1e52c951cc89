#include "view/plan/cut.h"

static const float on_the_cut_mm = 1e-2f;

Cut cut_from_settings(const Settings *settings) {
    Cut cut = {.has_plane = settings->cut.state == PLANE_SET,
               .has_corner = vec3_is_finite(settings->corner),
               .has_sphere = vec3_is_finite(settings->sphere),
               .plane = settings->cut.plane};
    if (cut.has_sphere) cut.sphere = (Sphere){settings->sphere, settings->sphere_radius};
    for (int axis = 0; cut.has_corner && axis < 3; axis++) {
        float toward = settings->corner_toward >> axis & 1 ? 1 : -1;
        cut.corner[axis].normal.raw[axis] = toward;
        cut.corner[axis].offset = toward * settings->corner.raw[axis];
    }
    return cut;
}

float cut_depth(const Cut *cut, Vec3 point) {
    float depth = cut->has_plane ? plane_distance(cut->plane, point) : -INFINITY;
    if (cut->has_corner) {
        float inside = INFINITY;
        for (int axis = 0; axis < 3; axis++)
            inside = min_float(inside, plane_distance(cut->corner[axis], point));
        depth = max_float(depth, inside);
    }
    if (cut->has_sphere)
        depth = max_float(depth, cut->sphere.radius - vec3_distance(point, cut->sphere.center));
    return depth;
}

int cut_planes(const Cut *cut, Plane planes[CUT_MAX_PLANES]) {
    int count = 0;
    if (cut->has_plane) planes[count++] = cut->plane;
    for (int axis = 0; cut->has_corner && axis < 3; axis++) planes[count++] = cut->corner[axis];
    return count;
}

bool cut_sphere_chord(Sphere sphere, Ray ray, float *enter, float *leave) {
    float middle = vec3_dot(vec3_sub(sphere.center, ray.origin), ray.direction);
    float miss = vec3_distance(ray_at(ray, middle), sphere.center);
    float half_chord = sqrtf(max_float(sphere.radius * sphere.radius - miss * miss, 0));
    *enter = middle - half_chord;
    *leave = middle + half_chord;
    return miss < sphere.radius;
}

/* Keeps the distances in order, and only those that lie ahead and on the cut itself. */
static int add_crossing(const Cut *cut, Ray ray, float distance, float *distances, int count) {
    if (!(distance > 0 && isfinite(distance))) return count;
    if (fabsf(cut_depth(cut, ray_at(ray, distance))) > on_the_cut_mm) return count;
    int at = count;
    for (; at > 0 && distances[at - 1] > distance; at--) distances[at] = distances[at - 1];
    distances[at] = distance;
    return count + 1;
}

int cut_crossings(const Cut *cut, Ray ray, float distances[CUT_MAX_CROSSINGS]) {
    Plane planes[CUT_MAX_PLANES];
    int count = 0;
    for (int i = 0, plane_count = cut_planes(cut, planes); i < plane_count; i++) {
        float distance =
            -plane_distance(planes[i], ray.origin) / vec3_dot(planes[i].normal, ray.direction);
        count = add_crossing(cut, ray, distance, distances, count);
    }
    float enter, leave;
    if (!cut->has_sphere || !cut_sphere_chord(cut->sphere, ray, &enter, &leave)) return count;
    count = add_crossing(cut, ray, enter, distances, count);
    return add_crossing(cut, ray, leave, distances, count);
}

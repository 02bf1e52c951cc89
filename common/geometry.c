#include "common/geometry.h"

#include <string.h>
#include <strings.h>

Side side_of_word(const char *word, size_t length) {
    static const char *const spellings[SIDE_COUNT][3] = {{"left", "lh", "l"}, {"right", "rh", "r"}};
    for (Side side = 0; side < SIDE_COUNT; side++)
        for (int s = 0; s < 3; s++)
            if (strlen(spellings[side][s]) == length &&
                strncasecmp(word, spellings[side][s], length) == 0)
                return side;
    return SIDE_COUNT;
}

#include "common/triangle.h"

Box box_of_points(const Vec3 *points, size_t count) {
    Box box = box_empty();
    for (size_t i = 0; i < count; i++) box = box_with_point(box, points[i]);
    return box;
}

Box mesh_bounds(const Mesh *mesh) {
    return box_of_points(mesh->positions, mesh->vertex_count);
}

double mesh_signed_volume(const Mesh *mesh) {
    /* Measured from the middle, a mesh with a few holes still gets the right sign. */
    Vec3 middle = box_center(mesh_bounds(mesh));
    double sum = 0;
    for (uint32_t face = 0; face < mesh->face_count; face++) {
        Triangle t = mesh_triangle(mesh, face);
        sum += vec3_dot(vec3_sub(t.corner[0], middle), triangle_cross(t));
    }
    return sum / 6;
}

bool box_clip_ray(Box box, Ray ray, float *enter, float *leave) {
    for (int axis = 0; axis < 3; axis++) {
        float low = box.low.raw[axis] - ray.origin.raw[axis];
        float high = box.high.raw[axis] - ray.origin.raw[axis];
        float speed = ray.direction.raw[axis];
        if (speed == 0) {
            if (low > 0 || high < 0) return false;
            continue;
        }
        *enter = max_float(*enter, (speed > 0 ? low : high) / speed);
        *leave = min_float(*leave, (speed > 0 ? high : low) / speed);
    }
    return *enter <= *leave;
}

Sphere sphere_grown_to_hold(Sphere sphere, const Vec3 *points, size_t count) {
    for (size_t i = 0; i < count; i++)
        sphere.radius = max_float(sphere.radius, vec3_distance(points[i], sphere.center));
    return sphere;
}

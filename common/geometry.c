#include "common/geometry.h"

Box box_of_points(const Vec3 *points, size_t count) {
    Box box = box_empty();
    for (size_t i = 0; i < count; i++) box = box_with_point(box, points[i]);
    return box;
}

bool box_clip_ray(Box box, Ray ray, float *enter, float *leave) {
    for (int axis = 0; axis < 3; axis++) {
        float low = box.low.at[axis] - ray.origin.at[axis];
        float high = box.high.at[axis] - ray.origin.at[axis];
        float speed = ray.direction.at[axis];
        if (speed == 0) {
            if (low > 0 || high < 0) return false;
            continue;
        }
        *enter = max_float(*enter, (speed > 0 ? low : high) / speed);
        *leave = min_float(*leave, (speed > 0 ? high : low) / speed);
    }
    return *enter <= *leave;
}

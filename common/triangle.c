#include "common/triangle.h"

typedef struct {
    double x, y, z;
} Offset;

static Offset offset_between(Vec3 from, Vec3 to) {
    return (Offset){(double)to.x - from.x, (double)to.y - from.y, (double)to.z - from.z};
}

/* d . (a x b). Swapping a and b changes the sign and nothing else, which closes the cracks. */
static double turn_about(Vec3 d, Offset a, Offset b) {
    return d.x * (a.y * b.z - a.z * b.y) + d.y * (a.z * b.x - a.x * b.z) +
           d.z * (a.x * b.y - a.y * b.x);
}

bool triangle_hit(Triangle t, Ray ray, float *distance, float weight[3]) {
    Offset a = offset_between(ray.origin, t.corner[0]);
    Offset b = offset_between(ray.origin, t.corner[1]);
    Offset c = offset_between(ray.origin, t.corner[2]);
    Vec3 d = ray.direction;
    double turn[3] = {turn_about(d, b, c), turn_about(d, c, a), turn_about(d, a, b)};
    double sum = turn[0] + turn[1] + turn[2];
    bool is_inside = turn[0] * sum >= 0 && turn[1] * sum >= 0 && turn[2] * sum >= 0;
    if (!is_inside || sum == 0) return false;
    for (int k = 0; k < 3; k++) weight[k] = (float)(turn[k] / sum);
    *distance = vec3_dot(vec3_sub(triangle_point(t, weight), ray.origin), d);
    return true;
}

static Vec3 nearest_on_edges(Triangle t, Vec3 point, float weight[3]) {
    float least = INFINITY, best_share = 0;
    int best = 0;
    for (int k = 0; k < 3; k++) {
        Segment edge = {t.corner[k], t.corner[(k + 1) % 3]};
        float share = segment_nearest_share(edge, point);
        Vec3 gap = vec3_step(vec3_sub(point, edge.from), vec3_sub(edge.to, edge.from), -share);
        float squared = vec3_dot(gap, gap);
        if (squared < least) least = squared, best = k, best_share = share;
    }
    weight[best] = 1 - best_share;
    weight[(best + 1) % 3] = best_share;
    weight[(best + 2) % 3] = 0;
    return triangle_point(t, weight);
}

Vec3 triangle_nearest(Triangle t, Vec3 point, float weight[3]) {
    bool is_over_face = triangle_project(t, point, weight);
    return is_over_face ? triangle_point(t, weight) : nearest_on_edges(t, point, weight);
}

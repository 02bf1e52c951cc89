/* The turn is the one that best takes the map to the lateral view (orthogonal Procrustes in the
 * plane), by the vertices that this view shows. Linear in the faces. */
#include "bake/stages/mesh/flat_map.h"

#include "common/triangle.h"

/* Of its area that must face one way. A flattening leaves a few triangles turned over. */
static const float LEAST_FLAT_SHARE = 0.9f;
static const float GAP_MM = 4;

/* The plane's normal on the side that is the brain's outside, as long as the scale to the folded
 * area. Of no length if there is no such plane. */
static Vec3 scaled_normal(const Mesh *flat, const Mesh *folded, const Vec3 *normals) {
    double sum[3] = {0}, area = 0, folded_area = 0, outwards = 0;
    for (uint32_t f = 0; f < flat->face_count; f++) {
        Vec3 cross = triangle_cross(mesh_triangle(flat, f));
        Vec3 folded_cross = triangle_cross(triangle_at(folded->positions, flat->faces[f]));
        for (int axis = 0; axis < 3; axis++) sum[axis] += cross.raw[axis];
        area += vec3_length(cross);
        folded_area += vec3_length(folded_cross);
        outwards += vec3_dot(folded_cross, normals[flat->faces[f].corner[0]]);
    }
    Vec3 normal = vec3_of(sum[0], sum[1], sum[2]);
    if (!(vec3_length(normal) > LEAST_FLAT_SHARE * area)) return (Vec3){0};
    return vec3_scale(vec3_unit(normal), (float)copysign(sqrt(folded_area / area), outwards));
}

/* The angle by which to turn the points, counter-clockwise. */
static float angle_to_lateral(const FlatPoint *points, const Mesh *folded, Side side) {
    float outwards = side == SIDE_LEFT ? -1 : 1;
    Box box = mesh_bounds(folded);
    double total = 0, along = 0, across = 0, from_mean[2] = {0}, to_mean[2] = {0};
    for (uint32_t v = 0; v < folded->vertex_count; v++) {
        if (isnan(points[v].right)) continue;
        Vec3 place = vec3_sub(folded->positions[v], box_center(box));
        double weight = outwards * place.x > 0 ? 1 : 0.01;
        double from[] = {points[v].right, points[v].up}, to[] = {outwards * place.y, place.z};
        total += weight;
        along += weight * (from[0] * to[0] + from[1] * to[1]);
        across += weight * (from[0] * to[1] - from[1] * to[0]);
        for (int axis = 0; axis < 2; axis++) {
            from_mean[axis] += weight * from[axis];
            to_mean[axis] += weight * to[axis];
        }
    }
    along -= (from_mean[0] * to_mean[0] + from_mean[1] * to_mean[1]) / total;
    across -= (from_mean[0] * to_mean[1] - from_mean[1] * to_mean[0]) / total;
    return (float)atan2(across, along);
}

FlatPoint *flat_map_place(Arena *arena, const Mesh *flat, const Mesh *folded, const Vec3 *normals,
                          Side side) {
    Vec3 normal = scaled_normal(flat, folded, normals);
    float scale = vec3_length(normal);
    if (!isnormal(scale)) return NULL;
    Vec3 right = vec3_perpendicular(vec3_unit(normal)), up = vec3_cross(vec3_unit(normal), right);
    FlatPoint *points = arena_array(arena, FlatPoint, flat->vertex_count);
    for (uint32_t v = 0; v < flat->vertex_count; v++) points[v] = (FlatPoint){NAN, NAN};
    for (uint32_t f = 0; f < flat->face_count; f++)
        for (int c = 0; c < 3; c++) {
            uint32_t v = flat->faces[f].corner[c];
            points[v] = (FlatPoint){scale * vec3_dot(flat->positions[v], right),
                                    scale * vec3_dot(flat->positions[v], up)};
        }

    float angle = angle_to_lateral(points, folded, side), sine = sinf(angle), cosine = cosf(angle);
    Box box = box_empty();
    for (FlatPoint *point = points; point < points + flat->vertex_count; point++) {
        if (isnan(point->right)) continue;
        *point = (FlatPoint){cosine * point->right - sine * point->up,
                             sine * point->right + cosine * point->up};
        box = box_with_point(box, vec3_of(point->right, point->up, 0));
    }
    float shift = side == SIDE_LEFT ? -GAP_MM - box.high.x : GAP_MM - box.low.x;
    for (FlatPoint *point = points; point < points + flat->vertex_count; point++)
        if (!isnan(point->right))
            *point = (FlatPoint){point->right + shift, point->up - box_center(box).y};
    return points;
}

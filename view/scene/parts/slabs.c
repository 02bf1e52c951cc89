/* McGraw and Guayaquil-Sosa 2017, sections 3.2 and 3.3. A fan is turned back by half its angle, so
 * that it stays upright. */
#include "view/scene/parts/slabs.h"

static const float usual_spread = 2;
static const float cylinder_share = 0.3f; /* its radius, of the narrower side of the box */

Slabs slabs_start(const NodeLook *look) {
    Slabs slabs = {look->slabs, look->ribbons, .box = box_empty()};
    Vec3 normal = vec3_unit(look->normal);
    for (int axis = 0; axis < 3; axis++) {
        slabs.axes[axis] = vec3_axis(axis);
        if (fabsf(normal.raw[axis]) > fabsf(normal.raw[slabs.along])) slabs.along = axis;
    }
    if (normal.raw[slabs.along] < 0) normal = vec3_scale(normal, -1);
    versors tilt = glms_quat_from_vecs(slabs.axes[slabs.along], normal);
    for (int axis = 0; axis < 3; axis++)
        slabs.axes[axis] = glms_quat_rotatev(tilt, slabs.axes[axis]);
    return slabs;
}

Vec3 slabs_local(const Slabs *slabs, Vec3 point) {
    return vec3_of(vec3_dot(point, slabs->axes[0]), vec3_dot(point, slabs->axes[1]),
                   vec3_dot(point, slabs->axes[2]));
}

Vec3 slabs_world(const Slabs *slabs, Vec3 local) {
    Vec3 point = vec3_scale(slabs->axes[0], local.x);
    return vec3_step(vec3_step(point, slabs->axes[1], local.y), slabs->axes[2], local.z);
}

static float thickness_of(const Slabs *slabs) {
    return box_size(slabs->box).raw[slabs->along] / (float)slabs->count;
}

Box slabs_box(const Slabs *slabs, int slab) {
    Box box = slabs->box;
    float start = box.low.raw[slabs->along];
    box.low.raw[slabs->along] = start + (float)slab * thickness_of(slabs);
    box.high.raw[slabs->along] = start + (float)(slab + 1) * thickness_of(slabs);
    return box;
}

SlabShape slabs_shape(const Slabs *slabs, int slab) {
    int along = slabs->along;
    Box box = slabs_box(slabs, slab);
    float narrower =
        min_float(box_size(box).raw[(along + 1) % 3], box_size(box).raw[(along + 2) % 3]);
    return (SlabShape){slabs->axes[along], box.low.raw[along], box.high.raw[along],
                       slabs_world(slabs, box_center(box)),
                       slabs->has_ribbons && slab % 2 ? cylinder_share * narrower : INFINITY};
}

/* The axis within the slabs that is drawn upwards: the top of the head, or else its front. */
static int upright_axis(const Slabs *slabs) {
    return slabs->along == 2 ? 1 : 2;
}

/* On an edge that runs across the slabs they slide over each other, like a hand of cards. On one
 * that runs along them they open like pages; a side alone hinges them on its middle. */
static Pose fanned(const Slabs *slabs, Hinge hinge, float radians) {
    int along = slabs->along, u = (along + 1) % 3, v = (along + 2) % 3;
    if (!hinge.side[u] && !hinge.side[v]) hinge.side[upright_axis(slabs)] = -1;
    Vec3 axis = slabs->axes[along];
    if (!hinge.side[u] || !hinge.side[v]) {
        int across = hinge.side[u] ? u : v;
        axis = vec3_scale(vec3_cross(axis, slabs->axes[across]), (float)hinge.side[across]);
    }
    return (Pose){glms_quatv(radians, axis), slabs_world(slabs, hinge_point(hinge, slabs->box))};
}

float slabs_spread(const NodeLook *look) {
    return !isnan(look->spread) ? look->spread : look->fan > 0 || look->ribbons ? 0 : usual_spread;
}

Pose slabs_pose(const Slabs *slabs, const NodeLook *look, int slab) {
    float from_middle = (float)slab - 0.5f * (float)(slabs->count - 1);
    Pose pose = fanned(slabs, look->hinge, radians_of(from_middle * look->fan));
    pose.shift = vec3_scale(glms_quat_rotatev(pose.turn, slabs->axes[slabs->along]),
                            from_middle * slabs_spread(look) * thickness_of(slabs));
    return pose;
}

/* How far along a direction a moved slab reaches, taking it for the ellipsoid within its box. */
static float reach_along(const Slabs *slabs, int slab, Pose pose, Vec3 direction) {
    Box box = slabs_box(slabs, slab);
    Affine matrix = pose_matrix(pose);
    Vec3 half;
    for (int axis = 0; axis < 3; axis++)
        half.raw[axis] = 0.5f * box_size(box).raw[axis] *
                         vec3_dot(glms_quat_rotatev(pose.turn, slabs->axes[axis]), direction);
    const float squareness = 1.1f; /* a brain is fuller than an ellipsoid */
    return vec3_dot(affine_point(&matrix, slabs_world(slabs, box_center(box))), direction) +
           squareness * vec3_length(half);
}

/* Across the row of slabs as it is seen: up if that is possible, and else to the right. */
static Vec3 way_out(Vec3 normal, Viewer viewer) {
    Vec3 across = vec3_cross(viewer.toward, normal);
    if (vec3_length(across) < 0.2f) return viewer.up;
    float lean = vec3_dot(across, vec3_step(viewer.up, viewer.right, 0.3f));
    return vec3_unit(vec3_scale(across, lean < 0 ? -1 : 1));
}

Pose slabs_picked_pose(const Slabs *slabs, const NodeLook *look, int slab, Viewer viewer) {
    Vec3 normal = slabs->axes[slabs->along];
    Vec3 face = vec3_scale(normal, vec3_dot(normal, viewer.toward) < 0 ? -1 : 1);
    versors turn = glms_quat_from_vecs(face, viewer.toward);
    Vec3 top = glms_quat_rotatev(turn, slabs->axes[upright_axis(slabs)]);
    turn =
        glms_quat_mul(glms_quatv(angle_about(viewer.toward, top, viewer.up), viewer.toward), turn);

    Vec3 center = slabs_world(slabs, box_center(slabs_box(slabs, slab)));
    Affine among_others = pose_matrix(slabs_pose(slabs, look, slab));
    Pose pose = {turn, center, vec3_sub(affine_point(&among_others, center), center)};
    Vec3 out = way_out(normal, viewer);
    float others = -INFINITY;
    for (int other = 0; other < slabs->count; other++)
        others = max_float(others, reach_along(slabs, other, slabs_pose(slabs, look, other), out));
    pose.shift =
        vec3_step(pose.shift, out, others + reach_along(slabs, slab, pose, vec3_scale(out, -1)));
    return pose;
}

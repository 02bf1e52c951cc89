#include "view/layers/parts/poses.h"

float angle_about(Vec3 axis, Vec3 from, Vec3 to) {
    return atan2f(vec3_dot(axis, vec3_cross(from, to)),
                  vec3_dot(from, to) - vec3_dot(from, axis) * vec3_dot(to, axis));
}

static Vec3 pose_apply(Pose pose, Vec3 point) {
    return vec3_add(vec3_add(glms_quat_rotatev(pose.turn, vec3_sub(point, pose.pivot)), pose.pivot),
                    pose.shift);
}

Pose pose_then(Pose first, Pose second) {
    Vec3 moved_pivot = pose_apply(second, pose_apply(first, first.pivot));
    return (Pose){glms_quat_mul(second.turn, first.turn), first.pivot,
                  vec3_sub(moved_pivot, first.pivot)};
}

Pose pose_inverse(Pose pose) {
    return (Pose){glms_quat_conjugate(pose.turn), vec3_add(pose.pivot, pose.shift),
                  vec3_scale(pose.shift, -1)};
}

Affine pose_matrix(Pose pose) {
    Affine matrix = affine_identity();
    Vec3 origin = pose_apply(pose, (Vec3){0});
    for (int column = 0; column < 3; column++) {
        Vec3 axis = glms_quat_rotatev(pose.turn, vec3_axis(column));
        for (int row = 0; row < 3; row++) matrix.m[row][column] = axis.raw[row];
        matrix.m[column][3] = origin.raw[column];
    }
    return matrix;
}

Pose pose_mix(Pose from, Pose to, float share) {
    /* A pose that does not turn has no pivot of its own, so the swing is about the other's. */
    if (!pose_turns(from)) from.pivot = to.pivot;
    if (!pose_turns(to)) to.pivot = from.pivot;
    /* Between two turns that floats can hardly tell apart, cglm's slerp stays at the first. */
    bool is_near = fabsf(glms_quat_dot(from.turn, to.turn)) > 0.9999f;
    versors turn = is_near ? glms_quat_nlerp(from.turn, to.turn, share)
                           : glms_quat_slerp(from.turn, to.turn, share);
    return (Pose){turn, vec3_mix(from.pivot, to.pivot, share),
                  vec3_mix(from.shift, to.shift, share)};
}

bool pose_is_near(Pose a, Pose b) {
    const float reach_mm = 100, unseen_mm = 0.3f;
    Affine first = pose_matrix(a), second = pose_matrix(b);
    for (int corner = 0; corner < 8; corner++) {
        Vec3 point = vec3_add(a.pivot, box_corner(box_padded((Box){0}, reach_mm), corner));
        if (vec3_distance(affine_point(&first, point), affine_point(&second, point)) > unseen_mm)
            return false;
    }
    return true;
}

/* ---- Explosions ---- */

/* McGraw and Guayaquil-Sosa 2017, section 3.2: equations 1 and 2, and the fan. Two departures.
 * Equation 2 pushes every child the same way; here all are moved back by half the total, so that
 * the row stays centred in its parent. And a fan about the root's centre, the paper's, swings the
 * hemispheres into each other, so it is only one choice of hinge: the usual one is on a side of the
 * parent's box, where they open like a book. */

/* The point of a box that a hinge names. */
static Vec3 hinge_point(Hinge hinge, Box box) {
    Vec3 point = box_center(box);
    for (int axis = 0; axis < 3; axis++)
        point.raw[axis] += 0.5f * (float)hinge.side[axis] * box_size(box).raw[axis];
    return point;
}

static void explode_radially(float degree, const Family *family, Pose *poses) {
    for (size_t child = 0; child < family->child_count; child++)
        poses[child].shift = vec3_scale(
            vec3_sub(box_center(family->children[child]), box_center(family->parent)), degree);
}

/* The axis along which the children's centres lie furthest apart. */
static int widest_axis(const Family *family) {
    Box centers = box_empty();
    for (size_t child = 0; child < family->child_count; child++)
        centers = box_with_point(centers, box_center(family->children[child]));
    Vec3 size = box_size(centers);
    return size.x >= size.y && size.x >= size.z ? 0 : size.y >= size.z ? 1 : 2;
}

static void explode_along(int axis, float degree, const Family *family, Pose *poses) {
    const Box *boxes = family->children;
    for (size_t child = 0; child < family->child_count; child++) {
        float center = box_center(boxes[child]).raw[axis], distance = 0;
        for (size_t other = 0; other < family->child_count; other++) {
            float other_center = box_center(boxes[other]).raw[axis];
            bool is_before = other_center < center || (other_center == center && other < child);
            if (other != child)
                distance += (is_before ? 0.5f : -0.5f) * box_size(boxes[other]).raw[axis];
        }
        poses[child].shift = vec3_scale(vec3_axis(axis), degree * distance);
    }
}

/* An edge has its own axis. Else hemispheres open about the vertical, and the rest in profile. */
static int fan_axis(const Explosion *explosion, const Family *family) {
    const int *side = explosion->hinge.side;
    if ((side[0] != 0) + (side[1] != 0) + (side[2] != 0) == 2)
        return !side[0] ? 0 : !side[1] ? 1 : 2;
    if (explosion->axis != AXIS_AUTO) return explosion->axis;
    if (widest_axis(family) == 0 || side[0]) return side[2] ? 1 : 2;
    return 0;
}

/* Each child's polar angle about the hinge is scaled. Angles count from the way into the box. */
static void explode_as_fan(const Explosion *explosion, const Family *family, Pose *poses) {
    int axis = fan_axis(explosion, family), ahead = axis == 2 ? 1 : 2;
    Hinge hinge = explosion->hinge;
    if (hinge.is_auto) hinge.side[ahead] = -1;
    hinge.side[axis] = 0;
    bool is_central = !hinge.side[0] && !hinge.side[1] && !hinge.side[2];
    Vec3 pivot = hinge_point(hinge, is_central ? family->root : family->parent);
    Vec3 zero = is_central ? vec3_axis(ahead) : vec3_sub(box_center(family->parent), pivot);
    for (size_t child = 0; child < family->child_count; child++) {
        Vec3 outward = vec3_sub(box_center(family->children[child]), pivot);
        float angle = angle_about(vec3_axis(axis), zero, outward);
        poses[child] = (Pose){glms_quatv(explosion->degree * angle, vec3_axis(axis)), pivot};
    }
}

void explosion_poses(const Explosion *explosion, const Family *family, Pose *poses) {
    for (size_t child = 0; child < family->child_count; child++) poses[child] = POSE_AT_REST;
    if (explosion->degree == 0) return;
    switch (explosion->kind) {
    case EXPLOSION_RADIAL: explode_radially(explosion->degree, family, poses); break;
    case EXPLOSION_FAN: explode_as_fan(explosion, family, poses); break;
    case EXPLOSION_AXIS:
        explode_along(explosion->axis == AXIS_AUTO ? widest_axis(family) : explosion->axis,
                      explosion->degree, family, poses);
    }
}

/* ---- Slabs ---- */

/* McGraw and Guayaquil-Sosa 2017, sections 3.2 and 3.3. A fan is turned back by half its angle, so
 * that it stays upright. */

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

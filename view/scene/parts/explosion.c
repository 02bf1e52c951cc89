/* McGraw and Guayaquil-Sosa 2017, section 3.2: equations 1 and 2, and the fan. Two departures.
 * Equation 2 pushes every child the same way; here all are moved back by half the total, so that
 * the row stays centred in its parent. And a fan about the root's centre, the paper's, swings the
 * hemispheres into each other, so it is only one choice of hinge: the usual one is on a side of the
 * parent's box, where they open like a book. */
#include "view/scene/parts/explosion.h"

Vec3 hinge_point(Hinge hinge, Box box) {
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

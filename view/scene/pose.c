#include "view/scene/pose.h"

Turn turn_about(Vec3 axis, float radians) {
    return (Turn){vec3_scale(axis, sinf(radians / 2)), cosf(radians / 2)};
}

static Turn turn_blend(Turn a, float weight_a, Turn b, float weight_b) {
    Turn sum = {vec3_step(vec3_scale(a.axis_sine, weight_a), b.axis_sine, weight_b),
                a.cosine * weight_a + b.cosine * weight_b};
    float length = hypotf(vec3_length(sum.axis_sine), sum.cosine);
    return (Turn){vec3_scale(sum.axis_sine, 1 / length), sum.cosine / length};
}

Turn turn_between(Vec3 from, Vec3 to) {
    Turn twice = {vec3_cross(from, to), vec3_dot(from, to)};
    return turn_blend(POSE_AT_REST.turn, 1, twice, 1);
}

Turn turn_then(Turn first, Turn second) {
    Vec3 axis_sine = vec3_cross(second.axis_sine, first.axis_sine);
    axis_sine = vec3_step(axis_sine, first.axis_sine, second.cosine);
    axis_sine = vec3_step(axis_sine, second.axis_sine, first.cosine);
    return (Turn){axis_sine,
                  first.cosine * second.cosine - vec3_dot(first.axis_sine, second.axis_sine)};
}

Vec3 turn_apply(Turn turn, Vec3 direction) {
    Vec3 across = vec3_scale(vec3_cross(turn.axis_sine, direction), 2);
    return vec3_add(vec3_step(direction, across, turn.cosine), vec3_cross(turn.axis_sine, across));
}

float angle_about(Vec3 axis, Vec3 from, Vec3 to) {
    return atan2f(vec3_dot(axis, vec3_cross(from, to)),
                  vec3_dot(from, to) - vec3_dot(from, axis) * vec3_dot(to, axis));
}

/* Shoemake 1985, the short way round. */
static Turn slerp(Turn from, Turn to, float share) {
    float cosine = vec3_dot(from.axis_sine, to.axis_sine) + from.cosine * to.cosine;
    float sign = cosine < 0 ? -1 : 1, angle = acosf(min_float(fabsf(cosine), 1));
    if (angle < 1e-3f) return turn_blend(from, 1 - share, to, sign * share);
    return turn_blend(from, sinf((1 - share) * angle), to, sign * sinf(share * angle));
}

static Vec3 pose_apply(Pose pose, Vec3 point) {
    return vec3_add(vec3_add(turn_apply(pose.turn, vec3_sub(point, pose.pivot)), pose.pivot),
                    pose.shift);
}

Pose pose_then(Pose first, Pose second) {
    Vec3 moved_pivot = pose_apply(second, pose_apply(first, first.pivot));
    return (Pose){turn_then(first.turn, second.turn), first.pivot,
                  vec3_sub(moved_pivot, first.pivot)};
}

Pose pose_inverse(Pose pose) {
    return (Pose){{vec3_scale(pose.turn.axis_sine, -1), pose.turn.cosine},
                  vec3_add(pose.pivot, pose.shift),
                  vec3_scale(pose.shift, -1)};
}

Affine pose_matrix(Pose pose) {
    Affine matrix = affine_identity();
    Vec3 origin = pose_apply(pose, (Vec3){0});
    for (int column = 0; column < 3; column++) {
        Vec3 axis = turn_apply(pose.turn, vec3_axis(column));
        for (int row = 0; row < 3; row++) matrix.m[row][column] = axis.at[row];
        matrix.m[column][3] = origin.at[column];
    }
    return matrix;
}

Pose pose_mix(Pose from, Pose to, float share) {
    /* A pose that does not turn has no pivot of its own, so the swing is about the other's. */
    if (vec3_length(from.turn.axis_sine) == 0) from.pivot = to.pivot;
    if (vec3_length(to.turn.axis_sine) == 0) to.pivot = from.pivot;
    return (Pose){slerp(from.turn, to.turn, share), vec3_mix(from.pivot, to.pivot, share),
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

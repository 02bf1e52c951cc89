#include "view/scene/pose.h"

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

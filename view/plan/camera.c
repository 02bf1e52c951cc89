#include "view/plan/camera.h"

static const float frame_margin = 1.05f; /* room around the scene at zoom 1 */
static const float depth_margin = 1.6f;  /* for what lies outside the framed part, like a scalp */
static const float nearest_share = 0.9f; /* of the way from the target to the eye */

Vec3 camera_angles_direction(CameraAngles angles) {
    float yaw = radians_of(angles.yaw), pitch = radians_of(angles.pitch);
    return vec3_of(-sinf(yaw) * cosf(pitch), cosf(yaw) * cosf(pitch), sinf(pitch));
}

CameraAngles camera_angles_toward(Vec3 direction) {
    return (CameraAngles){atan2f(-direction.x, direction.y) / radians_of(1),
                          atan2f(direction.z, hypotf(direction.x, direction.y)) / radians_of(1)};
}

static void orient(Camera *camera, CameraAngles angles, float roll_degrees) {
    camera->forward = vec3_scale(camera_angles_direction(angles), -1);
    Vec3 up = camera_angles_direction((CameraAngles){angles.yaw, angles.pitch + 90});
    float roll = radians_of(roll_degrees);
    camera->up = vec3_step(vec3_scale(up, cosf(roll)), vec3_cross(camera->forward, up), sinf(roll));
    camera->right = vec3_cross(camera->forward, camera->up);
}

Camera camera_make(const Settings *settings, Sphere bounds, int width, int height) {
    Camera camera = {.width = width, .height = height};
    camera.zoom = isnan(settings->zoom) ? 1 : settings->zoom;
    camera.target = vec3_is_finite(settings->target) ? settings->target : bounds.center;
    orient(&camera, settings->camera, settings->roll);

    /* Zooming crops the picture and leaves the eye where it is, so it never enters the brain. */
    float half_side_mm = frame_margin * bounds.radius;
    camera.mm_per_pixel = 2 * half_side_mm / (camera.zoom * min_float(width, height));
    camera.convergence = tanf(radians_of(settings->perspective) / 2) / half_side_mm;

    float center_depth = vec3_dot(vec3_sub(bounds.center, camera.target), camera.forward);
    camera.near = center_depth - depth_margin * bounds.radius;
    if (camera.near * camera.convergence < -nearest_share)
        camera.near = -nearest_share / camera.convergence;
    camera.far = max_float(center_depth + depth_margin * bounds.radius, camera.near + 1);
    return camera;
}

ScreenPoint camera_project(const Camera *camera, Vec3 point) {
    Vec3 offset = vec3_sub(point, camera->target);
    float depth = vec3_dot(offset, camera->forward);
    float pixel_mm = camera->mm_per_pixel * camera_spread(camera, depth);
    float across = vec3_dot(offset, camera->right) + depth * camera->parallax;
    return (ScreenPoint){0.5f * camera->width + across / pixel_mm,
                         0.5f * camera->height - vec3_dot(offset, camera->up) / pixel_mm, depth};
}

static Vec3 unproject(const Camera *camera, ScreenPoint point) {
    float pixel_mm = camera->mm_per_pixel * camera_spread(camera, point.depth);
    float across = (point.x - 0.5f * camera->width) * pixel_mm - point.depth * camera->parallax;
    Vec3 world = vec3_step(camera->target, camera->forward, point.depth);
    world = vec3_step(world, camera->right, across);
    return vec3_step(world, camera->up, (0.5f * camera->height - point.y) * pixel_mm);
}

Ray camera_ray(const Camera *camera, float x, float y) {
    Vec3 from = unproject(camera, (ScreenPoint){x, y, camera->near});
    Vec3 to = unproject(camera, (ScreenPoint){x, y, camera->far});
    return (Ray){from, vec3_unit(vec3_sub(to, from))};
}

Vec3 camera_sight(const Camera *camera, Vec3 point) {
    Vec3 through_target = vec3_step(camera->forward, camera->right, -camera->parallax);
    return vec3_unit(
        vec3_step(through_target, vec3_sub(point, camera->target), camera->convergence));
}

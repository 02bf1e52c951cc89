#include "view/ui/navigation.h"

#include "view/ui/tools/glide_tool.h"

static const float degrees_per_point = 0.35f;

void navigate_orbit(Ui *ui, Point shift) {
    Settings *settings = &ui->scene->settings;
    Point level = point_turned(shift, -radians_of(settings->roll));
    CameraAngles *angles = &settings->camera;
    float upright = fabsf(angles->pitch) <= 90 ? 1 : -1; /* past a pole, the yaw turns backwards */
    angles->yaw = remainderf(angles->yaw - upright * degrees_per_point * level.x, 360);
    angles->pitch = remainderf(angles->pitch + degrees_per_point * level.y, 360);
}

/* The target stays near the scene, which therefore cannot be lost. */
static void move_target(Ui *ui, Point shift) {
    Scene *scene = ui->scene;
    Vec3 target =
        vec3_is_finite(scene->settings.target) ? scene->settings.target : scene->bounds.center;
    target = ui_shifted(ui, target, shift);
    float reach = 1.2f * scene->bounds.radius,
          distance = vec3_distance(target, scene->bounds.center);
    scene->settings.target =
        distance > reach ? vec3_mix(scene->bounds.center, target, reach / distance) : target;
}

void navigate_pan(Ui *ui, Point shift) {
    move_target(ui, point_scale(shift, -1));
}

void navigate_zoom(Ui *ui, Point fixed, float factor) {
    float *zoom = &ui->scene->settings.zoom, before = *zoom;
    *zoom = ui_within_range("zoom", before * factor);
    Point from_center = point_sub(fixed, rect_center(ui->stage));
    if (from_center.x != 0 || from_center.y != 0)
        move_target(ui, point_scale(from_center, 1 - before / *zoom));
}

void navigate_to_named(Ui *ui, int view) {
    Settings goal = ui->scene->settings;
    goal.camera = named_views[view].angles;
    goal.roll = 0;
    glide_to(ui, &goal);
}

void navigate_to_see(Ui *ui, Vec3 direction) {
    const float least_angle = radians_of(35), good_angle = radians_of(50);
    Vec3 eye = camera_angles_direction(ui->scene->settings.camera);
    float along = vec3_dot(eye, direction);
    if (fabsf(along) < cosf(least_angle)) return;
    /* The open side of a cut keeps the peak in sight. */
    Vec3 wanted = ui->scene->cut.has_plane ? ui->scene->cut.plane.normal : ui->camera.up;
    Vec3 aside = vec3_unit(plane_nearest((Plane){direction}, vec3_step(eye, wanted, 2)));
    if (vec3_length(aside) == 0) aside = vec3_perpendicular(direction);
    Settings goal = ui->scene->settings;
    goal.camera = camera_angles_toward(vec3_step(vec3_scale(aside, sinf(good_angle)), direction,
                                                 copysignf(cosf(good_angle), along)));
    glide_to(ui, &goal);
}

void navigate_home(Ui *ui) {
    Settings *settings = &ui->scene->settings, start = *settings;
    settings->camera = (CameraAngles){NAN, NAN};
    settings->target = VEC3_NONE;
    settings->zoom = 1;
    settings->roll = 0;
    Error error;
    bool is_chosen = scene_update(ui->scene, &error);
    Settings goal = *settings;
    *settings = start;
    if (is_chosen)
        glide_to(ui, &goal);
    else
        ui_complain(ui, &error);
}

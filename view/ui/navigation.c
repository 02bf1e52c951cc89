#include "view/ui/navigation.h"

#include "view/ui/tools/glide_tool.h"

static const float degrees_per_point = 0.35f;

void navigate_orbit(Ui *ui, Point shift) {
    Settings *settings = &ui->scene->settings;
    Point level = point_turned(shift, -settings->roll * (float)(PI / 180));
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

void navigate_home(Ui *ui) {
    Settings *settings = &ui->scene->settings, start = *settings;
    settings->camera = (CameraAngles){NAN, NAN};
    settings->target = vec3_of(NAN, NAN, NAN);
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

#include "view/layers/navigation.h"

static const float degrees_per_point = 0.35f;

void navigate_orbit(Ui *ui, Point shift) {
    Settings *settings = ui->settings;
    Point level = point_turned(shift, -radians_of(settings->roll));
    CameraAngles *angles = &settings->camera;
    if (isnan(angles->yaw)) *angles = ui->scene->plan.settings.camera;
    float upright = fabsf(angles->pitch) <= 90 ? 1 : -1; /* past a pole, the yaw turns backwards */
    angles->yaw = remainderf(angles->yaw - upright * degrees_per_point * level.x, 360);
    angles->pitch = remainderf(angles->pitch + degrees_per_point * level.y, 360);
}

/* The target stays near the scene, which therefore cannot be lost. */
static void move_target(Ui *ui, Point shift) {
    Scene *scene = ui->scene;
    Vec3 target = vec3_is_finite(ui->settings->target) ? ui->settings->target : ui->camera.target;
    target = ui_shifted(ui, target, shift);
    float reach = 1.2f * scene->plan.bounds.radius,
          distance = vec3_distance(target, scene->plan.bounds.center);
    ui->settings->target =
        distance > reach ? vec3_mix(scene->plan.bounds.center, target, reach / distance) : target;
}

void navigate_pan(Ui *ui, Point shift) {
    move_target(ui, point_scale(shift, -1));
}

void navigate_zoom(Ui *ui, Point fixed, float factor) {
    float *zoom = &ui->settings->zoom, before = isnan(*zoom) ? ui->camera.zoom : *zoom;
    *zoom = ui_within_range(ui, "zoom", before * factor);
    Point from_center = point_sub(fixed, rect_center(ui->stage));
    bool is_raised = vec3_distance(ui->camera.target, ui->scene->plan.bounds.center) > 0;
    if (from_center.x != 0 || from_center.y != 0 || is_raised)
        move_target(ui, point_scale(from_center, 1 - before / *zoom));
}

void navigate_hold_zoom(Ui *ui, int width, int height) {
    enum { STEPS = 24 };
    Settings *settings = ui->settings;
    if (!isnan(settings->zoom)) return;
    CameraAngles first = ui->scene->plan.settings.camera;
    float reach = 0;
    for (int step = STEPS - 1; step >= 0; step--) {
        settings->camera = (CameraAngles){first.yaw + 360.0f * step / STEPS, first.pitch};
        ui_update(ui);
        reach = max_float(reach, max_float(ui->scene->plan.above, ui->scene->plan.below));
    }
    ui_arrange(ui, width, height);
    settings->zoom = clamp_float(ui->stage.width / ui->stage.height, 1, 1 / reach);
}

int navigate_named_view(const Ui *ui) {
    CameraAngles angles = ui->scene->plan.settings.camera;
    for (int view = 0; view < NAMED_VIEW_COUNT; view++)
        if (angles.yaw == named_views[view].angles.yaw &&
            angles.pitch == named_views[view].angles.pitch)
            return view;
    return -1;
}

void navigate_to_named(Ui *ui, int view) {
    Settings goal = ui->scene->plan.settings;
    goal.camera = named_views[view].angles;
    goal.roll = 0;
    glide_to(ui, &goal);
}

void navigate_to_see(Ui *ui, Vec3 direction) {
    const float least_angle = radians_of(35), good_angle = radians_of(50);
    Vec3 eye = camera_angles_direction(ui->scene->plan.settings.camera);
    float along = vec3_dot(eye, direction);
    if (fabsf(along) < cosf(least_angle)) return;
    /* The open side of a cut keeps the peak in sight. */
    Vec3 wanted = ui->scene->plan.cut.has_plane ? ui->scene->plan.cut.plane.normal : ui->camera.up;
    Vec3 aside = vec3_unit(plane_nearest((Plane){direction}, vec3_step(eye, wanted, 2)));
    if (vec3_length(aside) == 0) aside = vec3_perpendicular(direction);
    Settings goal = ui->scene->plan.settings;
    goal.camera = camera_angles_toward(vec3_step(vec3_scale(aside, sinf(good_angle)), direction,
                                                 copysignf(cosf(good_angle), along)));
    glide_to(ui, &goal);
}

void navigate_home(Ui *ui) {
    Settings goal = ui->scene->plan.settings;
    goal.camera = plan_home_camera(&ui->scene->plan, ui->scene->content);
    goal.target = VEC3_NONE;
    goal.zoom = NAN;
    goal.roll = 0;
    glide_to(ui, &goal);
}

/* ---- Gliding ---- */

static const float glide_seconds = 0.45f;

typedef struct {
    Settings start, goal;
    float seconds_left;
    Camera start_camera, goal_camera; /* for a zoom and a target that are left open */
} Glide;

void glide_to(Ui *ui, const Settings *goal) {
    Glide *glide = tool_state(ui, &glide_tool);
    Plan fitted = ui->scene->plan;
    fitted.settings.zoom = goal->zoom;
    fitted.settings.target = goal->target;
    *glide = (Glide){ui->scene->plan.settings, *goal, glide_seconds, ui->camera,
                     plan_camera(&fitted, ui->camera.width, ui->camera.height)};
}

/* Each gives the goal itself at 1, so that a named view is reached exactly. */
static float between(float start, float goal, float t) {
    return t < 1 && isfinite(start) ? start + t * (goal - start) : goal;
}

static float between_angles(float start, float goal, float t) {
    return between(goal + remainderf(start - goal, 360), goal, t);
}

static bool cut_equal(PlaneCut a, PlaneCut b) {
    return a.state == b.state && a.plane.offset == b.plane.offset &&
           vec3_distance(a.plane.normal, b.plane.normal) == 0;
}

static PlaneCut cut_between(PlaneCut start, PlaneCut goal, float t) {
    if (t >= 1 || start.state != PLANE_SET || goal.state != PLANE_SET ||
        vec3_dot(start.plane.normal, goal.plane.normal) < 0.999f)
        return goal;
    goal.plane.offset = between(start.plane.offset, goal.plane.offset, t);
    return goal;
}

/* What does not differ is left as it was asked. */
static void show(Ui *ui, const Glide *glide, float t) {
    const Settings *start = &glide->start, *goal = &glide->goal;
    Settings *now = ui->settings;
    for (size_t i = 0; i < ui->options.count; i++) {
        const Option *option = &ui->options.rows[i];
        if (option->type != &option_number) continue;
        float from = *(const float *)((const char *)start + option->offset);
        float to = *(const float *)((const char *)goal + option->offset);
        if (from != to) *(float *)((char *)now + option->offset) = between(from, to, t);
    }
    if (start->camera.yaw != goal->camera.yaw || start->camera.pitch != goal->camera.pitch)
        now->camera = (CameraAngles){between_angles(start->camera.yaw, goal->camera.yaw, t),
                                     between_angles(start->camera.pitch, goal->camera.pitch, t)};
    const Camera *first = &glide->start_camera, *last = &glide->goal_camera;
    bool is_fitted = isnan(start->zoom) && isnan(goal->zoom) && !vec3_is_finite(start->target);
    now->zoom = t < 1 && !is_fitted ? between(first->zoom, last->zoom, t) : goal->zoom;
    now->target = t < 1 && !is_fitted ? vec3_mix(first->target, last->target, t) : goal->target;
    if (!cut_equal(start->cut, goal->cut)) now->cut = cut_between(start->cut, goal->cut, t);
}

static Motion tick(Ui *ui, void *state, float seconds) {
    Glide *glide = state;
    if (glide->seconds_left <= 0) return MOTION_NONE;
    glide->seconds_left = max_float(glide->seconds_left - seconds, 0);
    float t = 1 - glide->seconds_left / glide_seconds;
    show(ui, glide, t * t * (3 - 2 * t));
    return glide->seconds_left > 0 ? MOTION_SETTLING : MOTION_NONE;
}

void glide_finish(Ui *ui) {
    tick(ui, tool_state(ui, &glide_tool), glide_seconds);
}

static bool handle(Ui *ui, void *state, const Event *event) {
    if (event->kind == EVENT_PRESS || event->kind == EVENT_KEY || event->kind == EVENT_WHEEL ||
        event->kind == EVENT_TOUCH_DOWN)
        tick(ui, state, glide_seconds);
    return false;
}

const Tool glide_tool = {"glide", sizeof(Glide), PRECEDENCE_GLIDE, .handle = handle, .tick = tick};

/* ---- Axes ---- */

static const float SHORTEST_AXIS = 0.25f;     /* within 15 degrees of the line of sight */
static const float MOST_ALIKE_COSINE = 0.94f; /* two axes within 20 degrees on the screen */

/* 1 for parallel or opposite directions, 0 for a right angle. */
static float likeness(Point a, Point b) {
    return fabsf(point_dot(a, b)) / (point_length(a) * point_length(b));
}

bool seen_axis_is_usable(const Point axes[3], int axis) {
    float own_length = point_length(axes[axis]);
    if (own_length < SHORTEST_AXIS) return false;
    for (int other = 0; other < 3; other++) {
        float other_length = point_length(axes[other]);
        bool is_plainer = other_length > own_length || (other_length == own_length && other < axis);
        if (is_plainer && likeness(axes[axis], axes[other]) > MOST_ALIKE_COSINE) return false;
    }
    return true;
}

int seen_axis_nearest(const Point axes[3], Point motion) {
    int nearest = 0;
    float best = -1;
    for (int axis = 0; axis < 3; axis++) {
        if (!seen_axis_is_usable(axes, axis) || likeness(axes[axis], motion) <= best) continue;
        nearest = axis;
        best = likeness(axes[axis], motion);
    }
    return nearest;
}

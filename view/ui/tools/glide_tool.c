#include "view/ui/tools/glide_tool.h"

#include "view/ui/tool.h"

static const float glide_seconds = 0.45f;

typedef struct {
    Settings start, goal;
    float seconds_left;
} Glide;

void glide_to(Ui *ui, const Settings *goal) {
    Glide *glide = tool_state(ui, &glide_tool);
    *glide = (Glide){ui->scene->settings, *goal, glide_seconds};
}

/* Each gives the goal itself at 1, so that a named view is reached exactly. */
static float between(float start, float goal, float t) {
    return t < 1 && isfinite(start) ? start + t * (goal - start) : goal;
}

static float between_angles(float start, float goal, float t) {
    return between(goal + remainderf(start - goal, 360), goal, t);
}

static Vec3 target_between(const Scene *scene, Vec3 start, Vec3 goal, float t) {
    if (t >= 1) return goal;
    Vec3 center = scene->bounds.center;
    return vec3_mix(vec3_is_finite(start) ? start : center, vec3_is_finite(goal) ? goal : center,
                    t);
}

static PlaneCut cut_between(PlaneCut start, PlaneCut goal, float t) {
    if (t >= 1 || start.state != PLANE_SET || goal.state != PLANE_SET ||
        vec3_dot(start.plane.normal, goal.plane.normal) < 0.999f)
        return goal;
    goal.plane.offset = between(start.plane.offset, goal.plane.offset, t);
    return goal;
}

static void show(Scene *scene, const Settings *start, const Settings *goal, float t) {
    Settings *now = &scene->settings;
    for (size_t i = 0; i < settings_table.count; i++) {
        const Option *option = &settings_table.rows[i];
        if (option->type != &option_number) continue;
        float from = *(const float *)((const char *)start + option->offset);
        float to = *(const float *)((const char *)goal + option->offset);
        if (from != to) *(float *)((char *)now + option->offset) = between(from, to, t);
    }
    now->camera = (CameraAngles){between_angles(start->camera.yaw, goal->camera.yaw, t),
                                 between_angles(start->camera.pitch, goal->camera.pitch, t)};
    now->target = target_between(scene, start->target, goal->target, t);
    now->cut = cut_between(start->cut, goal->cut, t);
}

static Motion tick(Ui *ui, void *state, float seconds) {
    Glide *glide = state;
    if (glide->seconds_left <= 0) return MOTION_NONE;
    glide->seconds_left = max_float(glide->seconds_left - seconds, 0);
    float t = 1 - glide->seconds_left / glide_seconds;
    show(ui->scene, &glide->start, &glide->goal, t * t * (3 - 2 * t));
    return glide->seconds_left > 0 ? MOTION_SETTLING : MOTION_NONE;
}

static bool handle(Ui *ui, void *state, const Event *event) {
    if (event->kind == EVENT_PRESS || event->kind == EVENT_KEY || event->kind == EVENT_WHEEL ||
        event->kind == EVENT_TOUCH_DOWN)
        tick(ui, state, glide_seconds);
    return false;
}

const Tool glide_tool = {"glide", sizeof(Glide), .handle = handle, .tick = tick};

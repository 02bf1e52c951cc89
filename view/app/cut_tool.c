/* The plane and the sphere that cut the brain open (Jainek 2007, section 8.2). */
#include <cglm/struct/quat.h>

#include "view/app/tools.h"

static const float radians_per_point = 0.005f;
static const float mm_per_notch = 2, sphere_growth_per_notch = 1.1f;

typedef struct {
    bool is_tilting;
    Vec3 pivot; /* it stays for the whole of a tilt */
} CutState;

/* ---- The plane ---- */

static Vec3 plane_pivot(const Scene *scene, Plane plane) {
    return plane_nearest(plane, scene->plan.bounds.center);
}

/* It is never lost: it still passes through the brain. */
static Plane plane_moved(const Scene *scene, Plane plane, float distance_mm) {
    float low, high;
    plan_plane_range(&scene->plan, scene->content, plane.normal, &low, &high);
    return (Plane){plane.normal, clamp_float(plane.offset + distance_mm, low, high)};
}

static Plane plane_through(const Scene *scene, Vec3 point, Vec3 normal) {
    return plane_moved(scene, (Plane){normal, vec3_dot(normal, point)}, 0);
}

/* Turned about `pivot`, counter-clockwise around `turn`, whose length is the angle in radians. */
static Plane plane_tilted(const Scene *scene, Plane plane, Vec3 pivot, Vec3 turn) {
    Vec3 normal = glms_quat_rotatev(glms_quatv(vec3_length(turn), turn), plane.normal);
    return plane_through(scene, pivot, vec3_unit(normal));
}

/* Through the present plane's pivot, and opening towards the eye. */
static void snap_to_axis(Ui *ui, int axis) {
    Scene *scene = ui->scene;
    const PlaneCut *cut = &scene->plan.settings.cut;
    Vec3 through =
        cut->state == PLANE_SET ? plane_pivot(scene, cut->plane) : scene->plan.bounds.center;
    Vec3 normal = {0};
    normal.raw[axis] = ui->camera.forward.raw[axis] > 1e-3f ? -1 : 1;
    through.raw[axis] = roundf(through.raw[axis]);
    ui->settings->cut = (PlaneCut){PLANE_SET, plane_through(scene, through, normal)};
}

static int main_axis(Vec3 direction) {
    int axis = fabsf(direction.y) > fabsf(direction.x);
    return fabsf(direction.z) > fabsf(direction.raw[axis]) ? 2 : axis;
}

/* For changing it. Makes one if there is none. */
static Plane *plane_of(Ui *ui) {
    if (ui->settings->cut.state == PLANE_AUTO) ui->settings->cut = ui->scene->plan.settings.cut;
    if (ui->settings->cut.state != PLANE_SET) snap_to_axis(ui, main_axis(ui->camera.forward));
    return &ui->settings->cut.plane;
}

static void move_plane(Ui *ui, float distance_mm) {
    Plane *plane = plane_of(ui);
    *plane = plane_moved(ui->scene, *plane, distance_mm);
}

static void flip_plane(Ui *ui) {
    Plane *plane = plane_of(ui);
    *plane = (Plane){vec3_sub(vec3_of(0, 0, 0), plane->normal), 0 - plane->offset};
}

/* The plane follows the pointer along its normal; if that points at the eye, up raises it. */
static void push_plane(Ui *ui, Point motion) {
    Point seen = ui_seen_direction(ui, plane_of(ui)->normal);
    if (point_length(seen) < 0.4f) seen = (Point){0, -1};
    float points = point_dot(motion, seen) / point_dot(seen, seen);
    move_plane(ui, points * ui_mm_per_point(ui));
}

static void tilt_plane(Ui *ui, CutState *state, Point motion) {
    Plane *plane = plane_of(ui);
    if (!state->is_tilting) state->pivot = plane_pivot(ui->scene, *plane);
    Vec3 turn = vec3_step(vec3_scale(ui->camera.up, motion.x), ui->camera.right, motion.y);
    *plane = plane_tilted(ui->scene, *plane, state->pivot, vec3_scale(turn, radians_per_point));
}

static bool handle_plane(Ui *ui, CutState *state, const Event *event) {
    bool drags = event->is_dragging && event->button == BUTTON_LEFT &&
                 rect_contains(ui->stage, ui->last_press);
    bool tilts = drags && !(event->modifiers & MODIFIER_SHIFT);
    if (tilts)
        tilt_plane(ui, state, event->motion);
    else if (drags)
        push_plane(ui, event->motion);
    else if (event->kind == EVENT_WHEEL)
        move_plane(ui, mm_per_notch * event->wheel);
    state->is_tilting = tilts;
    return drags || event->kind == EVENT_WHEEL;
}

void cut_move_along(Ui *ui, int axis, float distance_mm) {
    const Plan *plan = &ui->scene->plan;
    Vec3 *corner = &ui->settings->corner;
    float along = plan->settings.cut.plane.normal.raw[axis];
    if (!vec3_is_finite(*corner) && plan->settings.cut.state == PLANE_SET &&
        fabsf(along) > 0.999f) {
        move_plane(ui, distance_mm * along);
        return;
    }
    if (!vec3_is_finite(*corner)) *corner = plan->bounds.center;
    float middle = plan->bounds.center.raw[axis], reach = plan->bounds.radius;
    corner->raw[axis] =
        clamp_float(corner->raw[axis] + distance_mm, middle - reach, middle + reach);
}

/* ---- The sphere ---- */

static bool handle_sphere(Ui *ui, const Event *event) {
    Settings *settings = ui->settings;
    if (event->kind == EVENT_WHEEL && vec3_is_finite(settings->sphere)) {
        float radius = settings->sphere_radius * powf(sphere_growth_per_notch, event->wheel);
        settings->sphere_radius = ui_within_range(ui, "sphere_radius", radius);
        return true;
    }
    /* A drag that begins beside the brain turns it, as usual. */
    bool drags = event->is_dragging && ui_pick(ui, ui->last_press, PICK_UNCUT).is_found;
    if (event->button != BUTTON_LEFT || !(drags || event->kind == EVENT_CLICK)) return false;
    Pick pick = ui_pick(ui, event->position, PICK_UNCUT);
    if (pick.is_found) settings->sphere = pick.point;
    return true;
}

/* ---- The tool ---- */

static bool handle_key(Ui *ui, const Event *event) {
    if (!event_is_key(event, event->key)) return false;
    switch (event->key) {
    case 'c': ui->mode = ui->mode == MODE_CUT ? MODE_LOOK : MODE_CUT; return true;
    case 's': ui->mode = ui->mode == MODE_SPHERE ? MODE_LOOK : MODE_SPHERE; return true;
    case 'C': ui_set(ui, "cut", "none"); return true;
    case 'S': ui_set(ui, "sphere", "none"); return true;
    case 'x':
    case 'y':
    case 'z': snap_to_axis(ui, event->key - 'x'); return true;
    case 'f': flip_plane(ui); return true;
    case '[':
    case KEY_PAGE_DOWN: move_plane(ui, -1); return true;
    case ']':
    case KEY_PAGE_UP: move_plane(ui, 1); return true;
    default: return false;
    }
}

static bool work_cut(Ui *ui, CutState *state, const Event *event) {
    if (event->kind == EVENT_PRESS || event->kind == EVENT_RELEASE) *state = (CutState){0};
    if (event->kind == EVENT_KEY) return handle_key(ui, event);
    if (ui->mode == MODE_CUT || (event->modifiers & MODIFIER_CONTROL))
        return handle_plane(ui, state, event);
    return ui->mode == MODE_SPHERE && handle_sphere(ui, event);
}

static bool handle(Ui *ui, void *state, const Event *event) {
    if (!work_cut(ui, state, event)) return false;
    if (ui->scene->plan.why_uncut) ui_say(ui, "%s", ui->scene->plan.why_uncut);
    return true;
}

/* While the plane is being worked, a ring around the brain shows how it lies. */
static void overlay(Ui *ui, void *state, Canvas *canvas) {
    enum { SIDES = 96 };
    const Scene *scene = ui->scene;
    if (ui->is_figure || !scene->plan.cut.has_plane ||
        !(ui->mode == MODE_CUT || ((CutState *)state)->is_tilting))
        return;
    Plane plane = scene->plan.cut.plane;
    Vec3 center = plane_pivot(scene, plane), first = vec3_perpendicular(plane.normal);
    Vec3 second = vec3_cross(plane.normal, first);
    Point ring[SIDES + 1];
    for (int i = 0; i <= SIDES; i++) {
        float angle = 2 * (float)PI * i / SIDES;
        Vec3 outwards = vec3_step(vec3_scale(first, cosf(angle)), second, sinf(angle));
        if (!ui_project(ui, vec3_step(center, outwards, scene->plan.bounds.radius), &ring[i]))
            return;
    }
    canvas_clip(canvas, ui->stage);
    canvas_path(canvas, ring, SIDES + 1, 1.2f, rgba_faded(ui_ink(ui), 0.35f));
}

/* A plane across an axis is placed by its coordinate, whichever way it opens. */
static void show_plane(Ui *ui, Panel *panel) {
    const PlaneCut *cut = &ui->scene->plan.settings.cut;
    int axis = main_axis(cut->plane.normal);
    bool is_on_axis = fabsf(cut->plane.normal.raw[axis]) == 1;
    int choice = cut->state != PLANE_SET ? 0 : is_on_axis ? 1 + axis : -1;
    panel->help = "Snap the plane to an axis (keys X, Y and Z; --cut)";
    if (panel_choice(panel, NULL, "none|sagittal|coronal|axial", &choice)) {
        if (choice == 0)
            ui_set(ui, "cut", "none");
        else
            snap_to_axis(ui, choice - 1);
        return;
    }
    if (cut->state != PLANE_SET) return;
    float sign = is_on_axis ? cut->plane.normal.raw[axis] : 1, place = sign * cut->plane.offset,
          low, high;
    plan_plane_range(&ui->scene->plan, ui->scene->content, vec3_scale(cut->plane.normal, sign),
                     &low, &high);
    panel->help = "The plane's place, in mm (Ctrl and the wheel, or [ and ])";
    if (panel_slider(panel, "Position", &place, low, high)) plane_of(ui)->offset = sign * place;
    panel->help = "Cut away the other side (F)";
    if (panel_buttons(panel, "Flip") == 0) flip_plane(ui);
}

static void show_sphere(Ui *ui, Panel *panel) {
    Vec3 *center = &ui->settings->sphere;
    bool is_on = vec3_is_finite(*center);
    panel->help = "Cut out a sphere; click on the brain to move it (S; --sphere)";
    if (panel_switch(panel, "Cut a sphere", &is_on)) {
        Pick ahead = ui_pick(ui, rect_center(ui->stage), PICK_UNCUT);
        *center = !is_on ? VEC3_NONE : ahead.is_found ? ahead.point : ui->camera.target;
        ui->mode = is_on ? MODE_SPHERE : MODE_LOOK;
    }
    if (!is_on) return;
    panel_setting(ui, panel, "sphere");
    panel_setting(ui, panel, "sphere_radius");
}

static void show_corner(Ui *ui, Panel *panel) {
    static const char *const labels[] = {"Corner x", "Corner y", "Corner z"};
    Settings *settings = ui->settings;
    bool is_on = vec3_is_finite(settings->corner);
    panel->help = "Open the corner that faces you, between three planes (--corner)";
    if (panel_switch(panel, "Cut a corner", &is_on)) {
        for (int axis = 0; axis < 3; axis++)
            settings->corner.raw[axis] =
                is_on ? (float)lroundf(ui->scene->plan.bounds.center.raw[axis]) : NAN;
        ui_set(ui, "corner-toward", "auto");
    }
    if (!is_on) return;
    for (int axis = 0; axis < 3; axis++) {
        float low, high;
        plan_plane_range(&ui->scene->plan, ui->scene->content, vec3_axis(axis), &low, &high);
        panel_slider(panel, labels[axis], &settings->corner.raw[axis], low, high);
    }
    if (panel_buttons(panel, "Open towards me") == 0) ui_set(ui, "corner-toward", "auto");
}

static void show_panel(Ui *ui, void *state, Panel *panel) {
    (void)state;
    if (ui->scene->plan.why_uncut) panel_note(panel, "%s", ui->scene->plan.why_uncut);
    show_plane(ui, panel);
    show_sphere(ui, panel);
    show_corner(ui, panel);
    panel_other_settings(ui, panel, "Cut", "cut|sphere|sphere_radius|corner|corner_toward");
}

static const KeyHelp keys[] = {
    {"Ctrl drag", "Tilt the plane; with Shift, move it"},
    {"Ctrl wheel, [ ]", "Move the plane"},
    {"X, Y, Z; F", "Snap it to an axis; flip it"},
    {"C; Shift+C", "Work the plane without Ctrl; remove it"},
    {"S; Shift+S", "Cut out a sphere; remove it"},
    {0},
};

const Tool cut_tool = {"cut",
                       sizeof(CutState),
                       PRECEDENCE_MODES,
                       SHELF_VIEW,
                       .handle = handle,
                       .overlay = overlay,
                       .section = "Cut",
                       .is_offered = ui_has_body,
                       .panel = show_panel,
                       .keys = keys};

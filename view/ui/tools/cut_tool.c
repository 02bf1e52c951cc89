/* The plane and the sphere that cut the brain open (Jainek 2007, section 8.2). */
#include "view/scene/parts/parts.h"
#include "view/scene/plane_motion.h"
#include "view/ui/tool.h"

static const float radians_per_point = 0.005f;
static const float mm_per_notch = 2, sphere_growth_per_notch = 1.1f;

typedef struct {
    bool is_tilting;
    Vec3 pivot; /* it stays for the whole of a tilt */
} CutState;

/* ---- The plane ---- */

/* Through the present plane's pivot, and opening towards the eye. */
static void snap_to_axis(Ui *ui, int axis) {
    Scene *scene = ui->scene;
    PlaneCut *cut = &scene->settings.cut;
    Vec3 through = cut->state == PLANE_SET ? plane_pivot(scene, cut->plane) : scene->bounds.center;
    Vec3 normal = {0};
    normal.raw[axis] = ui->camera.forward.raw[axis] > 1e-3f ? -1 : 1;
    through.raw[axis] = roundf(through.raw[axis]);
    *cut = (PlaneCut){PLANE_SET, plane_through(scene, through, normal)};
}

static int main_axis(Vec3 direction) {
    int axis = fabsf(direction.y) > fabsf(direction.x);
    return fabsf(direction.z) > fabsf(direction.raw[axis]) ? 2 : axis;
}

/* Makes one if there is none. */
static Plane *plane_of(Ui *ui) {
    if (ui->scene->settings.cut.state != PLANE_SET) snap_to_axis(ui, main_axis(ui->camera.forward));
    return &ui->scene->settings.cut.plane;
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

/* ---- The sphere ---- */

static bool handle_sphere(Ui *ui, const Event *event) {
    Settings *settings = &ui->scene->settings;
    if (event->kind == EVENT_WHEEL && vec3_is_finite(settings->sphere)) {
        float radius = settings->sphere_radius * powf(sphere_growth_per_notch, event->wheel);
        settings->sphere_radius = ui_within_range("sphere_radius", radius);
        return true;
    }
    /* A drag that begins beside the brain turns it, as usual. */
    bool drags = event->is_dragging && ui_pick_surface(ui, ui->last_press).is_found;
    if (event->button != BUTTON_LEFT || !(drags || event->kind == EVENT_CLICK)) return false;
    Pick pick = ui_pick_surface(ui, event->position);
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

/* NULL if cuts show. */
static const char *why_uncut(const Ui *ui) {
    if (parts_replace_cortex(ui->scene)) return "Parts are never cut; split them into slabs.";
    return ui->scene->settings.inflate > 0 ? "The inflated cortex is never cut." : NULL;
}

static bool work_cut(Ui *ui, CutState *state, const Event *event) {
    if (event->kind == EVENT_PRESS) *state = (CutState){0};
    if (event->kind == EVENT_KEY) return handle_key(ui, event);
    if (ui->mode == MODE_CUT || (event->modifiers & MODIFIER_CONTROL))
        return handle_plane(ui, state, event);
    return ui->mode == MODE_SPHERE && handle_sphere(ui, event);
}

static bool handle(Ui *ui, void *state, const Event *event) {
    if (!work_cut(ui, state, event)) return false;
    if (why_uncut(ui)) ui_say(ui, "%s", why_uncut(ui));
    return true;
}

/* While the plane is being worked, a ring around the brain shows how it lies. */
static void overlay(Ui *ui, void *state, Canvas *canvas) {
    enum { SIDES = 96 };
    const Scene *scene = ui->scene;
    if (ui->is_figure || !scene->cut.has_plane ||
        !(ui->mode == MODE_CUT || ((CutState *)state)->is_tilting))
        return;
    Plane plane = scene->cut.plane;
    Vec3 center = plane_pivot(scene, plane), first = vec3_perpendicular(plane.normal);
    Vec3 second = vec3_cross(plane.normal, first);
    Point ring[SIDES + 1];
    for (int i = 0; i <= SIDES; i++) {
        float angle = 2 * (float)PI * i / SIDES;
        Vec3 outwards = vec3_step(vec3_scale(first, cosf(angle)), second, sinf(angle));
        if (!ui_project(ui, vec3_step(center, outwards, scene->bounds.radius), &ring[i])) return;
    }
    canvas_clip(canvas, ui->stage);
    canvas_path(canvas, ring, SIDES + 1, 1.2f, rgba_faded(ui_ink(ui), 0.35f));
}

/* A plane across an axis is placed by its coordinate, whichever way it opens. */
static void show_plane(Ui *ui, Panel *panel) {
    PlaneCut *cut = &ui->scene->settings.cut;
    int axis = main_axis(cut->plane.normal);
    bool is_on_axis = fabsf(cut->plane.normal.raw[axis]) == 1;
    int choice = cut->state != PLANE_SET ? 0 : is_on_axis ? 1 + axis : -1;
    panel->help = "Snap the plane to an axis (keys X, Y and Z; --cut)";
    if (panel_choice(panel, NULL, "none|sagittal|coronal|axial", &choice)) {
        if (choice == 0)
            cut->state = PLANE_NONE;
        else
            snap_to_axis(ui, choice - 1);
        return;
    }
    if (cut->state != PLANE_SET) return;
    float sign = is_on_axis ? cut->plane.normal.raw[axis] : 1, place = sign * cut->plane.offset,
          low, high;
    plane_range(ui->scene, vec3_scale(cut->plane.normal, sign), &low, &high);
    panel->help = "The plane's place, in mm (Ctrl and the wheel, or [ and ])";
    if (panel_slider(panel, "Position", &place, low, high)) cut->plane.offset = sign * place;
    panel->help = "Cut away the other side (F)";
    if (panel_buttons(panel, "Flip") == 0) flip_plane(ui);
}

static void show_sphere(Ui *ui, Panel *panel) {
    Vec3 *center = &ui->scene->settings.sphere;
    bool is_on = vec3_is_finite(*center);
    panel->help = "Cut out a sphere; click on the brain to move it (S; --sphere)";
    if (panel_switch(panel, "Cut a sphere", &is_on)) {
        Pick ahead = ui_pick_surface(ui, rect_center(ui->stage));
        *center = !is_on ? VEC3_NONE : ahead.is_found ? ahead.point : ui->camera.target;
        ui->mode = is_on ? MODE_SPHERE : MODE_LOOK;
    }
    if (!is_on) return;
    panel_setting(ui, panel, "sphere");
    panel_setting(ui, panel, "sphere_radius");
}

static void show_corner(Ui *ui, Panel *panel) {
    static const char *const labels[] = {"Corner x", "Corner y", "Corner z"};
    Settings *settings = &ui->scene->settings;
    bool is_on = vec3_is_finite(settings->corner);
    panel->help = "Open the corner that faces you, between three planes (--corner)";
    if (panel_switch(panel, "Cut a corner", &is_on)) {
        for (int axis = 0; axis < 3; axis++)
            settings->corner.raw[axis] =
                is_on ? (float)lroundf(ui->scene->bounds.center.raw[axis]) : NAN;
        settings->corner_toward = CORNER_AUTO;
    }
    if (!is_on) return;
    for (int axis = 0; axis < 3; axis++) {
        float low, high;
        plane_range(ui->scene, vec3_axis(axis), &low, &high);
        panel_slider(panel, labels[axis], &settings->corner.raw[axis], low, high);
    }
    if (panel_buttons(panel, "Open towards me") == 0) settings->corner_toward = CORNER_AUTO;
}

static void show_panel(Ui *ui, void *state, Panel *panel) {
    (void)state;
    if (why_uncut(ui)) panel_note(panel, "%s", why_uncut(ui));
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
                       .handle = handle,
                       .overlay = overlay,
                       .section = "Cut",
                       .panel = show_panel,
                       .keys = keys};

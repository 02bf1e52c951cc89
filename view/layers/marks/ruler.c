/* The surface point and the ruler (Jainek 2007, sections 8.4 and 8.5). */
#include "view/layers/controls.h"
#include "view/layers/labels.h"
#include "view/layers/marks/marks.h"
#include "view/layers/navigation.h"

enum { LEAST_TICK_GAP = 5, MOST_TICKS = 2000 };

typedef struct {
    bool is_measuring; /* the mode has been entered, and the settings made ready for it */
} MeasureState;

/* The peak is the selected area's, or else the strongest. An end that is not there is NaN, and so
 * are both while the brain is out of its true shape. */
static Segment ends_of(Ui *ui) {
    const Scene *scene = ui->scene;
    RulerKind kind = marks_asked(ui)->ruler;
    Segment none = {VEC3_NONE, VEC3_NONE},
            ends = {marks_asked(ui)->ruler_from, ui->settings->point};
    if (kind == RULER_OFF || !scene->plan.has_true_shape) return none;
    if (kind == RULER_POINTS) return ends;
    Area area = areas_selected(scene->content);
    if (!area.row && !content_strongest_peak(scene->content, &area.peak)) return none;
    ends.from = area.peak;
    if (kind == RULER_DEPTH) ends.to = subject_hull_point(scene->subject, area.peak);
    if (kind == RULER_CORTEX)
        ui_try(ui, subject_nearest_cortex(scene->subject, area.peak, &ends.to, &ui->error));
    return ends;
}

static bool is_whole(Segment ends) {
    return vec3_is_finite(ends.from) && vec3_is_finite(ends.to);
}

/* ---- Placing points ---- */

/* With an area selected, the ruler starts at its peak; otherwise the first click starts it. */
static void begin_measuring(Ui *ui, MeasureState *state, RulerKind kind) {
    ui->mode = MODE_MEASURE;
    state->is_measuring = true;
    marks_asked(ui)->ruler = kind;
    ui_set(ui, "ruler_from", "none");
    ui_set(ui, "point", "none");
}

/* Says why, if it cannot. */
static bool can_measure(Ui *ui) {
    if (ui->scene->plan.has_true_shape) return true;
    ui_say(ui, "Distances hold only in the brain's true shape: undo the inflation or explosion.");
    return false;
}

static void follow_mode(Ui *ui, MeasureState *state) {
    if (ui->mode == MODE_MEASURE && !can_measure(ui)) ui->mode = MODE_LOOK;
    if (ui->mode == MODE_MEASURE && !state->is_measuring)
        begin_measuring(ui, state, ui->settings->area.area ? RULER_PEAK : RULER_POINTS);
    state->is_measuring = ui->mode == MODE_MEASURE;
}

static void place_point(Ui *ui, const Event *event) {
    Settings *settings = ui->settings;
    Pick pick = ui_pick(ui, event->position, event->modifiers & MODIFIER_SHIFT ? 0 : PICK_UNCUT);
    if (!pick.is_found) return;
    settings->point = pick.point;
    if (event->kind != EVENT_CLICK) return;
    if (marks_asked(ui)->ruler == RULER_POINTS && !vec3_is_finite(marks_asked(ui)->ruler_from))
        marks_asked(ui)->ruler_from = pick.point;
    else
        ui->mode = MODE_LOOK;
}

static void clear(Ui *ui) {
    ui->mode = MODE_LOOK;
    ui_set(ui, "ruler", "off");
    ui_set(ui, "ruler_from", "none");
    ui_set(ui, "point", "none");
}

void ruler_toggle(Ui *ui, RulerKind kind) {
    int *ruler = &marks_asked(ui)->ruler;
    *ruler = *ruler == (int)kind || !can_measure(ui) ? RULER_OFF : (int)kind;
    if (*ruler == RULER_OFF) return;
    Segment ends = ends_of(ui);
    if (is_whole(ends))
        navigate_to_see(ui, vec3_unit(vec3_sub(ends.to, ends.from)));
    else
        ui_say(ui, "This ruler needs a peak within the cerebrum.");
}

static bool handle(Ui *ui, void *state, const Event *event) {
    (void)state;
    bool points = (event->kind == EVENT_MOVE && !event->is_dragging) ||
                  (event->kind == EVENT_CLICK && event->button == BUTTON_LEFT);
    if (ui->mode == MODE_MEASURE && points)
        place_point(ui, event);
    else if (event_is_key(event, 'm'))
        ui->mode = ui->mode == MODE_MEASURE ? MODE_LOOK : MODE_MEASURE;
    else if (event_is_key(event, 'M'))
        clear(ui);
    else if (event_is_key(event, 'd') || event_is_key(event, 'D'))
        ruler_toggle(ui, event->key == 'd' ? RULER_DEPTH : RULER_CORTEX);
    else
        return false;
    return true;
}

static Motion tick(Ui *ui, void *state, float seconds) {
    (void)seconds;
    follow_mode(ui, state);
    return MOTION_NONE;
}

static void stop_measuring(Ui *ui, void *state) {
    (void)state;
    if (ui->mode == MODE_MEASURE) ui->mode = MODE_LOOK;
}

/* ---- Drawing ---- */

/* The finest of 1, 5, 10, 50, ... mm at which ticks stand apart on the screen. */
static float tick_step_mm(float points_per_mm) {
    float step = 1;
    for (int i = 0; i < 8 && step * points_per_mm < LEAST_TICK_GAP; i++) step *= i % 2 ? 2 : 5;
    return step;
}

/* The ticks lie across the ruler as it is seen, so that they always face the eye. */
static void draw_strokes(const Ui *ui, Canvas *canvas, Segment ends, Stroke seen, float width,
                         Rgba color) {
    float length_mm = vec3_distance(ends.from, ends.to);
    Point along = point_towards(seen.from, seen.to), across = {-along.y, along.x};
    float step = tick_step_mm(point_distance(seen.from, seen.to) / length_mm);
    canvas_line(canvas, seen.from, seen.to, width, color);
    for (int i = 1; i < MOST_TICKS && (i + 0.3f) * step < length_mm; i++) {
        Point at;
        ui_project(ui, vec3_mix(ends.from, ends.to, i * step / length_mm), &at);
        float half = fmodf(i * step, step < 10 ? 10 : 50) == 0 ? 5
                     : fmodf(i * step, 5) == 0 && step < 5     ? 4
                                                               : 2.5f;
        canvas_line(canvas, point_step(at, across, -half), point_step(at, across, half),
                    width - 0.5f, color);
    }
    canvas_line(canvas, point_step(seen.from, across, -7), point_step(seen.from, across, 7), width,
                color);
    canvas_line(canvas, point_step(seen.to, across, -7), point_step(seen.to, across, 7), width,
                color);
}

/* Beside the middle, on the upper side, and just clear of the ticks. */
static void draw_length(const Ui *ui, Canvas *canvas, Stroke seen, float length_mm) {
    const char *text = text_format(canvas->arena, "%.1f mm", length_mm);
    float width = canvas_text_width(text, TEXT_SIZE) + 12, height = TEXT_SIZE + 6;
    Point along = point_towards(seen.from, seen.to), across = {-along.y, along.x};
    if (across.y > 0) across = point_scale(across, -1);
    float clearance = 11 + (fabsf(across.x) * width + fabsf(across.y) * height) / 2;
    Point middle = point_halfway(seen.from, seen.to);
    Point at = rect_nearest(rect_room_for(ui->stage, width, height),
                            point_step(middle, across, clearance));
    labels_draw_plate(ui, canvas, rect_around(at, width, height), ui_ink(ui));
    canvas_text(canvas, at, (TextStyle){ui_ink(ui), .align = ALIGN_CENTER}, text);
}

static bool project_ends(const Ui *ui, Segment ends, Stroke *seen) {
    return is_whole(ends) && ui_project(ui, ends.from, &seen->from) &&
           ui_project(ui, ends.to, &seen->to);
}

Point ruler_way(Ui *ui) {
    Stroke seen;
    return project_ends(ui, ends_of(ui), &seen) ? point_towards(seen.from, seen.to) : (Point){0, 0};
}

static void overlay(Ui *ui, void *state, Canvas *canvas) {
    (void)state;
    Segment ends = ends_of(ui);
    Stroke seen;
    if (!project_ends(ui, ends, &seen)) return;
    canvas_clip(canvas, ui->stage);
    draw_strokes(ui, canvas, ends, seen, 3.6f, rgba_faded(ui_paper(ui), 0.75f));
    draw_strokes(ui, canvas, ends, seen, 1.6f, ui_ink(ui));
    draw_length(ui, canvas, seen, vec3_distance(ends.from, ends.to));
}

/* ---- The panel ---- */

static void show_panel(Ui *ui, void *state, Panel *panel) {
    Settings *settings = ui->settings;
    int kind = marks_asked(ui)->ruler;
    panel->help = "From the peak to the brain's hull (D), to the cortex (Shift+D) or to a point; "
                  "or between two points (M; --ruler)";
    if (panel_choice(panel, NULL, "off|depth|cortex|from peak|two points", &kind)) {
        clear(ui);
        if (kind == RULER_DEPTH || kind == RULER_CORTEX) ruler_toggle(ui, kind);
        if (kind == RULER_PEAK || kind == RULER_POINTS) begin_measuring(ui, state, kind);
    }
    Segment ends = ends_of(ui);
    if (is_whole(ends))
        panel_readout(panel, "Length", "%.1f mm", vec3_distance(ends.from, ends.to));
    if (!vec3_is_finite(settings->point)) return;
    readout_place(ui, panel, settings->point);
    panel_setting(ui, panel, "point_radius");
}

static void report(Ui *ui, void *state, TextBuilder *out) {
    (void)state;
    Segment ends = ends_of(ui);
    readout_report_point(out, "point", ui->settings->point);
    readout_report_point(out, "from", ends.from);
    readout_report_point(out, "to", ends.to);
    if (is_whole(ends)) text_append(out, "length %.4f\n", vec3_distance(ends.from, ends.to));
}

static const KeyHelp keys[] = {
    {"D; Shift+D", "The peak's depth; its way to the cortex"},
    {"M; Shift+M", "Measure to a point; clear the ruler"},
    {0},
};

const Tool ruler_tool = {"ruler",
                         sizeof(MeasureState),
                         PRECEDENCE_MODES,
                         .handle = handle,
                         .tick = tick,
                         .after_undo = stop_measuring,
                         .overlay = overlay,
                         .section = "Ruler",
                         .is_offered = ui_has_body,
                         .panel = show_panel,
                         .report = report,
                         .keys = keys};

#include "view/app/undo.h"

#include <string.h>

#include "view/app/layout_file.h"
#include "view/layers/navigation.h"

/* Notches of the wheel, or presses of one arrow, that follow each other this fast are one step. */
static const double repeat_seconds = 0.6;

/* What settings point to is never changed in place, so the copy need not go deeper. */
typedef struct {
    Settings settings;
    HeldView held;
} Step;

typedef struct {
    LIST(Step) steps;
    size_t at; /* the step that the settings came from; those after it can be redone */

    Event last;    /* that began something, or went on with it */
    unsigned held; /* a bit for each button */
    int finger_count;
} History;

/* ---- Steps ---- */

static Step present(const Ui *ui) {
    return (Step){*ui->settings, ui->held};
}

static Settings with_held_view(Settings settings, HeldView held) {
    if (isnan(settings.camera.yaw) && !settings.camera.aspect) settings.camera = held.camera;
    if (settings.cut.state == PLANE_AUTO) settings.cut = held.cut;
    if (settings.corner_toward == CORNER_AUTO) settings.corner_toward = held.corner_toward;
    return settings;
}

/* By how they print, since equal values may lie at different addresses. As in an editor, to select
 * parts is no step: it only says what the next change is for. */
static bool is_present(const Ui *ui, const History *history, size_t index) {
    if (index >= history->steps.count) return false;
    const Step *step = &history->steps.items[index];
    Settings then = with_held_view(step->settings, step->held),
             now = with_held_view(*ui->settings, ui->held);
    if (memcmp((const char *)&then, (const char *)&now, sizeof now) == 0) return true;
    SCRATCH(scratch);
    for (const Option *row = ui->options.rows; row < ui->options.rows + ui->options.count; row++)
        if (!text_equal(row->name, "select") && !text_equal(option_value_text(&scratch, row, &then),
                                                            option_value_text(&scratch, row, &now)))
            return false;
    return then.layout.name != LAYOUT_OWN ||
           text_equal(layout_text(&scratch, &then.layout), layout_text(&scratch, &now.layout));
}

static void add_step(Ui *ui, History *history) {
    if (history->steps.count) history->steps.count = history->at + 1;
    if (history->steps.count > UNDO_MOST_STEPS)
        memmove(history->steps.items, history->steps.items + 1,
                --history->steps.count * sizeof(Step));
    list_push(ui->arena, &history->steps, present(ui));
    history->at = history->steps.count - 1;
}

/* Selected parts have an undo of their own. Where that leads to a neighbouring step, it has gone
 * there, and must not be undone in its turn. */
static void close_step(Ui *ui, History *history) {
    bool was_undo = event_is_undo(&history->last) || event_is_redo(&history->last);
    glide_finish(ui);
    ui_update(ui);
    if (is_present(ui, history, history->at))
        history->steps.items[history->at] = present(ui);
    else if (was_undo && history->at > 0 && is_present(ui, history, history->at - 1))
        history->at--;
    else if (was_undo && is_present(ui, history, history->at + 1))
        history->at++;
    else
        add_step(ui, history);
    history->last = (Event){0};
}

void undo_close_step(Ui *ui) {
    close_step(ui, tool_state(ui, &undo_tool));
}

bool undo_can_go(const Ui *ui, UndoWay way) {
    const History *history = tool_state(ui, &undo_tool);
    bool has_changed = history->steps.count && !is_present(ui, history, history->at);
    return way == UNDO_BACK ? has_changed || history->at > 0
                            : !has_changed && history->at + 1 < history->steps.count;
}

void undo_go(Ui *ui, UndoWay way) {
    History *history = tool_state(ui, &undo_tool);
    close_step(ui, history);
    if (!undo_can_go(ui, way)) {
        ui_say(ui, "Nothing to %s", way == UNDO_BACK ? "undo" : "redo");
        return;
    }
    history->at = way == UNDO_BACK ? history->at - 1 : history->at + 1;
    const Step *step = &history->steps.items[history->at];
    ui_restore(ui, &step->settings, step->held);
}

/* ---- Where a step begins ---- */

static bool is_nudge(const Event *event) {
    if (event->kind != EVENT_KEY) return event->kind == EVENT_WHEEL;
    return (event->key >= KEY_LEFT && event->key <= KEY_PAGE_DOWN) ||
           (event->key < 0x80 && strchr("+=-[],.", event->key));
}

static bool repeats(const Event *event, const Event *last) {
    return is_nudge(event) && event->kind == last->kind && event->key == last->key &&
           event->modifiers == last->modifiers && event->seconds - last->seconds < repeat_seconds;
}

/* A measurement's clicks are one step. A page's panel sends an empty key, and closes steps itself.
 */
static bool may_begin_step(const Ui *ui, const History *history, const Event *event) {
    switch (event->kind) {
    case EVENT_PRESS: return !history->held && !(ui->mode == MODE_MEASURE && ui->has_pointer);
    case EVENT_TOUCH_DOWN: return history->finger_count == 0;
    case EVENT_KEY: return event->key && !history->held;
    case EVENT_WHEEL: return !history->held;
    default: return event->kind == EVENT_DROP;
    }
}

void undo_notice(Ui *ui, const Event *event) {
    History *history = tool_state(ui, &undo_tool);
    bool may_begin = may_begin_step(ui, history, event);
    if (!history->steps.count || (may_begin && !repeats(event, &history->last)))
        close_step(ui, history);
    if (may_begin) history->last = *event;
    if (event->kind == EVENT_PRESS) history->held |= 1u << event->button;
    if (event->kind == EVENT_RELEASE) history->held &= ~(1u << event->button);
    if (event->kind == EVENT_TOUCH_DOWN) history->finger_count++;
    if (event->kind == EVENT_TOUCH_UP && history->finger_count > 0) history->finger_count--;
}

/* ---- The tool ---- */

static bool handle(Ui *ui, void *state, const Event *event) {
    (void)state;
    if (!event_is_undo(event) && !event_is_redo(event)) return false;
    undo_go(ui, event_is_undo(event) ? UNDO_BACK : UNDO_FORWARD);
    return true;
}

const Tool undo_tool = {"undo", sizeof(History), .handle = handle};

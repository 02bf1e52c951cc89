#include "view/app/task.h"

#include "common/file.h"
#include "view/app/picture.h"

/* How long the window may show nothing new. The first leaves time to draw the notice within a tenth
 * of a second. The second keeps it from flickering through a drag of a heavy scene. */
static const double patience_seconds = 0.05, moving_patience_seconds = 0.3;

/* ---- The rules ---- */

/* Nobody waits for a better picture, until they do something. */
static double notice_due(const Task *task, Backlog backlog) {
    if (task->kind == TASK_REFINING) return backlog.first_event + patience_seconds;
    bool is_usual_frame = task->is_moving && !task->compiled_count && task->kind != TASK_SAVING;
    return backlog.busy_since + (is_usual_frame ? moving_patience_seconds : patience_seconds);
}

static bool heeds_escape(const Task *task) {
    return task->kind == TASK_SAVING || (task->kind == TASK_FRAME && !task->is_scripted);
}

/* An Escape that came before a frame's notice was meant for something else. */
static bool is_escaped(const Task *task, Backlog backlog) {
    return heeds_escape(task) && isfinite(backlog.last_escape) &&
           (task->kind == TASK_SAVING || backlog.last_escape >= notice_due(task, backlog));
}

/* A figure is finished even if the window is closed. */
bool task_must_stop(const Task *task, Backlog backlog) {
    if (task->kind == TASK_SAVING) return is_escaped(task, backlog);
    if (task->is_scripted || task->kind == TASK_OTHER) return false;
    return backlog.is_closed || (task->kind == TASK_REFINING ? isfinite(backlog.first_event)
                                                             : is_escaped(task, backlog));
}

static const char *title_of(Arena *arena, const Task *task) {
    if (task->kind == TASK_SAVING) return text_format(arena, "Saving %s", task->name);
    if (task->compiled_count)
        return text_format(arena, "Compiling shader %d", task->compiled_count);
    return task->kind == TASK_OTHER ? "Working" : "Drawing";
}

Notice task_notice(Arena *arena, const Task *task, Backlog backlog, double now) {
    if (now < notice_due(task, backlog)) return (Notice){0};
    TextBuilder remark = {.arena = arena};
    if (!isnan(task->share)) text_append(&remark, "%.0f%% drawn, ", floorf(100 * task->share));
    text_append(&remark, "%.1f s so far.", now - backlog.busy_since);
    if (heeds_escape(task))
        text_append(&remark, is_escaped(task, backlog) ? " Stopping." : " Escape stops it.");
    return (Notice){title_of(arena, task), remark.text, task->share};
}

/* ---- The watch ---- */

static bool wants_stop(Watch *watch) {
    TaskWatch *own = (TaskWatch *)watch;
    Task *task = &own->task;
    task->compiled_count = watch->compiled_count;
    task->share = own->pixel_count ? min_float(watch->read_pixels / own->pixel_count, 1) : NAN;
    Backlog backlog = own->tell(own->window, task);
    if (is_escaped(task, backlog)) own->spent_escape = backlog.last_escape;
    return task_must_stop(task, backlog);
}

TaskWatch task_watch_make(void *window, Backlog (*tell)(void *window, const Task *task)) {
    return (TaskWatch){{wants_stop}, window, tell, {.share = NAN}, .spent_escape = -INFINITY};
}

static TaskWatch *watch_of(const Ui *ui) {
    return (TaskWatch *)ui->graphics->watch;
}

static void reset(TaskWatch *own, TaskKind kind) {
    own->task.kind = kind;
    own->pixel_count = own->watch.read_pixels = own->watch.compiled_count = 0;
    own->watch.is_stopped = false;
    own->watch.is_close = kind == TASK_REFINING || kind == TASK_SAVING;
}

void task_begin(const Ui *ui, TaskKind kind) {
    TaskWatch *own = watch_of(ui);
    if (!own) return;
    reset(own, kind);
    own->task.picture_width = ui->width;
    watch_goes_on(&own->watch, 0);
}

bool task_is_stopped(const Ui *ui) {
    return watch_of(ui) && watch_of(ui)->watch.is_stopped;
}

/* A better picture that is finished is kept, but an Escape is heeded to the last. */
bool task_end(const Ui *ui) {
    TaskWatch *own = watch_of(ui);
    if (!own) return true;
    if (heeds_escape(&own->task)) watch_goes_on(&own->watch, 0);
    bool is_stopped = own->watch.is_stopped;
    reset(own, TASK_OTHER);
    return !is_stopped;
}

/* ---- Saving ---- */

void task_begin_saving(const Ui *ui, const char *path, double pixel_count) {
    TaskWatch *own = watch_of(ui);
    if (!own) return;
    snprintf(own->task.name, sizeof own->task.name, "%s", path);
    task_begin(ui, TASK_SAVING);
    own->pixel_count = pixel_count;
}

/* A folder stays if something else has been put in it meanwhile. */
static void remove_saved(const char *path) {
    SCRATCH(scratch);
    TextList names = {0};
    if (path_is_folder(path)) folder_list(&scratch, path, &names, &(Error){0});
    for (size_t n = 0; n < names.count; n++)
        if (text_starts_with(names.items[n], "frame-"))
            remove(path_join(&scratch, path, names.items[n]));
    remove(path);
}

bool task_end_saving(const Ui *ui, const char *path, bool is_saved, Error *error) {
    if (task_end(ui)) return is_saved;
    remove_saved(path);
    return fail(error, "%s was not saved, since Escape stopped it", path);
}

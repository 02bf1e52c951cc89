/* What the app is busy with, for a window that must answer meanwhile: when the user is told of it,
 * in what words, and what breaks it off. Without such a window, nothing here has any effect. */
#pragma once

#include "view/gpu/watch.h"

struct Ui;

typedef enum {
    TASK_OTHER,    /* handling events, with all that they load; it cannot be stopped */
    TASK_FRAME,    /* the first picture of a change; Escape stops a slow one */
    TASK_REFINING, /* a better picture of the same; it gives way to any event */
    TASK_SAVING    /* Escape stops it */
} TaskKind;

/* It holds no pointer, so that another thread can keep a copy. */
typedef struct {
    TaskKind kind;
    bool is_moving;   /* one frame follows another, and each is an answer */
    bool is_scripted; /* the user cannot stop its drawing */
    int compiled_count;
    float share;    /* that is done; NaN if that is not known */
    char name[256]; /* of what is saved */
    int picture_width;
} Task;

/* What waits for the app, in times of clock_seconds. Each is INFINITY if there is no such thing. */
typedef struct {
    double busy_since; /* when it last showed a frame, or woke */
    double first_event, last_escape;
    bool is_closed;
} Backlog;

/* ---- The window's side ---- */

typedef struct {
    const char *title; /* NULL if nothing need be said */
    const char *remark;
    float share;
} Notice;

Notice task_notice(Arena *arena, const Task *task, Backlog backlog, double now);

bool task_must_stop(const Task *task, Backlog backlog);

/* The watch of such a window. */
typedef struct {
    Watch watch;
    void *window;
    Backlog (*tell)(void *window, const Task *task);

    Task task;
    double pixel_count;  /* of what is saved */
    double spent_escape; /* the time of the last Escape that has stopped a task */
} TaskWatch;

TaskWatch task_watch_make(void *window, Backlog (*tell)(void *window, const Task *task));

/* ---- The app's side ---- */

void task_begin(const struct Ui *ui, TaskKind kind);
bool task_is_stopped(const struct Ui *ui);

/* False if it was stopped. */
bool task_end(const struct Ui *ui);

/* Around the saving of a file, or of a folder of frames, that was not there before. `pixel_count`
 * may be 0 if it is not known. If it is stopped, what was written is removed, and it fails. */
void task_begin_saving(const struct Ui *ui, const char *path, double pixel_count);
bool task_end_saving(const struct Ui *ui, const char *path, bool is_saved, Error *error);

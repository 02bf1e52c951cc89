/* What the app needs of the system that it runs on. platform/ supplies it. */
#pragma once

#include "view/layers/event.h"
#include "view/layers/panel.h"

/* One run of the panel's description. */
typedef struct {
    void (*describe)(void *context, Panel *panel);
    void *context;
    Rect place; /* in points; without width while the panel is hidden */
    WindowSize size;
    double seconds;
    const Event *event;   /* with its position in pixels; or NULL */
    const char *sought;   /* the label of a control to scroll into sight, or NULL */
    bool skips_shortcuts; /* they are neither sought nor listed among the controls */
} PanelRun;

/* A control as a script finds it. */
typedef struct {
    const char *label;
    Rect rect;
    bool is_visible;
} Control;

typedef struct {
    Canvas canvas; /* what is to be drawn of it in the window */
    LIST(Control) controls;
    bool has_used_event;
} PanelResult;

/* A run of "sulcus-bake open". Freeing its arena stops it. */
typedef struct Baking {
    /* Takes in what has been said, and with `waits` all, to the end. */
    void (*listen)(struct Baking *baking, bool waits);
    const char *stage; /* what it is doing, or NULL */
    bool is_over;
    const char *bundle; /* NULL unless it is over and has not failed */
    Error error;
} Baking;

typedef struct Platform {
    Arena *arena; /* outlives the app, and so all that the app holds in OpenGL */

    /* Makes an OpenGL context without a window; NULL once there is a context. */
    bool (*open_graphics)(Arena *arena, Error *error);

    /* The result is kept in `arena`. */
    PanelResult (*run_panel)(struct Platform *platform, Arena *arena, const PanelRun *run);
    void *toolkit; /* for run_panel; starts as NULL */

    /* NULL where no other program can be run. `onto` is the open bundle, or NULL. */
    bool (*start_baking)(Arena *arena, TextList paths, const char *onto, Baking **baking,
                         Error *error);

    /* NULL where there is no library for it. */
    bool (*save_pdf)(const char *path, const Drawing *drawing, Error *error);

    bool is_page; /* a browser keeps the keys that move the focus and that quit */
} Platform;

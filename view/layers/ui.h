/* One open bundle, as the tools see it. A tool changes ui->settings and nothing more: after each
 * event, tick and run of the panel, the scene is updated and what differs is drawn again.
 *
 * Tools work in points, from the picture's top left. A picture's shorter side is 720 points unless
 * its text would then be too small, so marks keep their proportions from the window to a poster. */
#pragma once

#include "view/layers/event.h"
#include "view/layers/layer.h"
#include "view/layers/panel.h"

/* What the left button does. */
typedef enum { MODE_LOOK, MODE_CUT, MODE_SPHERE, MODE_MEASURE } PointerMode;

#define LOOK_HINT "Drag to turn, right-drag to pan, scroll to zoom."

typedef struct Ui Ui;

typedef enum {
    MOTION_NONE,
    MOTION_SETTLING, /* it will end by itself, and a script waits for that */
    MOTION_ENDLESS
} Motion;

typedef struct {
    const char *keys, *meaning;
} KeyHelp;

/* Higher tools are offered an event first, and their overlays lie on top. */
typedef enum {
    PRECEDENCE_CAMERA = -2, /* gets what no other wants */
    PRECEDENCE_LEGEND,      /* is drawn first, for the others to keep clear of */
    PRECEDENCE_USUAL,
    PRECEDENCE_SELECTION,
    PRECEDENCE_HANDLES, /* things that can be taken hold of */
    PRECEDENCE_MODES,   /* what the left button does instead of turning */
    PRECEDENCE_PANES,   /* beside the stage */
    PRECEDENCE_LABELS,
    PRECEDENCE_TOUCH,
    PRECEDENCE_PAGE, /* stands in place of the scene and of every other overlay */
    PRECEDENCE_GLIDE
} Precedence;

/* Where a section stands in the panel, from the top. */
typedef enum { SHELF_ESSENTIALS = -3, SHELF_DATA, SHELF_VIEW, SHELF_THINGS, SHELF_PICTURE } Shelf;

/* One share of the interface. Every member but `name` may be left out. */
typedef struct Tool {
    const char *name;  /* as in a script's "print NAME" */
    size_t state_size; /* the state starts zeroed, and lasts while the bundle is open */
    Precedence precedence;
    Shelf shelf;

    /* True if it used the event, which later tools then do not see. */
    bool (*handle)(Ui *ui, void *state, const Event *event);

    /* Time passes; after each event it is called with 0. The window sleeps only while no tool is in
     * motion. */
    Motion (*tick)(Ui *ui, void *state, float seconds);

    /* Undo or a dropped scene has replaced the settings: let go of what was under way. */
    void (*after_undo)(Ui *ui, void *state);

    /* May take a part of ui->stage for itself, to fill with its overlay. */
    void (*arrange)(Ui *ui, void *state);

    /* Draws over the picture, in the window and in figures. */
    void (*overlay)(Ui *ui, void *state, Canvas *canvas);

    /* Its part of the panel. Without `panel`, that is the settings of the group named `section`. */
    const char *section;
    bool (*is_offered)(const Ui *ui); /* whether this bundle has a use for the section */
    void (*panel)(Ui *ui, void *state, Panel *panel);

    /* For the panel's foot: what the pointer can do now; or NULL. */
    const char *(*hint)(const Ui *ui);

    /* Lines of "name value..." for a script. */
    void (*report)(Ui *ui, void *state, TextBuilder *out);

    const KeyHelp *keys; /* for the list of keys; ends with {0} */
} Tool;

typedef struct {
    const Tool *tool;
    void *state;
} OpenTool;

typedef LIST(OpenTool) ToolList;

struct Ui {
    Arena *arena; /* lives as long as the bundle is open */
    Scene *scene;
    const char *bundle_path; /* "" while there is nothing to show */
    const char *name;        /* of the bundle's file, or of what that was baked from */
    OptionTable options;     /* of every setting */
    Settings *settings;      /* as they are asked; the scene's plan has a value for each "auto" */
    Settings accepted;       /* the last that the scene could be updated to */
    HeldView held;
    ToolList tools, sections; /* by precedence, and those with a section in the panel's order */

    /* The app's. */
    struct Graphics *graphics;
    Renderer *renderer; /* NULL until something is drawn */
    bool (*save_frames)(Ui *ui, const char *folder, const char *setting, int count, Error *error);

    int width, height; /* of the picture, in pixels */
    float pixels_per_point;
    float desktop_scale;   /* how many times larger than usual the desktop wants text */
    float units_per_pixel; /* the window's units, which scripts use */
    Rect picture;
    Rect stage;     /* the part of the picture that shows the scene in depth */
    Camera camera;  /* of the stage, in pixels */
    bool is_figure; /* being drawn for a file: leave out what follows the pointer */
    bool is_sheet;  /* one of several views that share a legend */

    double seconds;
    PointerMode mode;
    bool types_scanner_places; /* in the panel, although MNI space is known */
    bool is_dragging;
    bool has_pointer; /* over the picture */
    Point pointer, last_press;

    bool must_repaint; /* set it after a change to the picture that is not in the settings */
    bool is_closing;

    Error error;
    char message[sizeof(Error)]; /* the latest, for the user */
    double message_seconds;
    bool is_complaint; /* the message is an error */
    bool has_failed;   /* and it has not been dealt with */
};

static inline bool ui_has_cortex(const Ui *ui) {
    return ui->scene->subject->has_cortex;
}

/* Whether there is a surface or a volume, which can be cut and measured; fibres alone are neither.
 */
static inline bool ui_has_body(const Ui *ui) {
    const Content *content = ui->scene->content;
    return ui_has_cortex(ui) || content->subject.has_anatomy || content->map_count ||
           content->series_count;
}

static inline bool ui_shows_page(const Ui *ui) {
    return ui->settings->layout.name != LAYOUT_SINGLE;
}

/* Whether the pointer rests over the stage, so that what lies under it may be named. */
static inline bool ui_is_hovering(const Ui *ui) {
    return !ui->is_figure && ui->has_pointer && !ui->is_dragging &&
           rect_contains(ui->stage, ui->pointer);
}

/* Opens a bundle, or none for NULL, with the layers' tools and these, which end with NULL. */
bool ui_open(Arena *arena, const char *path, const Settings *settings, const Tool *const *app_tools,
             Ui **opened, Error *error);

/* Brings the scene in line with the settings. If it cannot, it complains and puts them back. */
void ui_update(Ui *ui);

/* Puts back a whole earlier state, which no tool then takes for a change that it must follow. */
void ui_restore(Ui *ui, const Settings *settings, HeldView held);

/* A layer's own settings, for its controls to change. */
static inline void *ui_layer_settings(const Ui *ui, const Layer *layer) {
    return (char *)ui->settings + layer_settings_offset(layer);
}

/* Lays out a picture of this many pixels, for the present settings. */
void ui_arrange(Ui *ui, int width, int height);

/* The same with so many pixels a point, whatever its size. */
void ui_arrange_at(Ui *ui, int width, int height, float scale);

/* Where a point of the world is seen; false if it is behind the eye. */
bool ui_project(const Ui *ui, Vec3 world, Point *point);
Ray ui_ray(const Ui *ui, Point point);

/* What lies under a point of the stage. */
Pick ui_pick(Ui *ui, Point point, PickWish wish);

/* A direction of the world as it is seen: of length 1 across the line of sight, and 0 along it. */
static inline Point ui_seen_direction(const Ui *ui, Vec3 direction) {
    return (Point){vec3_dot(direction, ui->camera.right), -vec3_dot(direction, ui->camera.up)};
}

static inline Point ui_seen_axis(const Ui *ui, int axis) {
    return ui_seen_direction(ui, vec3_axis(axis));
}

/* At the camera's target. */
static inline float ui_mm_per_point(const Ui *ui) {
    return ui->camera.mm_per_pixel * ui->pixels_per_point;
}

/* The distance along a world axis that best follows a shift. */
static inline float ui_axis_mm(const Ui *ui, int axis, Point shift) {
    Point seen = ui_seen_axis(ui, axis);
    return point_dot(shift, seen) / max_float(point_dot(seen, seen), 0.05f) * ui_mm_per_point(ui);
}

/* A point of the world, moved in the view plane by so many points at the camera's target. */
static inline Vec3 ui_shifted(const Ui *ui, Vec3 world, Point shift) {
    shift = point_scale(shift, ui_mm_per_point(ui));
    return vec3_step(vec3_step(world, ui->camera.right, shift.x), ui->camera.up, -shift.y);
}

/* For reports: what to multiply points by to get the units in which a script gives places. */
static inline float ui_units_per_point(const Ui *ui) {
    return ui->pixels_per_point * ui->units_per_pixel;
}

/* The colours of the background, and of text that stands on it. */
static inline Rgba ui_paper(const Ui *ui) {
    return rgba_of_shares(ui->scene->plan.medium.paper);
}

static inline Rgba ui_ink(const Ui *ui) {
    return rgba_of_shares(ui->scene->plan.medium.text);
}

/* Shows a line for a few seconds. */
void ui_say(Ui *ui, const char *format, ...) PRINTF_LIKE(2, 3);

/* Hands on the result of a call that was given ui->error, and complains if it failed. The window
 * shows the error and goes on; a script or a figure stops with it. */
bool ui_try(Ui *ui, bool is_done);

/* False, with the complaint, if one has been made since the last call. */
bool ui_check(Ui *ui, Error *error);

/* Sets a setting as its flag would, and complains if it cannot. "auto" is decided afresh. */
void ui_set(Ui *ui, const char *name, const char *value);

/* The nearest number that a setting can take. */
float ui_within_range(const Ui *ui, const char *setting, float value);

/* A name for a new file in the working folder, after the bundle's: "ecog-2.png" for ".png". */
const char *ui_unused_name(const Ui *ui, Arena *arena, const char *ending);

/* ---- The tools ---- */

static inline bool tool_is_offered(const Ui *ui, const Tool *tool) {
    return !tool->is_offered || tool->is_offered(ui);
}

void *tool_state(const Ui *ui, const Tool *tool);

/* Offers an event until it is used: to every tool, or to those that come after one. */
void tools_handle(Ui *ui, const Event *event);
void tools_handle_after(Ui *ui, const Tool *last, const Event *event);

/* MOTION_SETTLING while any tool settles. */
Motion tools_tick(Ui *ui, float seconds);

/* Every tool's overlay; and only those that lie under a tool's own. */
void tools_draw(Ui *ui, Canvas *canvas);
void tools_draw_under(Ui *ui, const Tool *top, Canvas *canvas);

/* One open bundle, as the tools see it. A tool changes scene->settings and nothing more: after each
 * event, tick and run of the panel, the scene is updated and what differs is drawn again.
 *
 * Tools work in points, from the picture's top left. A picture's shorter side is 720 points unless
 * it is tiny, so marks keep their proportions from the window to a poster. */
#pragma once

#include "view/canvas/canvas.h"
#include "view/layers/event.h"
#include "view/scene/picking.h"

/* What the left button does. */
typedef enum { MODE_LOOK, MODE_CUT, MODE_SPHERE, MODE_MEASURE } PointerMode;

typedef struct Ui {
    Arena *arena; /* lives as long as the bundle is open */
    Scene *scene;
    const char *bundle_path;
    Picker *picker;
    struct Graphics *graphics;
    struct Renderer *renderer; /* NULL until something is drawn */
    void **tool_states;

    int width, height; /* of the picture, in pixels */
    float pixels_per_point;
    float units_per_pixel; /* the window's units, which scripts use */
    Rect picture;
    Rect stage;     /* the part of the picture that shows the scene in depth */
    Camera camera;  /* of the stage, in pixels */
    bool is_figure; /* being drawn for a file: leave out what follows the pointer */
    bool is_sheet;  /* one of several views that share a legend */

    double seconds;
    PointerMode mode;
    bool is_dragging;
    bool has_pointer; /* over the picture */
    Point pointer, last_press;

    bool must_repaint; /* set it after a change to the picture that is not in the settings */
    bool is_closing;

    char message[sizeof(Error)]; /* the latest, for the user */
    double message_seconds;
    bool is_complaint; /* the message is an error */
    bool has_failed;   /* and it has not been dealt with */
} Ui;

static inline bool ui_has_cortex(const Ui *ui) {
    return scene_has_cortex(ui->scene);
}

/* Whether the pointer rests over the stage, so that what lies under it may be named. */
static inline bool ui_is_hovering(const Ui *ui) {
    return !ui->is_figure && ui->has_pointer && !ui->is_dragging &&
           rect_contains(ui->stage, ui->pointer);
}

/* Lays out a picture of this many pixels, for the present settings. */
void ui_arrange(Ui *ui, int width, int height);

/* Where a point of the world is seen; false if it is behind the eye. */
bool ui_project(const Ui *ui, Vec3 world, Point *point);
Ray ui_ray(const Ui *ui, Point point);

/* What pick_surface and pick_visible find under a point of the stage. */
Pick ui_pick_surface(Ui *ui, Point point);
Pick ui_pick_visible(Ui *ui, Point point);

/* The area under a point of the stage, or none. */
AreaChoice ui_pick_area(Ui *ui, Point point);

/* Where what is seen there lies in the brain's true shape; NaN for nothing. */
Vec3 ui_pick_source(Ui *ui, Point point);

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
Rgba ui_paper(const Ui *ui);
Rgba ui_ink(const Ui *ui);
Rgba ui_rgba(Vec3 color);

/* Shows a line for a few seconds. */
void ui_say(Ui *ui, const char *format, ...) PRINTF_LIKE(2, 3);

/* The window shows the error and goes on; a script or a figure stops with it. */
void ui_complain(Ui *ui, const Error *error);

/* False, with the complaint, if one has been made since the last call. */
bool ui_check(Ui *ui, Error *error);

/* Sets a setting as its flag would, and complains if it cannot. */
void ui_set(Ui *ui, const char *name, const char *value);

/* The nearest number that a setting can take. */
float ui_within_range(const char *setting, float value);

/* A name for a new file in the working folder, after the bundle's: "ecog-2.png" for ".png". */
const char *ui_unused_name(const Ui *ui, Arena *arena, const char *ending);

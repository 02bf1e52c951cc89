/* The panels that the renderer draws: the scene as it is set, and the views of the surface.
 *
 * Each is a part of the picture that the camera frames. A small drawing finds that part, so
 * whatever a layer adds to the scene is never cropped away. No such view is ever mirrored. */
#include "view/page/views.h"

enum { PROBE_SIDE = 144, PROBE_POINTS = 720 };
static const float frame_with_slices = 1.5f; /* its width, against its height */

/* ---- One view ---- */

/* The height of the camera's frame. The zoom magnifies what is in it. */
static float frame_mm(const Ui *ui) {
    Camera camera = plan_camera(&ui->scene->plan, 1, 1);
    return camera.mm_per_pixel * camera.zoom;
}

/* Of the entered view, with the marks at this many pixels a point. */
static void arrange_frame(const View *view, float height, float pixels_per_point) {
    Ui *ui = view->panel->ui;
    ui->is_sheet = view->panel->page->request.panels.count > 1 || view->panel->kind != &scene_panel;
    float aspect = ui->settings->slices && !ui->is_sheet ? frame_with_slices : 1;
    ui_arrange_at(ui, (int)ceilf(aspect * height), (int)ceilf(height), pixels_per_point);
}

/* Whether it has text other than labels, which can be told where to stay. */
static bool has_free_text(Ui *ui) {
    SCRATCH(scratch);
    Canvas marks = {.arena = &scratch};
    bool has_labels = ui->settings->labels, has_text = false;
    ui->settings->labels = false;
    tools_draw(ui, &marks);
    ui->settings->labels = has_labels;
    for (size_t n = 0; n < marks.marks.count; n++) has_text |= marks.marks.items[n].text != NULL;
    return has_text;
}

/* Free text moves with the scale, so a view that has some keeps its whole frame. */
static bool measure(View *view, Error *error) {
    SCRATCH(scratch);
    Ui *ui = view->panel->ui;
    if (!panel_enter(view->panel, &view->settings, error)) return false;
    arrange_frame(view, PROBE_SIDE, (float)PROBE_SIDE / PROBE_POINTS);
    Rect frame = {0, 0, ui->width, ui->height}, used = {0};
    float pixel_mm = frame_mm(ui) / PROBE_SIDE;
    if (!has_free_text(ui)) {
        Rgba *pixels = arena_array(&scratch, Rgba, (size_t)ui->width * ui->height);
        if (!view->panel->page->request.draw_scene(ui, frame, pixels, error)) return false;
        used = pixels_bounds(pixels, ui->width, ui->height,
                             ui->scene->plan.medium.is_transparent ? (Rgba){0} : ui_paper(ui));
    }
    if (used.width > 0 && ui->settings->labels) {
        used = rect_padded(used, ui->settings->label_distance / pixel_mm);
        used = (Rect){0, used.y, frame.width, used.height};
    }
    view->extent = rect_scaled(used.width > 0 ? used : frame, pixel_mm);
    if (fabsf(ui->camera.right.x) > 0.5f && ui->scene->plan.flatten == 0) {
        view->left = ui->camera.right.x > 0 ? "L" : "R";
        view->right = ui->camera.right.x > 0 ? "R" : "L";
    }
    return ui_check(ui, error);
}

/* Arranges the frame as it lies on the page, and returns the view's part of it, in pixels. */
static Rect arrange_on_page(const View *view) {
    const Page *page = view->panel->page;
    float pixels_per_mm = page->scale * page->pixels_per_point;
    arrange_frame(view, frame_mm(view->panel->ui) * pixels_per_mm, page->pixels_per_point);
    Rect part = view_pixels(view);
    part.x = roundf(view->extent.x * pixels_per_mm);
    part.y = roundf(view->extent.y * pixels_per_mm);
    return part;
}

/* Of the frame, on the page. */
static Point frame_corner(const View *view, Rect part) {
    return point_step(rect_corner(view->place, 0), rect_corner(part, 0),
                      -1 / view->panel->page->pixels_per_point);
}

/* Labels keep off boxes, so two unseen ones hold them within the view. */
static void draw_overlays(const View *view, Point corner, Canvas *canvas) {
    Ui *ui = view->panel->ui;
    Canvas marks = {.arena = canvas->arena};
    Rect own = rect_moved(view->place, point_scale(corner, -1)), frame = ui->picture;
    canvas_box(&marks, (Rect){0, own.y - frame.height, frame.width, frame.height}, 0, (Rgba){0});
    canvas_box(&marks, (Rect){0, own.y + own.height, frame.width, frame.height}, 0, (Rgba){0});
    size_t unseen = marks.marks.count;
    tools_draw(ui, &marks);
    marks.marks.items += unseen;
    marks.marks.count -= unseen;
    canvas_place(canvas, &marks, corner, 1);
    if (marks.marks.count) canvas_unclip(canvas);
}

static bool draw(View *view, Canvas *canvas, Error *error) {
    Ui *ui = view->panel->ui;
    Rect part = arrange_on_page(view);
    int width = (int)part.width, height = (int)part.height;
    Rgba *pixels = arena_array(canvas->arena, Rgba, (size_t)width * height);
    if (!view->panel->page->request.draw_scene(ui, part, pixels, error)) return false;
    canvas_image(canvas, view->place, pixels, width, height);
    draw_overlays(view, frame_corner(view, part), canvas);
    return ui_check(ui, error);
}

static bool pick(const View *view, Point point, AreaChoice *area, Error *error) {
    Ui *ui = view->panel->ui;
    *area =
        ui_pick(ui, point_sub(point, frame_corner(view, arrange_on_page(view))), PICK_AREA).area;
    return ui_check(ui, error);
}

static void describe_maps(const Ui *ui, TextBuilder *caption) {
    const Plan *plan = &ui->scene->plan;
    bool has_volume = false;
    for (size_t n = 0; n < ui->scene->content->count; n++)
        has_volume |= !shown_volume_is_on_sites(ui->scene->content->maps[n]);
    if (!has_volume) return;
    if (plan->paint > 0 && plan_shows_cortex(plan))
        text_append(
            caption,
            " A volume is painted on the cortex by its %s value across the cortex's thickness.",
            plan->settings.ribbon == RIBBON_MEAN ? "mean" : "strongest");
    else
        text_append(caption, " Maps are drawn as volumes.");
    if (plan->paint > 0 && plan->settings.below_threshold == BELOW_FADE)
        text_append(caption, " What passes the threshold is outlined, and weaker values fade.");
}

/* ---- The scene ---- */

static bool add_scene(PagePanel *panel, Error *error) {
    View *view = panel_add_view(panel);
    if (isnan(view->settings.zoom)) view->settings.zoom = 1; /* the page crops the frame itself */
    if (!measure(view, error)) return false;
    const Camera *camera = &panel->ui->camera;
    if (panel->ui->scene->plan.flatten > 0)
        view->label = (const char *[]){"Left and right hemisphere", "Left hemisphere",
                                       "Right hemisphere"}[panel->settings.hemisphere];
    else if (fabsf(camera->forward.x) > 0.5f)
        view->label = camera->forward.x > 0 ? "From the left" : "From the right";
    else if (!view->left)
        view->label = camera->up.x > 0 ? "Left is down" : "Left is up";
    return true;
}

static void describe_scene(const PagePanel *panel, TextBuilder *caption) {
    const Plan *plan = &panel->ui->scene->plan;
    text_append(caption, "The brain in %s%s.",
                plan->settings.perspective > 0 ? "perspective" : "orthographic projection",
                cut_is_on(&plan->cut) ? ", cut open" : "");
    describe_maps(panel->ui, caption);
}

const PanelKind scene_panel = {
    add_scene, draw, pick, describe_scene, "", .shows_colors = true, .may_paint = true};

/* ---- The surface ---- */

static const struct {
    const char *name;
    CameraAngles angles; /* for a hemisphere's own views, those of the left one */
} surface_views[SURFACE_VIEW_COUNT] = {{"lateral", {90, 0}},  {"medial", {-90, 0}},
                                       {"Dorsal", {180, 90}}, {"Ventral", {0, -90}},
                                       {"Anterior", {0, 0}},  {"Posterior", {180, 0}}};

static bool is_flat(const PagePanel *panel) {
    return panel->settings.flatten > 0;
}

static void add_surface_view(PagePanel *panel, int which, Side side) {
    View *view = panel_add_view(panel);
    Settings *settings = &view->settings;
    settings->camera = surface_views[which].angles;
    settings->roll = settings->perspective = 0;
    settings->zoom = 1;
    settings->target = VEC3_NONE;
    view->label = surface_views[which].name;
    if (side == SIDE_COUNT) return;
    if (side == SIDE_RIGHT) settings->camera.yaw *= -1;
    settings->hemisphere = side == SIDE_LEFT ? HEMISPHERE_LEFT : HEMISPHERE_RIGHT;
    view->label = text_format(panel->page->arena, "%s %s", side == SIDE_LEFT ? "Left" : "Right",
                              is_flat(panel) ? "hemisphere" : view->label);
}

/* A flat map has but one view. */
static bool has_view(const PagePanel *panel, int which) {
    return is_flat(panel) ? which == VIEW_LATERAL : panel->settings.views >> which & 1;
}

/* Without a cortex, the anatomy or the maps stand in for both halves. */
static bool has_side(const PagePanel *panel, Side side) {
    const Subject *subject = panel->ui->scene->subject;
    return hemisphere_shows(panel->settings.hemisphere, side) &&
           (!is_flat(panel) || subject->hemisphere[side].can_flatten) &&
           (subject->hemisphere[side].exists || !subject->has_cortex);
}

/* From the views' order in a row: each hemisphere's two stand one over the other, at the edges. */
static void fold_into_two_rows(PagePanel *panel) {
    View **views = panel->views.items;
    int between = (int)panel->views.count - 4;
    for (int n = 0; n < between; n++) {
        views[2 + n]->row = n % 2;
        views[2 + n]->column = 1 + n / 2;
        views[2 + n]->spans_rows = n % 2 == 0 && n + 1 == between;
    }
    for (int row = 0; row < 2; row++) {
        views[row]->row = views[between + 3 - row]->row = row;
        views[between + 3 - row]->column = 1 + (between + 1) / 2;
    }
}

static bool add_surface(PagePanel *panel, Error *error) {
    Side first = panel->settings.convention == CONVENTION_RADIOLOGICAL ? SIDE_RIGHT : SIDE_LEFT;
    Side last = first == SIDE_LEFT ? SIDE_RIGHT : SIDE_LEFT;
    if (!has_side(panel, first) && !has_side(panel, last))
        return fail(error, "hemisphere: the bundle lacks that one; choose the other, or both");
    for (int which = VIEW_LATERAL; which <= VIEW_MEDIAL; which++)
        if (has_view(panel, which) && has_side(panel, first)) add_surface_view(panel, which, first);
    for (int which = VIEW_DORSAL; which < SURFACE_VIEW_COUNT; which++)
        if (has_view(panel, which)) add_surface_view(panel, which, SIDE_COUNT);
    for (int which = VIEW_MEDIAL; which >= VIEW_LATERAL; which--)
        if (has_view(panel, which) && has_side(panel, last)) add_surface_view(panel, which, last);

    int count = (int)panel->views.count;
    int columns = isnan(panel->settings.columns) ? 0 : (int)lroundf(panel->settings.columns);
    if (has_view(panel, VIEW_LATERAL) && has_view(panel, VIEW_MEDIAL) && has_side(panel, first) &&
        has_side(panel, last) && (!columns || columns == (count + 1) / 2))
        fold_into_two_rows(panel);
    else
        panel_flow_views(panel, columns ? columns : count);
    for (int n = 0; n < count; n++)
        if (!measure(panel->views.items[n], error)) return false;
    return true;
}

static bool has_values_off_cortex(const Content *content) {
    for (size_t n = 0; n < content->count; n++)
        if (!shown_volume_is_on_sites(content->maps[n]) ||
            content->maps[n]->sites.baked.others.count)
            return true;
    return false;
}

static void describe_surface(const PagePanel *panel, TextBuilder *caption) {
    const Plan *plan = &panel->ui->scene->plan;
    TextList names = text_split(caption->arena, SURFACE_VIEW_NAMES, "|"), shown = {0};
    for (int which = 0; which < SURFACE_VIEW_COUNT; which++)
        if (has_view(panel, which)) list_push(caption->arena, &shown, names.items[which]);
    if (is_flat(panel))
        text_append(caption, "Flat maps of the cortex.");
    else
        text_append(caption, "The %s in orthographic projection, in %s views.",
                    !plan_shows_cortex(plan) ? "brain"
                    : plan->morph == 1       ? "inflated cortex"
                    : plan->morph > 0        ? "partly inflated cortex"
                                             : "cortical surface",
                    caption_list(caption->arena, shown));
    describe_maps(panel->ui, caption);
    if (has_values_off_cortex(panel->ui->scene->content) && plan->paint == 1 &&
        plan_shows_cortex(plan) && !plan->shows_hindbrain)
        text_append(caption, " What lies deeper, or in the cerebellum, is not shown.");
}

const PanelKind surface_panel = {add_surface,
                                 draw,
                                 pick,
                                 describe_surface,
                                 "paint=on hindbrain=off callout=off context=none tracts=none",
                                 .shows_colors = true,
                                 .may_paint = true,
                                 .is_uncut = true};

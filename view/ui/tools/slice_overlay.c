/* What the slices show and say: their pictures, the crosshair, and its readout. */
#include "view/scene/subject.h"
#include "view/scene/volumes/crosshair.h"
#include "view/ui/readouts.h"
#include "view/ui/tools/slice_tool.h"

static const Rgba BLACK = {0, 0, 0, 255}, LETTERS = {222, 224, 230, 255},
                  MUTED = {160, 165, 175, 255};
static const Rgba CROSSHAIR = {120, 235, 170, 220}, DIVIDER = {28, 30, 35, 255};

/* ---- The pictures ---- */

static void release(void *own) {
    SliceState *state = own;
    for (SliceName name = 0; name < SLICE_COUNT; name++) arena_free(&state->panes[name].arena);
}

static void update_pane(Ui *ui, Pane *pane) {
    uint64_t fingerprint = slice_fingerprint(ui->scene, &pane->slice);
    if (pane->pixels && pane->fingerprint == fingerprint) return;
    arena_free(&pane->arena);
    pane->fingerprint = fingerprint;
    pane->pixels = arena_alloc(&pane->arena, (size_t)pane->slice.width * (size_t)pane->slice.height,
                               sizeof *pane->pixels);
    Error error;
    if (!slice_paint(ui->scene, &pane->slice, pane->pixels, &error)) ui_complain(ui, &error);
}

/* Open in the middle, to leave the voxel in sight. A dark rim lifts it off white matter. */
static void draw_cross(Canvas *canvas, Point at, float reach, float width) {
    const Point ways[] = {{1, 0}, {-1, 0}, {0, 1}, {0, -1}};
    for (size_t n = 0; n < COUNT_OF(ways); n++) {
        Point from = point_step(at, ways[n], 5), to = point_step(at, ways[n], reach);
        canvas_line(canvas, from, to, 2.4f * width, rgba_faded(BLACK, 0.4f * width));
        canvas_line(canvas, from, to, width, CROSSHAIR);
    }
}

static void draw_letter(Canvas *canvas, Point at, const char *letter) {
    canvas_disc(canvas, at, 9.5f, rgba_faded(BLACK, 0.75f));
    canvas_text(canvas, at, (TextStyle){LETTERS, .align = ALIGN_CENTER}, letter);
}

static void draw_pane(Ui *ui, const Pane *pane, Canvas *canvas) {
    const SliceKind *kind = &slice_kinds[pane->slice.name];
    Rect rect = pane->rect;
    canvas_clip(canvas, rect);
    canvas_image(canvas, rect, (const Rgba *)pane->pixels, pane->slice.width, pane->slice.height);
    draw_cross(canvas, pane_point(pane, crosshair_point(ui->scene)),
               ui->scene->settings.slice_zoom * (rect.width + rect.height), 0.9f);
    draw_letter(canvas, (Point){rect.x + 13, rect.y + 15}, kind->left_letter);
    draw_letter(canvas, (Point){rect.x + rect.width - 13, rect.y + 15}, kind->right_letter);
    canvas_box(canvas, (Rect){rect.x, rect.y + rect.height - 2, rect.width, 2}, 0, DIVIDER);
    canvas_unclip(canvas);
}

/* ---- The readout ---- */

static float value_at_crosshair(Ui *ui, const ShownVolume *map) {
    float value = NAN;
    Error error;
    if (!crosshair_value(ui->scene, map, crosshair_point(ui->scene), &value, &error))
        ui_complain(ui, &error);
    return value;
}

static size_t region_at_crosshair(Ui *ui) {
    size_t region;
    Error error;
    if (!subject_region_at(ui->scene, crosshair_point(ui->scene), &region, &error))
        ui_complain(ui, &error);
    return region;
}

static void draw_line(Canvas *canvas, Rect *rest, const char *label, const char *value) {
    float middle = rest->y + 0.5f * READOUT_LINE_HEIGHT;
    Rect taken = canvas_text(
        canvas, (Point){rest->x + rest->width, middle},
        (TextStyle){LETTERS, .size = TEXT_SIZE_SMALL, ALIGN_RIGHT, 0.75f * rest->width}, value);
    canvas_text(
        canvas, (Point){rest->x, middle},
        (TextStyle){MUTED, .size = TEXT_SIZE_SMALL, .max_width = rest->width - taken.width - 8},
        label);
    rest->y += READOUT_LINE_HEIGHT;
}

static void draw_readout(Ui *ui, Rect rest, Canvas *canvas) {
    Arena *arena = canvas->arena;
    Vec3 point = crosshair_point(ui->scene), mni = readout_mni(ui, point);
    size_t region = region_at_crosshair(ui);
    if (region) draw_line(canvas, &rest, "Region", readout_region(arena, ui, region));
    draw_line(canvas, &rest, "Scanner", readout_point(arena, point, 1));
    if (vec3_is_finite(mni)) draw_line(canvas, &rest, "MNI", readout_point(arena, mni, 1));
    for (size_t n = 0; n < ui->scene->volumes->count; n++) {
        const ShownVolume *map = ui->scene->volumes->maps[n];
        float value = value_at_crosshair(ui, map);
        draw_line(canvas, &rest, map->info.title,
                  isfinite(value) ? readout_number(arena, value) : "none");
    }
}

void slice_tool_overlay(Ui *ui, void *own, Canvas *canvas) {
    SliceState *state = own;
    if (state->column.width == 0) return;
    if (!state->frees_panes) arena_defer(ui->arena, release, state);
    state->frees_panes = true;
    Point seen;
    if (scene_has_true_shape(ui->scene) && ui_project(ui, crosshair_point(ui->scene), &seen) &&
        rect_contains(ui->stage, seen))
        draw_cross(canvas, seen, 16, 1.5f);
    canvas_box(canvas, state->column, 0, BLACK);
    for (SliceName name = 0; name < SLICE_COUNT; name++) {
        update_pane(ui, &state->panes[name]);
        draw_pane(ui, &state->panes[name], canvas);
    }
    draw_readout(ui, state->readout, canvas);
}

/* ---- The panel, and scripts ---- */

void slice_tool_panel(Ui *ui, void *own, Panel *panel) {
    (void)own;
    panel_setting(ui, panel, "slices");
    if (!ui->scene->settings.slices) return;
    if (ui_has_cortex(ui)) panel_setting(ui, panel, "contours");
    panel_setting(ui, panel, "slice_zoom");
    panel_setting(ui, panel, "crosshair");
    for (size_t atlas = 0; atlas < bundle_count(ui->scene->bundle, "/atlases"); atlas++) {
        const char *atlas_title, *title;
        Error error;
        if (!crosshair_atlas_region(panel->arena, ui->scene, atlas, crosshair_point(ui->scene),
                                    &atlas_title, &title, &error))
            ui_complain(ui, &error);
        else if (title)
            panel_readout(panel, atlas_title, "%s", title);
    }
}

void slice_tool_report(Ui *ui, void *own, TextBuilder *out) {
    const SliceState *state = own;
    Vec3 point = crosshair_point(ui->scene);
    float units = ui_units_per_point(ui);
    readout_report_point(out, "crosshair", point);
    readout_report_point(out, "mni", readout_mni(ui, point));
    text_append(out, "region %s\n", array_text(&ui->scene->regions.name, region_at_crosshair(ui)));
    for (size_t n = 0; n < ui->scene->volumes->count; n++)
        text_append(out, "value %.9g\n", value_at_crosshair(ui, ui->scene->volumes->maps[n]));
    for (SliceName name = 0; state->column.width > 0 && name < SLICE_COUNT; name++) {
        const Pane *pane = &state->panes[name];
        Point at = pane_point(pane, point);
        text_append(out, "%s %g %g %g\n", slice_kinds[name].name, at.x * units, at.y * units,
                    pane->slice.mm_per_pixel * pane_pixels_per_point(pane) / units);
    }
}

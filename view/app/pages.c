#include "view/app/pages.h"

#include <string.h>

#include "common/file.h"
#include "formats/png.h"
#include "view/app/figure.h"
#include "view/app/scene_file.h"
#include "view/app/svg.h"
#include "view/app/task.h"
#include "view/layers/controls.h"
#include "view/layers/navigation.h"
#include "view/page/page.h"

typedef struct {
    LIST(Ui *) others; /* the other bundles that have been opened */

    /* The window's page, and what it was drawn from. */
    Arena arenas[2]; /* they take turns, so that a page outlasts a drawing that is stopped */
    int turn;
    bool is_owned;
    Page *page;
    const char *description;
    Point corner;
    float scale; /* the window's points for one of the page's */
} PageState;

/* ---- Lending the bundles to a page ---- */

typedef struct {
    Ui *ui;
    Settings *settings;
    int width, height;
    bool is_figure;
} Loan;

static Loan lend(Ui *ui) {
    Loan loan = {ui, ui->settings, ui->width, ui->height, ui->is_figure};
    ui->is_figure = true;
    return loan;
}

static void take_back(Loan *loan) {
    Ui *ui = loan->ui;
    ui->settings = loan->settings;
    ui->is_figure = loan->is_figure;
    ui->is_sheet = false;
    ui_update(ui);
    if (loan->width) ui_arrange(ui, loan->width, loan->height);
}

/* The Ui is its old self again on every way out of the block. */
#define LEND(ui) __attribute__((cleanup(take_back), unused)) Loan loan = lend(ui)

static bool open_other(Ui *ui, const char *path, Ui **other, Error *error) {
    PageState *state = tool_state(ui, &page_tool);
    for (size_t n = 0; n < state->others.count; n++)
        if (text_equal((*other = state->others.items[n])->bundle_path, path))
            return bundle_check_unchanged((*other)->scene->bundle, error);
    Settings plain = settings_default(ui->arena);
    if (!ui_open(ui->arena, path, &plain, (const Tool *[]){NULL}, other, error)) return false;
    (*other)->graphics = ui->graphics;
    (*other)->is_figure = true;
    list_push(ui->arena, &state->others, *other);
    return true;
}

static bool draw_scene(Ui *ui, Rect part, Rgba *pixels, Error *error) {
    Tile tile = {(int)part.x, (int)part.y, (int)part.width, (int)part.height};
    return graphics_start(ui, error) &&
           picture_read(ui, tile, &(Canvas){0}, (uint8_t *)pixels, 4 * (size_t)tile.width, error);
}

static bool arrange(Arena *arena, Ui *ui, const Settings *settings, Page **page, Error *error) {
    const PageLayout *layout = &settings->layout;
    if (layout->unread || (layout->name == LAYOUT_OWN && !layout->panels.count))
        return fail(error, "layout: has no panels; start with --layout FILE, or drop that file");
    LayoutPanels panels = scene_file_panels(arena, layout);
    if (layout->name == LAYOUT_SUMMARY && !page_has_table(ui->scene->content)) panels.count--;
    Ui **bundles = arena_array(arena, Ui *, layout->other_bundles.count + 1);
    bundles[0] = ui;
    for (size_t n = 0; n < panels.count; n++) {
        size_t number = panels.items[n].bundle;
        if (number > layout->other_bundles.count)
            return fail(error,
                        "layout: panel %zu shows bundle %zu; name that many bundles, in order",
                        n + 1, number + 1);
        if (number &&
            !open_other(ui, layout->other_bundles.items[number - 1], &bundles[number], error))
            return false;
    }
    settings = arena_copy(arena, settings, 1, sizeof *settings);
    return page_arrange(arena, &(PageRequest){settings, panels, bundles, draw_scene}, page, error);
}

/* ---- Files ---- */

static bool save_png(Ui *ui, const Page *page, const char *path, PngPicture picture, Error *error) {
    SCRATCH(scratch);
    uint8_t *rgba = arena_alloc(&scratch, (size_t)picture.width * picture.height, 4);
    picture.rgba = rgba;
    if (!graphics_start(ui, error)) return false;
    Settings settings = *page->request.settings;
    if (settings.layout.name == LAYOUT_SINGLE) settings.layout.name = LAYOUT_OWN;
    ui->settings = &settings;
    ui_update(ui);
    ui->pixels_per_point = page->pixels_per_point;
    return picture_read(ui, (Tile){0, 0, picture.width, picture.height}, &page->canvas, rgba,
                        4 * (size_t)picture.width, error) &&
           png_save(path, picture, error);
}

bool page_save(Arena *arena, Ui *ui, const char *path, bool is_one_bit, const char **caption,
               Error *error) {
    const Settings *settings = ui->settings;
    const Platform *platform = ui->graphics->platform;
    const char *scene = scene_file_packed(arena, settings);
    LEND(ui);
    Page *page;
    if (!arrange(arena, ui, settings, &page, error) || !page_caption(page, caption, error))
        return false;
    if (!path) return true;
    float pixels_per_point = page->mm_per_point * settings->resolution / 25.4f;
    Rect pixels =
        rect_rounded(rect_scaled((Rect){0, 0, page->size.x, page->size.y}, pixels_per_point));
    if (max_float(pixels.width, pixels.height) > FIGURE_LARGEST_SIDE)
        return fail(error, "%s: would be %g by %g pixels, and %d is the most; lower --resolution",
                    path, pixels.width, pixels.height, FIGURE_LARGEST_SIDE);
    if (!page_draw(page, pixels_per_point, error) ||
        !bundle_check_unchanged(ui->scene->bundle, error))
        return false;
    Drawing drawing = {&page->canvas, page->size, page->mm_per_point, *caption, scene};
    if (text_ends_with(path, ".svg")) return svg_save(path, &drawing, error);
    if (text_ends_with(path, ".pdf"))
        return platform->save_pdf ? platform->save_pdf(path, &drawing, error)
                                  : fail(error, "%s: PDF cannot be written here; write .svg", path);
    PngKind kind = is_one_bit ? PNG_ONE_BIT : page->medium.is_transparent ? PNG_RGBA : PNG_RGB;
    return save_png(ui, page, path,
                    (PngPicture){NULL, (int)pixels.width, (int)pixels.height, kind,
                                 settings->resolution, *caption, scene},
                    error);
}

/* ---- The window ---- */

/* A figure is drawn with a copy of the Ui, so its page must never pass for the window's. */
static const char *describe(Arena *arena, const Ui *ui) {
    return text_format(arena, "%d %d %d\n%s", ui->width, ui->height, ui->is_figure,
                       scene_file_text(arena, ui->settings));
}

/* As large as it fits, with its corner on a whole pixel. */
static bool draw_in_window(Arena *arena, Ui *ui, PageState *state, const Settings *settings,
                           Error *error) {
    const float margin = 0.97f;
    Point room = {ui->width, ui->height};
    float window_scale = ui->pixels_per_point;
    LEND(ui);
    Page *page;
    if (!arrange(arena, ui, settings, &page, error)) return false;
    float scale = margin * min_float(room.x / page->size.x, room.y / page->size.y);
    if (!page_draw(page, scale, error)) return false;
    Point spare = point_step(room, page->size, -scale);
    state->corner =
        point_scale((Point){roundf(spare.x / 2), roundf(spare.y / 2)}, 1 / window_scale);
    state->scale = scale / window_scale;
    state->page = page;
    return true;
}

void page_renew(Ui *ui, Quality quality) {
    PageState *state = tool_state(ui, &page_tool);
    for (int n = 0; n < 2 && !state->is_owned; n++) arena_adopt(ui->arena, &state->arenas[n]);
    state->is_owned = true;
    Arena *arena = &state->arenas[!state->turn];
    arena_free(arena);
    Settings settings = *ui->settings;
    if (!quality_equal(quality, picture_quality(ui)))
        settings.antialias = (int)max_float(quality.resolution, 1);
    if (quality.resolution < 1) settings.detail = DETAIL_DRAG;
    Error error;
    bool is_drawn = draw_in_window(arena, ui, state, &settings, &error);
    if (!is_drawn && task_is_stopped(ui)) return;
    state->turn = !state->turn;
    state->description = describe(arena, ui);
    if (is_drawn) return;
    state->page = NULL;
    ui->error = error;
    ui_try(ui, false);
}

/* NULL if it cannot be drawn. */
static Page *current_page(Ui *ui, PageState *state) {
    SCRATCH(scratch);
    if (!state->description || !text_equal(state->description, describe(&scratch, ui)))
        page_renew(ui, picture_quality(ui));
    return state->page;
}

static void overlay(Ui *ui, void *own, Canvas *canvas) {
    PageState *state = own;
    if (current_page(ui, state))
        canvas_place(canvas, &state->page->canvas, state->corner, state->scale);
}

static Point on_page(const PageState *state, Point point) {
    return point_scale(point_sub(point, state->corner), 1 / state->scale);
}

/* The setting `area` is about the open bundle, so each panel of another gets a line of its own. */
static void select_in_other(Ui *ui, PagePick pick) {
    Settings chosen = {.area = pick.area};
    SettingLine line = {"area",
                        option_value_text(ui->arena, options_find(ui->options, "area"), &chosen)};
    LayoutPanels before = ui->settings->layout.panels, after = {0};
    for (size_t n = 0; n < before.count; n++) {
        LayoutPanel panel = before.items[n];
        if (panel.bundle == pick.bundle) {
            panel = (LayoutPanel){panel.kind, panel.starts_row, panel.bundle};
            for (size_t old = 0; old < before.items[n].lines.count; old++)
                if (!text_equal(before.items[n].lines.items[old].name, line.name))
                    list_push(ui->arena, &panel.lines, before.items[n].lines.items[old]);
            list_push(ui->arena, &panel.lines, line);
        }
        list_push(ui->arena, &after, panel);
    }
    ui->settings->layout.panels = after;
}

static bool pick_on_page(Ui *ui, Page *page, Point point, PagePick *pick) {
    LEND(ui);
    return ui_try(ui, page_pick(page, point, pick, &ui->error));
}

/* The pointer selects, and turns a scene's camera. No other tool hears of it. */
static bool handle(Ui *ui, void *own, const Event *event) {
    PageState *state = own;
    if (!ui_shows_page(ui) || event->kind > EVENT_WHEEL) return false;
    PagePick pick;
    if (event_clicks_in(event, ui->picture) && current_page(ui, state) &&
        pick_on_page(ui, state->page, on_page(state, event->position), &pick)) {
        if (pick.bundle)
            select_in_other(ui, pick);
        else
            ui->settings->area = pick.area;
    }
    if (event->is_dragging && state->page &&
        page_has_camera_at(state->page, on_page(state, ui->last_press)))
        (event_pans(event) ? navigate_pan : navigate_orbit)(ui, event->motion);
    return true;
}

void page_save_from_panel(Ui *ui, const char *ending) {
    SCRATCH(scratch);
    const char *path = ui_unused_name(ui, &scratch, ending), *caption = "";
    Error error;
    task_begin_saving(ui, path, 0);
    bool is_saved = page_save(&scratch, ui, path, false, &caption, &error);
    is_saved = task_end_saving(ui, path, is_saved, &error);
    if (!is_saved) ui->error = error;
    if (!ui_try(ui, is_saved)) return;
    const char *beside = text_format(&scratch, "%s.txt", path);
    if (path_is_file(beside)) beside = ui_unused_name(ui, &scratch, "-caption.txt");
    caption = text_format(&scratch, "%s\n", caption);
    if (ui_try(ui, file_write(beside, caption, strlen(caption), &ui->error)))
        ui_say(ui, "Saved %s, and its caption as %s", path, beside);
}

void page_show_layouts(Ui *ui, Panel *panel) {
    PageLayout *layout = &ui->settings->layout;
    TextList names = text_split(panel->arena, LAYOUT_NAMES, "|");
    int name = (int)layout->name;
    names.count -= layout->panels.count == 0;
    panel->help = "One view, or a figure of several; drop a layout file for your own (--layout)";
    if (panel_choice_among(panel, NULL, names, &name)) layout->name = (LayoutName)name;
}

static void show_panel(Ui *ui, void *own, Panel *panel) {
    (void)own;
    page_show_layouts(ui, panel);
    static const char *const endings[] = {".pdf", ".svg", ".png"};
    bool has_pdf = ui->graphics->platform->save_pdf != NULL;
    panel->help = "The figure at its printed size, and its caption (--figure)";
    int button = panel_buttons(panel, has_pdf ? "Save PDF|Save SVG|Save PNG" : "Save SVG|Save PNG");
    if (button >= 0) page_save_from_panel(ui, endings[button + !has_pdf]);
    if (ui_shows_page(ui))
        panel_other_settings(ui, panel, "Layout", "layout");
    else
        panel_setting(ui, panel, "convention");
}

static void report(Ui *ui, void *own, TextBuilder *out) {
    PageState *state = own;
    float units = ui_units_per_point(ui);
    if (ui_shows_page(ui) && current_page(ui, state))
        page_report(state->page, point_scale(state->corner, units), state->scale * units, out);
}

static const char *hint(const Ui *ui) {
    if (!ui_shows_page(ui)) return NULL;
    return ui->settings->area.area
               ? "One area is selected, so the others are pale. Escape selects none."
               : "Click an activation in any panel to select it.";
}

const Tool page_tool = {"layout",           sizeof(PageState),   PRECEDENCE_PAGE,
                        SHELF_PICTURE,      .hint = hint,        .handle = handle,
                        .overlay = overlay, .section = "Layout", .panel = show_panel,
                        .report = report};

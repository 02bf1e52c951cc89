/* From a layout to a drawn page: each panel's settings, and the marks around its views. */
#include "view/page/page.h"

#include <stdlib.h>

#include "view/canvas/font.h"
#include "view/page/views.h"

static const PanelKind *const kinds[] = {[PANEL_SCENE] = &scene_panel,
                                         [PANEL_SURFACE] = &surface_panel,
                                         [PANEL_GLASS] = &glass_panel,
                                         [PANEL_SLICES] = &slices_panel,
                                         [PANEL_TABLE] = &table_panel};

/* ---- For the kinds of panel ---- */

bool panel_enter(const PagePanel *panel, Settings *settings, Error *error) {
    Ui *ui = panel->ui;
    ui->settings = settings;
    if (scene_update(ui->scene, settings, NO_HELD_VIEW, error)) return true;
    const Page *page = panel->page;
    size_t number = (size_t)(panel->asked - page->request.panels.items) + 1;
    return page->request.panels.count > 1 && fail_within(error, "panel %zu", number);
}

View *panel_add_view(PagePanel *panel) {
    View *view = arena_new(panel->page->arena, View);
    *view = (View){panel, panel->settings};
    list_push(panel->page->arena, &panel->views, view);
    return view;
}

void panel_flow_views(PagePanel *panel, int columns) {
    for (int n = 0; n < (int)panel->views.count; n++) {
        panel->views.items[n]->row = n / columns;
        panel->views.items[n]->column = n % columns;
    }
}

int panel_columns(const PagePanel *panel, float least_width) {
    if (!isnan(panel->settings.columns)) return (int)lroundf(panel->settings.columns);
    int count = (int)panel->views.count;
    int most = clamp_int((int)(page_room(panel->page) / least_width), 1, count);
    int rows = (count + most - 1) / most;
    return (count + rows - 1) / rows;
}

TextStyle page_text_style(const Page *page, float size, Alignment align) {
    return (TextStyle){rgba_of_shares(page->medium.text), .size = size, .align = align};
}

Rect pixels_bounds(const Rgba *pixels, int width, int height, Rgba paper) {
    const int least_change = 6;
    Rect bounds = {0};
    for (int y = 0; y < height; y++)
        for (int x = 0; x < width; x++) {
            Rgba pixel = *pixels++;
            int change = abs(pixel.red - paper.red) + abs(pixel.green - paper.green) +
                         abs(pixel.blue - paper.blue);
            if (pixel.alpha && (change >= least_change || !paper.alpha))
                bounds = rect_union(bounds, (Rect){x, y, 1, 1});
        }
    return bounds.width > 0 ? rect_padded(bounds, 1) : bounds;
}

/* ---- Each panel's settings ---- */

static void suggest(PagePanel *panel) {
    SCRATCH(scratch);
    OptionTarget target = settings_target(&scratch, &panel->settings);
    TextList words = text_split(&scratch, panel->kind->suggestions, " =");
    for (size_t n = 0; n < words.count; n += 2) {
        const Option *option = options_find(target.table, words.items[n]);
        if (text_equal(option_value_text(&scratch, option, target.values), option->initial))
            options_set(target, option->name, words.items[n + 1], panel->page->arena, &(Error){0});
    }
}

/* That of the first map's grid, or else MNI space, unless one is asked for. */
static bool choose_space(PagePanel *panel, Error *error) {
    const Scene *scene = panel->ui->scene;
    bool is_known = scene->subject->mni.is_known;
    const ShownVolume *first = scene->content->count ? scene->content->maps[0] : NULL;
    bool has_grid = first && !shown_volume_is_on_sites(first);
    int space = panel->settings.space, map = has_grid ? first->id : -1;
    if (space == SPACE_MNI && !is_known)
        return fail(error, "space: the bundle's place in MNI space is not known; bake it with "
                           "--to-mni, or give --space scanner");
    double is_in_mni = !has_grid || scene->subject->is_template;
    if (is_in_mni == 0 && map >= 0 && bundle_has(scene->bundle, "/maps/%d/is_in_mni", map) &&
        !bundle_get_number(scene->bundle, &is_in_mni, error, "/maps/%d/is_in_mni", map))
        return false;
    panel->is_in_mni = is_known && (space == SPACE_AUTO ? is_in_mni != 0 : space == SPACE_MNI);
    return true;
}

/* "A" to "Z", and then "AA". */
static const char *letter_of(const Page *page, size_t index) {
    int letters = page->request.settings->letters;
    if (letters == SWITCH_OFF || (letters == SWITCH_AUTO && page->request.panels.count == 1))
        return "";
    char pair[] = {(char)('A' - 1 + index / 26), (char)('A' + index % 26), 0};
    return text_format(page->arena, "%s", pair + (index < 26));
}

static bool add_panel(Page *page, const LayoutPanel *asked, Error *error) {
    PagePanel *panel = arena_new(page->arena, PagePanel);
    *panel = (PagePanel){page,
                         kinds[asked->kind],
                         asked,
                         page->request.bundles[asked->bundle],
                         *page->request.settings,
                         letter_of(page, page->panels.count)};
    list_push(page->arena, &page->panels, panel);
    Settings *settings = &panel->settings;
    if (settings->background == BACKGROUND_AUTO) settings->background = BACKGROUND_LIGHT;
    if (asked->bundle) settings->area = (AreaChoice){.map = -1};
    settings->layout.name = LAYOUT_SINGLE;
    settings->title = "";
    settings->mni = &panel->ui->scene->subject->mni;
    if (panel->kind->is_uncut) {
        settings->cut = (PlaneCut){PLANE_NONE};
        settings->sphere = settings->corner = VEC3_NONE;
    }
    suggest(panel);
    OptionTarget target = settings_target(page->arena, settings);
    for (size_t n = 0; n < asked->lines.count; n++)
        if (!options_set(target, asked->lines.items[n].name, asked->lines.items[n].value,
                         page->arena, error))
            return false;
    settings->legend = false;
    return panel_enter(panel, settings, error) && choose_space(panel, error);
}

/* ---- The whole ---- */

/* Where the panels show different maps, each that starts on another is headed by its name. */
static void name_panels(Page *page, TextList maps) {
    bool differ = false;
    for (size_t n = 1; n < maps.count; n++) differ |= !text_equal(maps.items[n], maps.items[0]);
    for (size_t n = 0; differ && n < maps.count; n++) {
        PagePanel *panel = page->panels.items[n];
        bool is_new = panel->asked->starts_row || !text_equal(maps.items[n], maps.items[n - 1]);
        if (is_new && !*panel->settings.title) panel->settings.title = maps.items[n];
    }
}

static const char *names_of_maps(Arena *arena, const Content *content) {
    TextList names = {0};
    for (size_t n = 0; n < content->count; n++)
        list_push(arena, &names, content->maps[n]->info.title);
    return texts_join(arena, names, "; ");
}

static bool add_views(Page *page, Error *error) {
    TextList maps = {0};
    for (size_t n = 0; n < page->panels.count; n++) {
        PagePanel *panel = page->panels.items[n];
        if (!panel_enter(panel, &panel->settings, error)) return false;
        list_push(page->arena, &maps, names_of_maps(page->arena, panel->ui->scene->content));
        if (!panel->kind->add_views(panel, error)) return false;
    }
    name_panels(page, maps);
    return true;
}

bool page_arrange(Arena *arena, const PageRequest *request, Page **arranged, Error *error) {
    const float mm_per_printers_point = 25.4f / 72;
    const Settings *settings = request->settings;
    Page *page = *arranged = arena_new(arena, Page);
    *page = (Page){arena, *request};
    page->mm_per_point = settings->font_size * settings->text_size * mm_per_printers_point /
                         (TEXT_SIZE_SMALL * font_shares().em);
    for (size_t n = 0; n < request->panels.count; n++) {
        if (!add_panel(page, &request->panels.items[n], error)) return false;
        if (n == 0) page->medium = page->panels.items[0]->ui->scene->plan.medium;
    }
    return page_choose_colors(page, error) && page_gather_legend(page, error) &&
           add_views(page, error) && page_place_views(page, error);
}

static void draw_view_marks(const Page *page, const View *view, Canvas *canvas) {
    const float label_drop = 9, letter_rise = 4;
    Rect place = view->place;
    place = rect_around(rect_center(place), max_float(0.86f * place.width, LETTERS_WIDTH),
                        place.height);
    place.y -= letter_rise;
    if (view->left) {
        canvas_text(canvas, (Point){place.x, place.y},
                    page_text_style(page, TEXT_SIZE_SMALL, ALIGN_LEFT), view->left);
        canvas_text(canvas, (Point){place.x + place.width, place.y},
                    page_text_style(page, TEXT_SIZE_SMALL, ALIGN_RIGHT), view->right);
    }
    if (view->label)
        canvas_text(canvas,
                    (Point){rect_center(place).x, view->cell.y + view->cell.height + label_drop},
                    page_text_style(page, TEXT_SIZE_SMALL, ALIGN_CENTER), view->label);
}

static void draw_heading(const PagePanel *panel, Canvas *canvas) {
    const float gap = 8;
    Point at = panel->heading;
    TextStyle large = page_text_style(panel->page, TEXT_SIZE_LARGE, ALIGN_LEFT);
    if (*panel->letter) at.x += canvas_text(canvas, at, large, panel->letter).width + gap;
    TextStyle style = page_text_style(panel->page, TEXT_SIZE, ALIGN_LEFT);
    style.max_width = max_float(panel->heading.x + panel->width - at.x, 1);
    at.y += *panel->letter ? 1 : 0; /* onto the letter's baseline */
    if (*panel->settings.title) canvas_text(canvas, at, style, panel->settings.title);
}

/* Text goes over every picture, since each picture brings its own paper. */
static void draw_text(const Page *page, Canvas *canvas) {
    size_t first = canvas->marks.count;
    TextStyle style = page_text_style(page, TEXT_SIZE_LARGE, ALIGN_LEFT);
    style.max_width = page->size.x - 2 * PAGE_MARGIN;
    if (*page->request.settings->title)
        canvas_text(canvas, (Point){PAGE_MARGIN, PAGE_MARGIN + TEXT_SIZE_LARGE / 2.0f}, style,
                    page->request.settings->title);
    for (size_t n = 0; n < page->panels.count; n++) {
        const PagePanel *panel = page->panels.items[n];
        draw_heading(panel, canvas);
        for (size_t v = 0; v < panel->views.count; v++)
            draw_view_marks(page, panel->views.items[v], canvas);
    }
    page_lay_out_legend(page, canvas);
    for (size_t n = first; n < canvas->marks.count; n++) canvas->marks.items[n].halo = (Rgba){0};
}

bool page_draw(Page *page, float pixels_per_point, Error *error) {
    Canvas *canvas = &page->canvas;
    *canvas = (Canvas){.arena = page->arena};
    page->pixels_per_point = pixels_per_point;
    if (!page->medium.is_transparent)
        canvas_box(canvas, (Rect){0, 0, page->size.x, page->size.y}, 0,
                   rgba_of_shares(page->medium.paper));
    for (size_t n = 0; n < page->panels.count; n++) {
        PagePanel *panel = page->panels.items[n];
        for (size_t v = 0; v < panel->views.count; v++) {
            View *view = panel->views.items[v];
            Rect pixels = view_pixels(view);
            pixels.width = max_float(pixels.width, 1);
            pixels.height = max_float(pixels.height, 1);
            view->place = rect_scaled(pixels, 1 / pixels_per_point);
            if (!panel_enter(panel, &view->settings, error) ||
                !panel->kind->draw(view, canvas, error))
                return false;
        }
    }
    draw_text(page, canvas);
    return true;
}

/* ---- Pointing ---- */

static View *view_at(const Page *page, Point point) {
    for (size_t n = 0; n < page->panels.count; n++)
        for (size_t v = 0; v < page->panels.items[n]->views.count; v++)
            if (rect_contains(page->panels.items[n]->views.items[v]->place, point))
                return page->panels.items[n]->views.items[v];
    return NULL;
}

bool page_pick(Page *page, Point point, PagePick *pick, Error *error) {
    View *view = view_at(page, point);
    *pick = (PagePick){view ? view->panel->asked->bundle : 0, {.map = -1}};
    return !view || (panel_enter(view->panel, &view->settings, error) &&
                     view->panel->kind->pick(view, point, &pick->area, error));
}

bool page_has_camera_at(const Page *page, Point point) {
    const View *view = view_at(page, point);
    return view && view->panel->kind == &scene_panel;
}

/* A flat view adds the places of its first and its last corner. */
void page_report(const Page *page, Point corner, float scale, TextBuilder *out) {
    TextList names = text_split(out->arena, PANEL_KIND_NAMES, "|");
    for (size_t n = 0; n < page->panels.count; n++)
        for (size_t v = 0; v < page->panels.items[n]->views.count; v++) {
            const View *view = page->panels.items[n]->views.items[v];
            Rect box = rect_moved(rect_scaled(view->place, scale), corner);
            text_append(out, "%s %.2f %.2f %.2f %.2f", names.items[view->panel->asked->kind], box.x,
                        box.y, box.width, box.height);
            for (int end = 0; view->is_flat && end <= 2; end += 2) {
                Vec3 place = view_place_at(view, rect_corner(view->place, end));
                text_append(out, " %.3f %.3f %.3f", place.x, place.y, place.z);
            }
            text_append(out, "\n");
        }
}

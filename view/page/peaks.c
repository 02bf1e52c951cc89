/* The panel that lists the strongest peak of each cluster, as a journal sets a table. */
#include <stdlib.h>
#include <string.h>

#include "common/count.h"
#include "view/layers/controls.h"
#include "view/page/views.h"

enum { LINE_HEIGHT = 16, RULE_GAP = 3, COLUMN_GAP = 9, WIDE_GAP = 30, LEAST_NAME_WIDTH = 60 };
enum { NAME, SIZE, CLUSTER_P, VALUE, PEAK_P, X, Y, Z, COLUMN_COUNT };

typedef struct {
    const char *cells[COLUMN_COUNT];
    AreaChoice area;
} Line;

typedef struct {
    LIST(Line) lines; /* the first is the heading */
    TextList notes;
    float widths[COLUMN_COUNT]; /* 0 for a column without entries */
} Listing;

/* ---- The entries ---- */

static const char *p_text(Arena *arena, double p) {
    return isnan(p) ? "" : p < 0.001 ? "< 0.001" : text_format(arena, "%.3f", p);
}

static AreaChoice area_at(const ShownVolume *map, Vec3 peak) {
    const Peaks *areas = &map->rule.areas;
    size_t nearest = 0;
    for (size_t row = 1; row < areas->count; row++)
        if (areas->voxels[row] && (!nearest || vec3_distance(areas->position[row], peak) <
                                                   vec3_distance(areas->position[nearest], peak)))
            nearest = row;
    return (AreaChoice){(int)nearest, map->id};
}

static const char *size_text(Arena *arena, const ShownVolume *map, const TableRow *row) {
    if (map->info.site_kind == SITES_REGIONS) return "";
    if (map->info.site_kind == SITES_GRID) return text_format(arena, "%u", row->voxels);
    return row->area_mm2 > 0 ? text_format(arena, "%.0f", row->area_mm2)
                             : text_format(arena, "%u voxels", row->voxels);
}

static Line line_of(const PagePanel *panel, const ShownVolume *map, const TableRow *row) {
    Arena *arena = panel->page->arena;
    Line line = {{text_format(arena, "%s", *row->region_title ? row->region_title : "Unlabelled"),
                  size_text(arena, map, row), p_text(arena, row->results[RESULT_CLUSTER_P_FWE]),
                  readout_number(arena, isinf(row->value) ? row->value : row->level),
                  p_text(arena, row->results[RESULT_P_FWE])},
                 area_at(map, row->world)};
    TextList place =
        text_split(arena, readout_point(arena, panel->is_in_mni ? row->mni : row->world, 0), ",");
    memcpy(&line.cells[X], place.items, 3 * sizeof *place.items);
    return line;
}

static int compare_strengths(const void *a, const void *b) {
    const TableRow *first = a, *second = b;
    if (fabsf(first->level) != fabsf(second->level))
        return fabsf(first->level) < fabsf(second->level) ? 1 : -1;
    return (first->cluster > second->cluster) - (first->cluster < second->cluster);
}

static bool has_listing(const ShownVolume *map) {
    return map->id >= 0 && (map->scale.has_threshold || map->info.site_kind == SITES_REGIONS);
}

bool page_has_table(const Content *content) {
    for (size_t n = 0; n < content->count; n++)
        if (has_listing(content->maps[n])) return true;
    return false;
}

static bool list_map(const PagePanel *panel, const ShownVolume *map, Listing *listing,
                     const char **note, Error *error) {
    SCRATCH(scratch);
    Arena *arena = panel->page->arena;
    const Scene *scene = panel->ui->scene;
    if (!has_listing(map)) {
        *note = text_format(arena, "%s: it has no threshold, and so no clusters.", map->info.title);
        return true;
    }
    PeakTable *names;
    TableOfMap table = {(size_t)map->id};
    if (!table_open(&scratch, scene->bundle, &names, error) ||
        !map_rule_table(&scratch, &map->rule, names, (MapSigns)map->look.signs, &table, error))
        return false;
    LIST(TableRow) firsts = {0};
    for (size_t n = 0; n < table.rows.count; n++) {
        const TableRow *row = &table.rows.items[n];
        if ((n == 0 || row[-1].cluster != row->cluster) &&
            !content_hides(scene->content, row->world))
            list_push(&scratch, &firsts, *row);
    }
    if (firsts.count) qsort(firsts.items, firsts.count, sizeof *firsts.items, compare_strengths);
    size_t count = min_size(firsts.count, (size_t)panel->settings.table_rows);
    for (size_t n = 0; n < count; n++)
        list_push(arena, &listing->lines, line_of(panel, map, &firsts.items[n]));
    const char *share =
        count < firsts.count ? text_format(arena, "the %zu strongest of ", count) : "";
    bool is_regions = map->info.site_kind == SITES_REGIONS;
    const char *thing = is_regions ? "region" : "cluster";
    *note = !count ? text_format(arena, "%s: no %s passes.", map->info.title, thing)
                   : text_format(arena, "%s: %s%zu %s%s; %s in mm of %s space.", map->info.title,
                                 share, firsts.count, thing, firsts.count == 1 ? "" : "s",
                                 is_regions ? "middles" : "peaks",
                                 panel->is_in_mni ? "MNI" : "scanner");
    return true;
}

/* ---- Their columns ---- */

static float width_with_gaps(const Listing *listing, float gap) {
    float total = -gap;
    for (int column = 0; column < COLUMN_COUNT; column++)
        if (listing->widths[column] > 0) total += listing->widths[column] + gap;
    return max_float(total, 0);
}

/* On a narrow page the p values go, and then the names are cut short. */
static void measure_columns(Listing *listing, float room) {
    for (int column = 0; column < COLUMN_COUNT; column++) {
        float *width = &listing->widths[column];
        for (size_t n = listing->lines.count; n--;)
            if (n || *width > 0)
                *width = max_float(*width, canvas_text_width(listing->lines.items[n].cells[column],
                                                             TEXT_SIZE_SMALL));
    }
    if (width_with_gaps(listing, COLUMN_GAP) > room) listing->widths[CLUSTER_P] = 0;
    if (width_with_gaps(listing, COLUMN_GAP) > room) listing->widths[PEAK_P] = 0;
    float excess = width_with_gaps(listing, COLUMN_GAP) + 1 - room;
    if (excess > 0)
        listing->widths[NAME] = max_float(listing->widths[NAME] - excess, LEAST_NAME_WIDTH);
}

static float table_height(const Listing *listing) {
    return listing->lines.count > 1 ? LINE_HEIGHT * (float)listing->lines.count + 5 * RULE_GAP : 0;
}

/* Each map has a view. */
static bool add_table(PagePanel *panel, Error *error) {
    const float least_width = 340;
    Arena *arena = panel->page->arena;
    const Content *content = panel->ui->scene->content;
    for (size_t n = 0; n == 0 || (n < content->count && content->maps[n]->id >= 0); n++) {
        const ShownVolume *map =
            n < content->count && content->maps[n]->id >= 0 ? content->maps[n] : NULL;
        View *view = panel_add_view(panel);
        Listing *listing = view->own = arena_new(arena, Listing);
        const char *note = "No map is shown, so there are no peaks to list.";
        const char *statistic =
            text_format(arena, "%s", map && *map->info.statistic ? map->info.statistic : "Value");
        list_push(arena, &listing->lines,
                  (Line){{"Region",
                          map && map->info.site_kind == SITES_VERTICES ? "Area (mm²)" : "Voxels",
                          "Cluster p (FWE)", statistic, "Peak p (FWE)", "x", "y", "z"}});
        if (map && !list_map(panel, map, listing, &note, error)) return false;
        measure_columns(listing, page_room(panel->page));
        float width = max_float(width_with_gaps(listing, COLUMN_GAP),
                                min_float(least_width, page_room(panel->page) - 1));
        listing->notes = canvas_wrap_phrases(arena, note, TEXT_SIZE_SMALL, width);
        view->fixed_size =
            (Point){width, table_height(listing) + LINE_HEIGHT * (float)listing->notes.count};
    }
    panel_flow_views(panel, 1);
    return true;
}

/* ---- Drawing ---- */

static float line_top(const View *view, size_t line) {
    return view->place.y + LINE_HEIGHT * (float)line + RULE_GAP * (line ? 3 : 1);
}

static void draw_line(const View *view, size_t number, float gap, Canvas *canvas) {
    const Listing *listing = view->own;
    Point at = {view->place.x, line_top(view, number) + LINE_HEIGHT / 2.0f};
    for (int column = 0; column < COLUMN_COUNT; column++) {
        float width = listing->widths[column];
        if (width == 0) continue;
        TextStyle style =
            page_text_style(view->panel->page, TEXT_SIZE_SMALL, column ? ALIGN_RIGHT : ALIGN_LEFT);
        style.max_width = width;
        canvas_text(canvas, (Point){at.x + (column ? width : 0), at.y}, style,
                    listing->lines.items[number].cells[column]);
        at.x += width + gap;
    }
}

static void draw_rule(const View *view, float y, float width, Canvas *canvas) {
    canvas_line(canvas, (Point){view->place.x, y}, (Point){view->place.x + view->place.width, y},
                width, rgba_of_shares(view->panel->page->medium.text));
}

/* The columns spread into what room the cell has. */
static bool draw(View *view, Canvas *canvas, Error *error) {
    (void)error;
    const Listing *listing = view->own;
    const Content *content = view->panel->ui->scene->content;
    TextStyle style = page_text_style(view->panel->page, TEXT_SIZE_SMALL, ALIGN_LEFT);
    float tight = width_with_gaps(listing, 0), gaps = width_with_gaps(listing, 1) - tight;
    float wanted = clamp_float(tight + gaps * WIDE_GAP, view->place.width, view->cell.width);
    float gap = (wanted - tight) / max_float(gaps, 1);
    if (gaps > 0)
        view->place = rect_around(rect_center(view->place), width_with_gaps(listing, gap),
                                  view->place.height);
    float foot = view->place.y + table_height(listing);
    for (size_t n = 0; listing->lines.count > 1 && n < listing->lines.count; n++) {
        AreaChoice area = listing->lines.items[n].area;
        if (area.area && area.map == content->selected_map && area.area == view->settings.area.area)
            canvas_box(canvas,
                       (Rect){view->place.x, line_top(view, n), view->place.width, LINE_HEIGHT}, 0,
                       rgba_faded(style.color, 0.12f));
        draw_line(view, n, gap, canvas);
    }
    if (listing->lines.count > 1) {
        draw_rule(view, view->place.y, 1, canvas);
        draw_rule(view, line_top(view, 1) - RULE_GAP, 0.6f, canvas);
        draw_rule(view, foot - RULE_GAP, 1, canvas);
    }
    for (size_t n = 0; n < listing->notes.count; n++)
        canvas_text(canvas, (Point){view->place.x, foot + LINE_HEIGHT * ((float)n + 0.5f)}, style,
                    listing->notes.items[n]);
    return true;
}

static bool pick(const View *view, Point point, AreaChoice *area, Error *error) {
    (void)error;
    const Listing *listing = view->own;
    for (size_t n = 1; n < listing->lines.count; n++)
        if (point.y >= line_top(view, n) && point.y < line_top(view, n + 1))
            *area = listing->lines.items[n].area;
    return true;
}

static void describe(const PagePanel *panel, TextBuilder *caption) {
    (void)panel;
    text_append(caption, "A table of the strongest results.");
}

const PanelKind table_panel = {add_table, draw, pick, describe, "tracts=none"};

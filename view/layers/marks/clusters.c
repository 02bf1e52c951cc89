/* The panel's table of clusters, which follows from the selected map's rule. */
#include "view/content/masks.h"
#include "view/layers/controls.h"
#include "view/layers/marks/marks.h"

typedef struct {
    PeakTable *names;
    Arena arena;
    TableOfMap table; /* for this rule and these signs */
    unsigned serial;
    int signs;
} ClusterState;

static bool update_table(Ui *ui, ClusterState *state, const ShownVolume *map, Error *error) {
    if (state->serial == map->rule.serial && state->signs == map->look.signs) return true;
    if (!state->names) {
        arena_adopt(ui->arena, &state->arena);
        if (!table_open(ui->arena, ui->scene->bundle, &state->names, error)) return false;
    }
    arena_free(&state->arena);
    state->table = (TableOfMap){(size_t)map->id};
    state->signs = map->look.signs;
    bool is_made = map_rule_table(&state->arena, &map->rule, state->names, (MapSigns)state->signs,
                                  &state->table, error);
    state->serial = is_made ? map->rule.serial : 0;
    return is_made;
}

/* To the peak itself, with the area that holds it selected. */
static void visit(Ui *ui, const ShownVolume *map, const TableRow *row) {
    AreaVolume areas;
    if (map->rule.site_areas) {
        if (row->site < map->sites.baked.sites.count)
            areas_visit(ui,
                        (Area){map->id, (int)map->rule.site_areas[row->site], .peak = row->world});
        return;
    }
    if (ui_try(ui,
               map_rule_area_volume(&map->rule, ui->scene->bundle, map->id, &areas, &ui->error)))
        areas_visit(ui, (Area){map->id, (int)area_near(&areas, row->world), .peak = row->world});
}

static const char *row_help(Arena *arena, const TableOfMap *table, const TableRow *row) {
    static const struct {
        Result result;
        const char *name;
    } shown[] = {{RESULT_P, "uncorrected p"},
                 {RESULT_P_FWE, "FWE p"},
                 {RESULT_CLUSTER_P_FWE, "its cluster's FWE p"}};
    TextBuilder help = {.arena = arena};
    text_append(&help, "At %s %s", table->is_in_mni ? "MNI" : "the map's",
                readout_point(arena, row->position, 0));
    for (size_t n = 0; n < COUNT_OF(shown); n++)
        if (!isnan(row->results[shown[n].result]))
            text_append(&help, "; %s %.2g", shown[n].name, row->results[shown[n].result]);
    return help.text;
}

static void show_table(Ui *ui, Panel *panel, const ShownVolume *map, const TableOfMap *table) {
    Arena *arena = panel->arena;
    if (!table->rows.count) return;
    SiteKind kind = map->info.site_kind;
    panel_note(panel, kind == SITES_REGIONS    ? "The regions that pass:"
                      : kind == SITES_VERTICES ? "Each cluster's size, and its peaks:"
                                               : "Each cluster's voxels, and its peaks:");
    panel_begin_list(panel, "clusters", table->rows.count);
    for (const TableRow *row = table->rows.items; row < table->rows.items + table->rows.count;
         row++) {
        bool is_first = row == table->rows.items || row->cluster != row[-1].cluster;
        const char *place =
            *row->region_title ? row->region_title : readout_point(arena, row->position, 0);
        panel->help = row_help(arena, table, row);
        const char *size = row->area_mm2 > 0 ? text_format(arena, "%.0f mm²", row->area_mm2)
                                             : text_format(arena, "%u", row->voxels);
        PanelRow line = {
            is_first && kind != SITES_REGIONS ? text_format(arena, "%s  %s", size, place) : place,
            readout_number(arena, row->value), .depth = !is_first};
        if (panel_row(panel, line) == WIDGET_USED) visit(ui, map, row);
    }
    panel_end(panel);
}

void clusters_save_table(Ui *ui, const char *ending) {
    SCRATCH(scratch);
    const char *path = ui_unused_name(ui, &scratch, ending);
    if (ui_try(ui, content_save_table(ui->scene->content, path, &ui->error)))
        ui_say(ui, "Saved %s", path);
}

static void show_panel(Ui *ui, void *own, Panel *panel) {
    ClusterState *state = own;
    const ShownVolume *map = content_selected(ui->scene->content);
    if (!map) {
        panel_note(panel, "No map is shown; choose one under Essentials.");
        return;
    }

    panel_note(panel, "%s", readout_rule(panel->arena, map));
    if (map->rule.lag) {
        panel_note(panel, "The table, the sizes and the extent cannot follow a threshold %s.",
                   map->rule.lag);
        return;
    }
    ui_try(ui, update_table(ui, state, map, &ui->error));
    show_table(ui, panel, map, &state->table);
    panel->help = "Into the working folder, with every column (--table)";
    static const char *const endings[] = {"-table.tsv", "-table.html", "-table.tex"};
    int button = panel_buttons(panel, "Save TSV|Save HTML|Save LaTeX");
    if (button >= 0) clusters_save_table(ui, endings[button]);
}

const Tool cluster_tool = {"clusters",
                           sizeof(ClusterState),
                           .shelf = SHELF_DATA,
                           .section = "Clusters",
                           .is_offered = marks_have_maps,
                           .panel = show_panel};

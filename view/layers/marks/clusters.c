/* The panel's section for the selected map's rule, and the table of clusters that follows from it.
 */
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
    state->serial = map->rule.serial;
    state->signs = map->look.signs;
    return map_rule_table(&state->arena, &map->rule, state->names, (MapSigns)state->signs,
                          &state->table, error);
}

/* A change is the map's own, so that other maps keep their rules. */
static void edit_text(Ui *ui, Panel *panel, int map, const char *label, const char *key) {
    VolumeLook look = volume_look_get(&ui->settings->volume, map);
    const char *shown =
        option_value_text(panel->arena, options_find(volume_look_table, key), &look);
    if (text_equal(shown, "auto"))
        shown = option_value_text(panel->arena, options_find(ui->options, key), ui->settings);
    char text[64];
    snprintf(text, sizeof text, "%s", shown);
    if (!panel_text_field(panel, label, text, sizeof text)) return;
    if (ui_try(ui, options_set((OptionTarget){volume_look_table, &look}, key, text_trim(text),
                               ui->arena, &ui->error)))
        volume_look_set(&ui->settings->volume, &look, ui->arena);
}

static void edit_rule(Ui *ui, Panel *panel, const ShownVolume *map) {
    panel->help = "A value, p=0.001, fwe=0.05, fdr=0.05, or auto for the baked one (--threshold)";
    edit_text(ui, panel, map->id, "Height test", "threshold");
    VolumeLook look = volume_look_get(&ui->settings->volume, map->id);
    float height = map->rule.info.threshold, top = max_float(map->info.top, map->info.negative_top);
    bool is_dragged = panel_slider(panel, "Height", &height, 0, max_float(top, height));
    if (is_dragged) look.threshold = (Threshold){THRESHOLD_VALUE, height};
    panel->help =
        "The fewest voxels or mm², fwe=0.05, fdr=0.05, or auto as it was baked (--extent)";
    if (map->info.site_kind != SITES_REGIONS) edit_text(ui, panel, map->id, "Extent", "extent");
    int signs = map->look.signs;
    panel->help = "Which values are shown and listed (--signs)";
    bool is_chosen = map->info.lowest < 0 && map->info.signs == MAP_SIGNS_BOTH &&
                     panel_choice(panel, NULL, "both signs|positive|negative", &signs);
    if (is_chosen) look.signs = signs;
    if (is_chosen && signs == SIGNS_BOTH) ui->settings->signs = SIGNS_BOTH;
    if (is_dragged || is_chosen) volume_look_set(&ui->settings->volume, &look, ui->arena);
}

/* To the peak itself, with the area that holds it selected. */
static void visit(Ui *ui, const ShownVolume *map, const TableRow *row) {
    AreaVolume areas;
    size_t voxel;
    if (map->rule.site_areas) {
        if (row->site < map->sites.baked.sites.count)
            areas_visit(ui,
                        (Area){map->id, (int)map->rule.site_areas[row->site], .peak = row->world});
        return;
    }
    if (ui_try(ui,
               map_rule_area_volume(&map->rule, ui->scene->bundle, map->id, &areas, &ui->error)) &&
        voxel_around(&areas.grid, row->world, &voxel))
        areas_visit(ui, (Area){map->id, (int)areas.values[voxel], .peak = row->world});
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

static void save_table(Ui *ui, const char *ending) {
    SCRATCH(scratch);
    const char *path = ui_unused_name(ui, &scratch, ending);
    if (ui_try(ui, content_save_table(ui->scene->content, path, &ui->error)))
        ui_say(ui, "Saved %s", path);
}

static void show_panel(Ui *ui, void *own, Panel *panel) {
    ClusterState *state = own;
    const ShownVolume *map = content_selected(ui->scene->content);
    if (!map) {
        panel_note(panel, "No map is shown; tick one under Volumes.");
        return;
    }
    edit_rule(ui, panel, map);
    panel->help = NULL;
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
    if (button >= 0) save_table(ui, endings[button]);
}

static bool has_maps(const Ui *ui) {
    return ui->scene->content->map_count > 0;
}

const Tool cluster_tool = {"clusters",
                           sizeof(ClusterState),
                           .shelf = SHELF_DATA,
                           .section = "Clusters",
                           .is_offered = has_maps,
                           .panel = show_panel};

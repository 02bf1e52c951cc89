/* The section that the panel opens on: which map, under which rule, from where, and saving it. */
#include "view/app/pages.h"
#include "view/app/tools.h"
#include "view/layers/marks/marks.h"
#include "view/layers/navigation.h"

/* ---- The map ---- */

static void show_maps(Ui *ui, Panel *panel) {
    const Content *content = ui->scene->content;
    panel->help = "Click a name to switch to that map; tick several to see them together (--map)";
    panel_widget(panel, WIDGET_LIST, "maps", .count = content->map_count, .is_short = true);
    for (int map = 0; map < (int)content->map_count; map++)
        panel_map_row(ui, panel, map, map == content->selected_map);
    panel_end(panel);
}

/* ---- Its rule. A change is the map's own, so that other maps keep theirs. ---- */

static const char *rule_text(const Ui *ui, Arena *arena, int map, const char *key) {
    VolumeLook look = volume_look_get(&ui->settings->volume, map);
    const char *own = option_value_text(arena, options_find(volume_look_table, key), &look);
    return text_equal(own, "auto")
               ? option_value_text(arena, options_find(ui->options, key), ui->settings)
               : own;
}

/* A map's own "auto" follows the rule for all maps, so that must be let go too. */
static void set_rule(Ui *ui, int map, const char *key, const char *text) {
    VolumeLook look = volume_look_get(&ui->settings->volume, map);
    if (!*text) text = "auto";
    if (!ui_try(ui, options_set((OptionTarget){volume_look_table, &look}, key, text, ui->arena,
                                &ui->error)))
        return;
    volume_look_set(&ui->settings->volume, &look, ui->arena);
    if (text_equal(text, "auto")) ui_set(ui, key, text);
}

static void edit_as_text(Ui *ui, Panel *panel, int map, const char *label, const char *key) {
    char text[64];
    snprintf(text, sizeof text, "%s", rule_text(ui, panel->arena, map, key));
    if (panel_text_field(panel, label, text, sizeof text)) set_rule(ui, map, key, text_trim(text));
}

static void choose_usual_test(Ui *ui, Panel *panel, const ShownVolume *map) {
    static const char *const tests[][2] = {{"As baked", "auto"},
                                           {"p 0.001", "p=0.001"},
                                           {"FDR 0.05", "fdr=0.05"},
                                           {"FWE 0.05", "fwe=0.05"}};
    const NullModel *model = &map->rule.tests.model;
    if (!map->rule.has_tests || !model->is_whole || model->distribution.family == DISTRIBUTION_NONE)
        return;
    const char *in_force = rule_text(ui, panel->arena, map->id, "threshold");
    TextList names = {0};
    int chosen = -1;
    for (int n = 0; n < (int)COUNT_OF(tests) - !model->field; n++) {
        list_push(panel->arena, &names, tests[n][0]);
        if (text_equal(in_force, tests[n][1])) chosen = n;
    }
    panel->help = "An uncorrected p, a false discovery rate or a family-wise error (--threshold)";
    if (panel_choice_among(panel, NULL, names, &chosen))
        set_rule(ui, map->id, "threshold", tests[chosen][1]);
}

static void edit_rule(Ui *ui, Panel *panel, const ShownVolume *map) {
    panel->help = "A value, p=0.001, fwe=0.05, fdr=0.05, or auto for the baked one (--threshold)";
    edit_as_text(ui, panel, map->id, "Threshold", "threshold");
    choose_usual_test(ui, panel, map);
    VolumeLook look = volume_look_get(&ui->settings->volume, map->id);
    float height = map->rule.info.threshold, top = max_float(map->info.top, map->info.negative_top);
    panel->help = "The value that the threshold comes to; weaker ones are clear (--threshold)";
    bool is_dragged = panel_slider(panel, "Height", &height, 0, max_float(top, height));
    if (is_dragged) look.threshold = (Threshold){THRESHOLD_VALUE, height};
    panel->help =
        "The fewest voxels or mm², fwe=0.05, fdr=0.05, or auto as it was baked (--extent)";
    if (map->info.site_kind != SITES_REGIONS) edit_as_text(ui, panel, map->id, "Extent", "extent");
    int signs = map->look.signs;
    panel->help = "Which values are shown and listed (--signs)";
    bool is_chosen = map->info.lowest < 0 && map->info.signs == MAP_SIGNS_BOTH &&
                     panel_choice(panel, NULL, "both signs|positive|negative", &signs);
    if (is_chosen) look.signs = signs;
    if (is_chosen && signs == SIGNS_BOTH) ui->settings->signs = SIGNS_BOTH;
    if (is_dragged || is_chosen) volume_look_set(&ui->settings->volume, &look, ui->arena);
}

/* ---- The view, and saving ---- */

static void show_views(Ui *ui, Panel *panel) {
    int view = navigate_named_view(ui);
    panel->help = "The side that the brain is seen from (keys 1 to 6; R goes back to the start)";
    if (panel_choice(panel, NULL, "Left|Right|Front|Back|Top|Bottom", &view))
        navigate_to_named(ui, view);
}

/* Through the strongest peak, or else level through the middle. */
static void cut_open(const Ui *ui, Settings *goal) {
    const Scene *scene = ui->scene;
    Vec3 peak;
    if (content_strongest_peak(scene->content, &peak))
        plan_reveal(&scene->plan, scene->content, peak, goal);
    else
        goal->cut = (PlaneCut){PLANE_SET, {vec3_axis(2), roundf(scene->plan.bounds.center.z)}};
}

static void show_shapes(Ui *ui, Panel *panel) {
    enum { WHOLE, CUT_OPEN, INFLATED };
    const Plan *plan = &ui->scene->plan;
    int shape = plan->morph > 0 ? INFLATED : cut_is_on(&plan->cut) ? CUT_OPEN : WHOLE;
    panel->help =
        "The brain's surface, a cut through the strongest peak, or the folds smoothed out";
    const char *shapes =
        subject_can_inflate(ui->scene->subject) ? "Whole|Cut open|Inflated" : "Whole|Cut open";
    if (!panel_choice(panel, NULL, shapes, &shape)) return;
    Settings goal = plan->settings;
    goal.flatten = 0;
    goal.inflate = shape == INFLATED;
    if (shape == CUT_OPEN) cut_open(ui, &goal);
    if (shape == WHOLE) {
        goal.cut = (PlaneCut){PLANE_NONE};
        ui->settings->sphere = ui->settings->corner = VEC3_NONE;
    }
    glide_to(ui, &goal);
}

/* A layout's views of the surface are never cut. */
static void show_page_shapes(Ui *ui, Panel *panel) {
    int is_inflated = ui->scene->plan.morph > 0;
    panel->help = "The brain's surface, or the folds smoothed out (--inflate)";
    if (!panel_choice(panel, NULL, "Folded|Inflated", &is_inflated)) return;
    ui->settings->flatten = 0;
    ui->settings->inflate = (float)is_inflated;
}

/* A picture and a scene are saved as by their keys. */
static void show_saving(Ui *ui, Panel *panel, bool has_table) {
    bool is_page = ui_shows_page(ui);
    panel->help = "A scene brings this view back. Layout, Figure and Clusters have more choices";
    int button = panel_buttons(panel, text_format(panel->arena, "Save %s|Save scene%s",
                                                  is_page ? "figure" : "picture",
                                                  has_table ? "|Save table" : ""));
    if (button == 0 && is_page)
        page_save_from_panel(ui, ui->graphics->platform->save_pdf ? ".pdf" : ".svg");
    if (button == 0 && !is_page) tools_handle(ui, &(Event){EVENT_KEY, .key = 'p'});
    if (button == 1)
        tools_handle(ui, &(Event){EVENT_KEY, .modifiers = MODIFIER_CONTROL, .key = 's'});
    if (button == 2) clusters_save_table(ui, "-table.tsv");
}

static void show_panel(Ui *ui, void *state, Panel *panel) {
    (void)state;
    if (ui->scene->content->map_count) show_maps(ui, panel);
    const ShownVolume *map = content_selected(ui->scene->content);
    if (map) edit_rule(ui, panel, map);
    if (map) panel_gap(panel);
    page_show_layouts(ui, panel);
    LayoutName layout = ui->settings->layout.name;
    if (!ui_shows_page(ui)) {
        show_views(ui, panel);
        if (plan_shows_cortex(&ui->scene->plan)) show_shapes(ui, panel);
    } else if (layout != LAYOUT_GLASS && layout != LAYOUT_SLICES &&
               subject_can_inflate(ui->scene->subject)) {
        show_page_shapes(ui, panel);
    }
    show_saving(ui, panel, map && !map->rule.lag);
}

const Tool essentials_tool = {"essentials", .shelf = SHELF_ESSENTIALS, .section = "Essentials",
                              .panel = show_panel};

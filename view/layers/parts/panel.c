/* The exploded view's section of the panel: the tree, and the controls for what is selected. */
#include <string.h>

#include "view/layers/parts/controls.h"

/* Nodes' names belong to their atlas, so the settings that hold them start afresh. */
static void choose_atlas(Ui *ui, Panel *panel) {
    SCRATCH(scratch);
    PartsSettings *settings = parts_asked(ui);
    TextList titles = {0};
    for (size_t index = 0; index < parts_of(ui)->atlas_count; index++) {
        const char *title = "?";
        bundle_get_text(ui->scene->bundle, &title, &(Error){0}, "/atlases/%zu/title", index);
        list_push(&scratch, &titles, title);
    }
    panel->help = "The atlas whose parts are shown (--atlas)";
    if (titles.count < 2 || !panel_choice_among(panel, "Atlas", titles, &settings->atlas)) return;
    settings->node = (NodeLookList){0};
    settings->select = settings->isolate = settings->unexplode = (NodeNames){0};
    settings->hide = (NodeNames){.is_auto = true};
}

/* ---- The tree ---- */

static NodeIndices open_rows(Arena *arena, const Hierarchy *hierarchy, const bool *is_open) {
    NodeIndices rows = {0};
    for (uint32_t node = 0; node < hierarchy->node_count;
         node = is_open[node] ? node + 1 : hierarchy_end(hierarchy, node))
        list_push(arena, &rows, node);
    return rows;
}

static bool has_listed_leaf(const Ui *ui, const NodeNames *hidden, uint32_t node) {
    const Hierarchy *hierarchy = &parts_of(ui)->hierarchy;
    for (uint32_t end = hierarchy_end(hierarchy, node); node < end; node++)
        if (hierarchy->region[node] && parts_is_listed(parts_of(ui), hidden, node)) return true;
    return false;
}

static void show_row(Ui *ui, PartsState *state, Panel *panel, const NodeNames *hidden,
                     uint32_t node, bool must_show) {
    SCRATCH(scratch);
    const Hierarchy *hierarchy = &parts_of(ui)->hierarchy;
    bool is_ticked = has_listed_leaf(ui, hidden, node), is_leaf = hierarchy->region[node] != 0;
    float peak = parts_tool_peak(ui, state, node);
    PanelRow row = {array_text(&hierarchy->title, node),
                    .detail = isnan(peak) ? NULL : readout_number(&scratch, peak),
                    .swatch = is_leaf ? rgba_of_shares(parts_color(parts_of(ui), node)) : (Rgba){0},
                    .is_selected =
                        node_names_have(&parts_asked(ui)->select, parts_name(parts_of(ui), node)),
                    .must_show = must_show,
                    .is_open = is_leaf ? NULL : &state->atlas.is_open[node],
                    .is_ticked = &is_ticked};
    for (uint32_t above = node; above != 0; above = hierarchy->parent[above]) row.depth++;
    WidgetAction action = panel_row(panel, row);
    if (action == WIDGET_TICKED) parts_set_shown(ui, node, is_ticked);
    if (action == WIDGET_USED) parts_select(ui, node, row.is_selected);
}

static void show_tree(Ui *ui, PartsState *state, Panel *panel, uint32_t selected) {
    SCRATCH(scratch);
    const Hierarchy *hierarchy = &parts_of(ui)->hierarchy;
    bool is_new = selected != state->revealed;
    state->revealed = selected;
    for (uint32_t node = selected; is_new && node != 0; node = hierarchy->parent[node])
        state->atlas.is_open[hierarchy->parent[node]] = true;

    NodeIndices rows = open_rows(&scratch, hierarchy, state->atlas.is_open);
    NodeNames hidden = parts_hidden(&scratch, parts_of(ui));
    panel->help = "Click a name to select it, or untick it to hide it (--select, --hide)";
    panel_begin_list(panel, "parts", rows.count);
    for (size_t at = 0; at < rows.count; at++) {
        show_row(ui, state, panel, &hidden, rows.items[at], is_new && rows.items[at] == selected);
    }
    panel_end(panel);
}

static void show_hiding_buttons(Ui *ui, Panel *panel) {
    PartsSettings *settings = parts_asked(ui);
    enum { HIDE, ISOLATE, SHOW_ALL };
    panel->help = "Leave out the selected parts, or all the others (Delete; --hide, --isolate)";
    int button = panel_buttons(panel, "Hide|Isolate|Show all");
    if (button == SHOW_ALL) {
        settings->isolate = (NodeNames){0};
        settings->hide = (NodeNames){.is_auto = true};
    } else if (button >= 0 && settings->select.names.count == 0) {
        ui_say(ui, "Select a part first: click it, or its name.");
    } else if (button == HIDE) {
        parts_tool_hide_selected(ui);
    } else if (button == ISOLATE) {
        settings->isolate = settings->select;
    }
}

static void show_move_buttons(Ui *ui, PartsState *state, Panel *panel) {
    panel->help = "Leave the selected parts in place (U; --unexplode), or take back their moves";
    int button = panel_buttons(panel, "Un-explode|Undo|Redo");
    if (button > 0) parts_tool_undo(ui, state, button == 2);
    if (button != 0) return;
    ui->scene->moves_smoothly = true;
    parts_toggle_unexploded(ui);
}

/* ---- A node's transform ---- */

static bool show_hinge(Panel *panel, Hinge *hinge) {
    static const Hinge hinges[] = {{.is_auto = true},   {.side = {0, 1, 0}},  {.side = {0, -1, 0}},
                                   {.side = {0, 0, 1}}, {.side = {0, 0, -1}}, {.side = {-1, 0, 0}},
                                   {.side = {1, 0, 0}}, {.side = {0, -1, -1}}};
    int index = -1;
    for (size_t h = 0; h < COUNT_OF(hinges); h++)
        if (hinges[h].is_auto == hinge->is_auto &&
            !memcmp(hinges[h].side, hinge->side, sizeof hinge->side))
            index = (int)h;
    panel->help = "The side of the box that the fan turns on; PI is the edge at the back and below";
    if (!panel_choice(panel, "Hinge", "auto|A|P|S|I|L|R|PI", &index)) return false;
    *hinge = hinges[index];
    return true;
}

static bool show_whole_explosion(Ui *ui, Panel *panel) {
    const PartsSettings *settings = parts_asked(ui);
    bool has_changed = panel_setting(ui, panel, "explode");
    has_changed |= panel_setting(ui, panel, "explosion");
    has_changed |= panel_setting(ui, panel, "explode_level");
    if (settings->explosion != EXPLOSION_RADIAL)
        has_changed |= panel_setting(ui, panel, "explode_axis");
    return has_changed;
}

static bool show_explosion(Panel *panel, NodeLook *look) {
    float degree = isnan(look->explode) ? 0 : look->explode;
    panel->help = "How the selected node's children move apart (--node)";
    bool has_changed = panel_slider(panel, "Explode", &degree, 0, 4);
    if (has_changed) look->explode = degree;
    has_changed |= panel_choice(panel, "Explosion", "radial|axis|fan", &look->explosion);
    if (look->explosion != EXPLOSION_RADIAL)
        has_changed |= panel_choice(panel, "Axis", "x|y|z|auto", &look->axis);
    return has_changed;
}

static bool show_orientation(Panel *panel, Vec3 *normal) {
    int axis = -1;
    for (int other = 0; other < 3; other++)
        if (fabsf(vec3_unit(*normal).raw[other]) > 0.99999f) axis = other;
    if (panel_choice(panel, "Across", "x|y|z", &axis)) {
        *normal = vec3_axis(axis);
        return true;
    }
    CameraAngles angles = camera_angles_toward(*normal);
    angles.yaw += 0; /* so that it does not read -0 */
    bool has_changed = panel_slider(panel, "Swing", &angles.yaw, -90, 90);
    has_changed |= panel_slider(panel, "Tilt", &angles.pitch, -90, 90);
    if (has_changed) *normal = camera_angles_direction(angles);
    return has_changed;
}

static bool show_slabs(Panel *panel, NodeLook *look) {
    panel->help = "Split the selected parts, or the brain, into slabs (--slabs, --node)";
    bool has_changed = panel_integer(panel, "Slabs", &look->slabs, 0, MOST_SLABS);
    if (look->slabs < 2) return has_changed;
    has_changed |= show_orientation(panel, &look->normal);
    float spread = slabs_spread(look);
    if (panel_slider(panel, "Spread", &spread, 0, 6)) look->spread = spread, has_changed = true;
    has_changed |= panel_slider(panel, "Fan", &look->fan, 0, 45);
    has_changed |= panel_switch(panel, "Ribbons", &look->ribbons);
    has_changed |= panel_integer(panel, "Picked slab", &look->pick, 0, look->slabs);
    return has_changed;
}

/* The controls show the first of the nodes, and give its look to all. */
static void show_transform(Ui *ui, PartsState *state, Panel *panel, NodeIndices nodes) {
    PartsSettings *settings = parts_asked(ui), before = *settings;
    uint32_t first = nodes.items[0];
    NodeLook look = parts_look(parts_of(ui), first);
    bool is_whole = first == 0 && isnan(look.explode);
    bool has_changed = is_whole
                           ? show_whole_explosion(ui, panel)
                           : !parts_of(ui)->hierarchy.region[first] && show_explosion(panel, &look);
    has_changed |= show_slabs(panel, &look);
    if ((is_whole ? settings->explosion : look.explosion) == EXPLOSION_FAN ||
        (look.slabs > 1 && look.fan > 0))
        has_changed |= show_hinge(panel, &look.hinge);

    for (size_t n = 0; has_changed && n < nodes.count; n++) {
        look.name = parts_name(parts_of(ui), nodes.items[n]);
        node_look_set(&settings->node, &look, ui->arena);
        if (nodes.items[n] == 0) settings->slabs = 0;
    }
    if (has_changed) parts_tool_moved(ui, state, &before, nodes);
    state->is_in_step = panel->is_held && (state->is_in_step || has_changed);
}

void parts_tool_panel(Ui *ui, void *own, Panel *panel) {
    SCRATCH(scratch);
    PartsState *state = own;
    choose_atlas(ui, panel);
    if (!parts_tool_load(ui, state)) return;
    NodeIndices targets = parts_targets(&scratch, parts_of(ui));
    panel_setting(ui, panel, "parts");
    show_tree(ui, state, panel, targets.items[targets.count - 1]);
    show_hiding_buttons(ui, panel);
    show_move_buttons(ui, state, panel);
    panel_heading(panel, targets.count > 1
                             ? text_format(&scratch, "%zu nodes", targets.count)
                             : parts_tool_describe(ui, state, &scratch, targets.items[0]));
    show_transform(ui, state, panel, targets);
    panel_heading(panel, "Look");
    panel_settings(ui, panel, "Exploded view");
}

/* The exploded view: what the pointer and the keys do to it (McGraw and Guayaquil-Sosa 2017). */
#include "view/ui/tools/parts_tool.h"

#include "view/scene/parts/parts_query.h"
#include "view/scene/volumes/volumes.h"
#include "view/ui/readouts.h"

bool parts_tool_load(Ui *ui, PartsState *state) {
    const Parts *parts = ui->scene->parts;
    Error error;
    if (!parts_load(ui->scene, &error)) {
        ui_complain(ui, &error);
        return false;
    }
    if (!state->atlas.is_open || state->atlas.atlas != parts->loaded_atlas) {
        *state = (PartsState){
            {parts->loaded_atlas, arena_array(ui->arena, bool, parts->hierarchy.node_count)}};
        state->atlas.is_open[0] = true;
    }
    return true;
}

void parts_tool_moved(Ui *ui, PartsState *state, const Settings *before, NodeIndices nodes) {
    if (!state->is_in_step) parts_remember(&state->atlas.history, ui->scene, before, nodes);
    ui->scene->parts->moves_smoothly = true;
    if (ui->scene->settings.parts == PARTS_OFF) ui->scene->settings.parts = PARTS_AUTO;
}

void parts_tool_undo(Ui *ui, PartsState *state, bool is_redo) {
    ui->scene->parts->moves_smoothly = true;
    if (!(is_redo ? parts_redo : parts_undo)(&state->atlas.history, ui->scene))
        ui_say(ui, "Nothing to %s%s", is_redo ? "redo" : "undo",
               ui->scene->settings.select.names.count ? " for the selected parts" : "");
}

void parts_tool_hide_selected(Ui *ui) {
    SCRATCH(scratch);
    if (ui->scene->settings.select.names.count == 0) return;
    NodeIndices targets = parts_targets(&scratch, ui->scene);
    for (size_t n = 0; n < targets.count; n++) parts_set_shown(ui->scene, targets.items[n], false);
    ui->scene->settings.select = (NodeNames){0};
}

float parts_tool_peak(Ui *ui, PartsState *state, uint32_t node) {
    AtlasState *atlas = &state->atlas;
    int map = volumes_selected_map(ui->scene);
    Error error;
    if (map < 0) return NAN;
    if (!atlas->peaks || atlas->peaks_map != map) {
        atlas->peaks_map = map;
        if (!parts_peaks(ui->arena, ui->scene, (size_t)map, &atlas->peaks, &error)) {
            ui_complain(ui, &error);
            atlas->peaks = NULL;
        }
    }
    return atlas->peaks ? atlas->peaks[node] : NAN;
}

const char *parts_tool_describe(Ui *ui, PartsState *state, Arena *arena, uint32_t node) {
    const char *title = array_text(&ui->scene->parts->hierarchy.title, node);
    float peak = parts_tool_peak(ui, state, node);
    const ShownVolume *map = volumes_find(ui->scene, state->atlas.peaks_map);
    if (isnan(peak) || !map) return title;
    return text_format(arena, "%s, peak %s", title,
                       readout_statistic(arena, map->info.statistic, peak));
}

/* ---- Events ---- */

static void toggle_explosion(Ui *ui, PartsState *state) {
    SCRATCH(scratch);
    Settings *settings = &ui->scene->settings, before = *settings;
    NodeIndices targets = parts_targets(&scratch, ui->scene);
    for (size_t n = 0; n < targets.count; n++) {
        uint32_t *node = &targets.items[n];
        if (ui->scene->parts->hierarchy.region[*node])
            *node = ui->scene->parts->hierarchy.parent[*node];
        NodeLook look = node_look_get(&before.node, parts_name(ui->scene->parts, *node));
        look.explode = *node == 0 || look.explode > 0 ? NAN : 1;
        node_look_set(&settings->node, &look, ui->arena);
        if (*node == 0) settings->explode = before.explode > 0 ? 0 : 1;
    }
    parts_tool_moved(ui, state, &before, targets);
}

static bool handle_key(Ui *ui, PartsState *state, const Event *event) {
    Scene *scene = ui->scene;
    bool is_undo = event_is_shortcut(event, 'z') && !(event->modifiers & MODIFIER_SHIFT);
    bool is_redo = event_is_shortcut(event, 'y') || (event_is_shortcut(event, 'z') && !is_undo);
    bool has_selection = scene->settings.select.names.count > 0;
    if (event_is_key(event, 'e')) {
        if (parts_tool_load(ui, state)) toggle_explosion(ui, state);
    } else if (is_undo || is_redo) {
        if (parts_tool_load(ui, state)) parts_tool_undo(ui, state, is_redo);
    } else if (event_is_key(event, 'u') && scene->parts->are_shown) {
        scene->parts->moves_smoothly = true;
        parts_toggle_unexploded(scene);
    } else if (event_is_key(event, KEY_DELETE) && has_selection && scene->parts->are_shown) {
        parts_tool_hide_selected(ui);
    } else if (event_is_key(event, KEY_ESCAPE) && has_selection) {
        scene->settings.select = (NodeNames){0};
    } else {
        return false;
    }
    return true;
}

static void click(Ui *ui, const Event *event) {
    PartHit hit = parts_pick(ui->scene->parts, ui_ray(ui, event->position), false);
    if (event->modifiers & MODIFIER_SHIFT) {
        if (hit.piece) parts_select(ui->scene, hit.piece->leaf, true);
    } else if (hit.piece) {
        parts_select_around(ui->scene, hit.piece->leaf);
    } else {
        ui->scene->settings.select = (NodeNames){0};
    }
}

/* Over slabs the wheel goes through them, and keeps to them until the pointer moves, since the one
 * under it may slide away. Past either end, none is picked. */
static bool turn_wheel(Ui *ui, PartsState *state, const Event *event) {
    const Parts *parts = ui->scene->parts;
    bool is_first_notch = state->wheeled == 0;
    if (is_first_notch) {
        PartHit hit = parts_pick(parts, ui_ray(ui, event->position), true);
        if (!hit.piece || hit.piece->stack == NO_STACK) return false;
        state->wheeled = parts->stacks.items[hit.piece->stack].node + 1;
        state->notches = 0;
    }
    uint32_t node = state->wheeled - 1;
    Settings *settings = &ui->scene->settings, before = *settings;
    NodeLook look = node_look_get(&settings->node, parts_name(parts, node));
    int choices = parts_look(ui->scene, node).slabs + 1;
    float whole = truncf(state->notches += event->wheel);
    state->notches -= whole;
    look.pick = (look.pick + (int)fmodf(whole, (float)choices) + choices) % choices;
    node_look_set(&settings->node, &look, ui->arena);
    parts_tool_moved(ui, state, &before, (NodeIndices){&node, is_first_notch});
    return true;
}

static bool is_offered(const Ui *ui) {
    return ui->scene->parts->atlas_count > 0;
}

static bool handle(Ui *ui, void *own, const Event *event) {
    PartsState *state = own;
    if (event->kind != EVENT_WHEEL) state->wheeled = 0;
    if (!is_offered(ui)) return false;
    if (event->kind == EVENT_KEY) return handle_key(ui, state, event);
    if (!parts_replace_cortex(ui->scene) || !rect_contains(ui->stage, event->position) ||
        !parts_tool_load(ui, state))
        return false;
    if (event->kind == EVENT_WHEEL && !event->modifiers) return turn_wheel(ui, state, event);
    if (!event_clicks_in(event, ui->stage)) return false;
    click(ui, event);
    return true;
}

static Motion tick(Ui *ui, void *state, float seconds) {
    (void)state;
    Parts *parts = ui->scene->parts;
    ui->must_repaint |= parts->is_moving; /* the settings already hold where they will end */
    parts_advance(parts, seconds);
    parts->moves_smoothly = parts->is_moving;
    return parts->is_moving ? MOTION_SETTLING : MOTION_NONE;
}

/* ---- For scripts ---- */

static void append_matrix(TextBuilder *out, const Affine *matrix) {
    for (int at = 0; at < 12; at++) text_append(out, " %.6f", matrix->m[at / 4][at % 4]);
    text_append(out, "\n");
}

static void report(Ui *ui, void *state, TextBuilder *out) {
    const Parts *parts = ui->scene->parts;
    if (!parts->are_shown || !parts_tool_load(ui, state)) return;
    for (uint32_t node = 0; node < parts->hierarchy.node_count; node++) {
        if (!parts->nodes[node].is_shown) continue;
        text_append(out, "placed %s", parts_name(parts, node));
        append_matrix(out, &parts->nodes[node].world_from_source);
        float peak = parts_tool_peak(ui, state, node);
        if (!isnan(peak)) text_append(out, "peak %s %.9g\n", parts_name(parts, node), peak);
    }
    for (size_t p = 0; p < parts->pieces.count; p++) {
        const PartPiece *piece = &parts->pieces.items[p];
        if (piece->stack == NO_STACK) continue;
        text_append(out, "slab %s %d", parts_name(parts, piece->leaf), piece->slab + 1);
        append_matrix(out, &piece->world_from_source);
    }
}

static const KeyHelp keys[] = {{"E", "Explode the selected parts, or the brain"},
                               {"Click a part", "Select it; again, its lobe; with Shift, several"},
                               {"Delete; U", "Hide the selected parts; leave them in place"},
                               {"Wheel on slabs", "Pick a slab; with Shift, zoom"},
                               {"Ctrl+Z; Ctrl+Y", "Undo and redo the selected parts' moves"},
                               {0}};

const Tool parts_tool = {"parts",
                         sizeof(PartsState),
                         .handle = handle,
                         .tick = tick,
                         .overlay = parts_tool_overlay,
                         .section = "Exploded view",
                         .is_offered = is_offered,
                         .panel = parts_tool_panel,
                         .report = report,
                         .keys = keys};

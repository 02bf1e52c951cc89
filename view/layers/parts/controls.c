/* The exploded view: what the pointer and the keys do to it (McGraw and Guayaquil-Sosa 2017). */
#include "view/layers/parts/controls.h"

#include <strings.h>

/* ---- Choosing nodes ---- */

NodeIndices parts_targets(Arena *arena, const Parts *parts) {
    NodeIndices targets = {0};
    const TextList *names = &parts->settings->select.names;
    for (size_t n = 0; n < names->count; n++) {
        uint32_t node;
        if (hierarchy_find(&parts->hierarchy, names->items[n], &node))
            list_push(arena, &targets, node);
    }
    if (targets.count == 0) list_push(arena, &targets, 0);
    return targets;
}

void parts_select(Ui *ui, uint32_t node, bool adds) {
    NodeNames *selected = &parts_asked(ui)->select;
    const char *name = parts_name(parts_of(ui), node);
    if (!adds) *selected = (NodeNames){0};
    node_names_set(selected, name, !node_names_have(selected, name), ui->arena);
}

/* Selects the leaf; or if it lies in the one selected node, the node above that. */
static void parts_select_around(Ui *ui, uint32_t leaf) {
    SCRATCH(scratch);
    const Hierarchy *hierarchy = &parts_of(ui)->hierarchy;
    NodeIndices targets = parts_targets(&scratch, parts_of(ui));
    uint32_t held = targets.items[0];
    bool widens =
        targets.count == 1 && held != 0 && held <= leaf && leaf < hierarchy_end(hierarchy, held);
    parts_select(ui, widens ? hierarchy->parent[held] : leaf, false);
}

/* Lists the highest nodes that are wholly hidden. What `hemisphere` hides is not listed. */
void parts_set_shown(Ui *ui, uint32_t node, bool is_shown) {
    SCRATCH(scratch);
    const Parts *parts = parts_of(ui);
    const Hierarchy *hierarchy = &parts->hierarchy;
    NodeNames hidden = parts_hidden(&scratch, parts_of(ui));
    bool *is_kept = arena_array(&scratch, bool, hierarchy->node_count);
    uint32_t end = hierarchy_end(hierarchy, node);
    for (uint32_t other = hierarchy->node_count; other-- > 0;) {
        if (hierarchy->region[other])
            is_kept[other] = other >= node && other < end
                                 ? is_shown
                                 : parts_is_listed(parts_of(ui), &hidden, other);
        is_kept[hierarchy->parent[other]] |= is_kept[other];
    }
    PartsSettings *settings = parts_asked(ui);
    settings->hide = settings->isolate = (NodeNames){0};
    for (uint32_t other = 0; other < hierarchy->node_count; other++)
        if (!is_kept[other] && (other == 0 || is_kept[hierarchy->parent[other]]))
            list_push(ui->arena, &settings->hide.names, parts_name(parts, other));
}

void parts_toggle_unexploded(Ui *ui) {
    PartsSettings *settings = parts_asked(ui);
    const TextList *names = &settings->select.names;
    bool fixes = names->count && !node_names_have(&settings->unexplode, names->items[0]);
    if (names->count == 0) settings->unexplode = (NodeNames){0};
    for (size_t n = 0; n < names->count; n++)
        node_names_set(&settings->unexplode, names->items[n], fixes, ui->arena);
}

/* ---- History ---- */

static NodeRecord record_of(const PartsSettings *settings, const char *name, bool is_root,
                            unsigned step) {
    return (NodeRecord){step,
                        node_look_get(&settings->node, name),
                        is_root,
                        settings->explode,
                        settings->explosion,
                        settings->explode_axis,
                        settings->explode_level,
                        settings->slabs};
}

static void restore(Ui *ui, const NodeRecord *record) {
    PartsSettings *settings = parts_asked(ui);
    node_look_set(&settings->node, &record->look, ui->arena);
    if (!record->is_root) return;
    settings->explode = record->explode;
    settings->explosion = record->explosion;
    settings->explode_axis = record->explode_axis;
    settings->explode_level = record->explode_level;
    settings->slabs = record->slabs;
}

/* Keeps the nodes' transforms in `before`, as one step, and forgets what they could redo. */
static void parts_remember(PartsHistory *history, Ui *ui, const PartsSettings *before,
                           NodeIndices nodes) {
    history->last_step++;
    for (size_t n = 0; n < nodes.count; n++) {
        const char *name = parts_name(parts_of(ui), nodes.items[n]);
        list_push(ui->arena, &history->past,
                  record_of(before, name, nodes.items[n] == 0, history->last_step));
        size_t kept = 0;
        for (size_t at = 0; at < history->future.count; at++)
            if (strcasecmp(history->future.items[at].look.name, name) != 0)
                history->future.items[kept++] = history->future.items[at];
        history->future.count = kept;
    }
}

static bool is_concerned(const Ui *ui, const NodeRecord *record) {
    const NodeNames *selected = &parts_asked(ui)->select;
    return selected->names.count == 0 || node_names_have(selected, record->look.name);
}

static bool has_moves(const Ui *ui, const PartsHistory *history) {
    for (size_t at = 0; at < history->past.count; at++)
        if (is_concerned(ui, &history->past.items[at])) return true;
    for (size_t at = 0; at < history->future.count; at++)
        if (is_concerned(ui, &history->future.items[at])) return true;
    return false;
}

/* The window's own undo has moved the parts, so their records no longer fit. */
static void forget_moves(Ui *ui, void *state) {
    ((PartsState *)state)->atlas.history = (PartsHistory){0};
    ui->scene->moves_smoothly = parts_of(ui)->are_shown;
}

/* Takes a step from one list, and leaves on the other what it replaces: the latest step of the
 * selected nodes, or of any if none is. False if there is none. */
static bool travel(Ui *ui, NodeRecords *from, NodeRecords *to) {
    unsigned step = 0;
    for (size_t at = 0; at < from->count; at++)
        if (is_concerned(ui, &from->items[at])) step = from->items[at].step;
    size_t kept = 0;
    for (size_t at = 0; at < from->count; at++) {
        NodeRecord record = from->items[at];
        if (record.step != step || !is_concerned(ui, &record)) {
            from->items[kept++] = record;
            continue;
        }
        list_push(ui->arena, to,
                  record_of(parts_asked(ui), record.look.name, record.is_root, step));
        restore(ui, &record);
    }
    from->count = kept;
    return step != 0;
}

/* ---- Changes ---- */

bool parts_tool_load(Ui *ui, PartsState *state) {
    const Parts *parts = parts_of(ui);
    if (!ui_try(ui, parts_load(parts_of(ui), &ui->error))) return false;
    if (!state->atlas.is_open || state->atlas.atlas != parts->loaded_atlas) {
        *state = (PartsState){
            {parts->loaded_atlas, arena_array(ui->arena, bool, parts->hierarchy.node_count)}};
        state->atlas.is_open[0] = true;
    }
    return true;
}

void parts_tool_moved(Ui *ui, PartsState *state, const PartsSettings *before, NodeIndices nodes) {
    if (!state->is_in_step) parts_remember(&state->atlas.history, ui, before, nodes);
    ui->scene->moves_smoothly = true;
    if (parts_asked(ui)->parts == SWITCH_OFF) parts_asked(ui)->parts = SWITCH_AUTO;
}

void parts_tool_undo(Ui *ui, PartsState *state, bool is_redo) {
    ui->scene->moves_smoothly = true;
    NodeRecords *past = &state->atlas.history.past, *future = &state->atlas.history.future;
    if (!travel(ui, is_redo ? future : past, is_redo ? past : future))
        ui_say(ui, "Nothing to %s%s", is_redo ? "redo" : "undo",
               parts_asked(ui)->select.names.count ? " for the selected parts; Escape selects none"
                                                   : "");
}

void parts_tool_hide_selected(Ui *ui) {
    SCRATCH(scratch);
    if (parts_asked(ui)->select.names.count == 0) return;
    NodeIndices targets = parts_targets(&scratch, parts_of(ui));
    for (size_t n = 0; n < targets.count; n++) parts_set_shown(ui, targets.items[n], false);
    parts_asked(ui)->select = (NodeNames){0};
}

/* ---- Events ---- */

static void toggle_explosion(Ui *ui, PartsState *state) {
    SCRATCH(scratch);
    PartsSettings *settings = parts_asked(ui), before = *settings;
    NodeIndices targets = parts_targets(&scratch, parts_of(ui));
    for (size_t n = 0; n < targets.count; n++) {
        uint32_t *node = &targets.items[n];
        if (parts_of(ui)->hierarchy.region[*node]) *node = parts_of(ui)->hierarchy.parent[*node];
        NodeLook look = node_look_get(&before.node, parts_name(parts_of(ui), *node));
        look.explode = *node == 0 || look.explode > 0 ? NAN : 1;
        node_look_set(&settings->node, &look, ui->arena);
        if (*node == 0) settings->explode = before.explode > 0 ? 0 : 1;
    }
    parts_tool_moved(ui, state, &before, targets);
}

static bool handle_key(Ui *ui, PartsState *state, const Event *event) {

    bool has_selection = parts_asked(ui)->select.names.count > 0;
    if (event_is_key(event, 'e')) {
        if (parts_tool_load(ui, state)) toggle_explosion(ui, state);
    } else if ((event_is_undo(event) || event_is_redo(event)) && has_selection &&
               has_moves(ui, &state->atlas.history)) {
        if (parts_tool_load(ui, state)) parts_tool_undo(ui, state, event_is_redo(event));
    } else if (event_is_key(event, 'u') && parts_of(ui)->are_shown) {
        ui->scene->moves_smoothly = true;
        parts_toggle_unexploded(ui);
    } else if (event_is_key(event, KEY_DELETE) && has_selection && parts_of(ui)->are_shown) {
        parts_tool_hide_selected(ui);
    } else if (event_is_key(event, KEY_ESCAPE) && has_selection) {
        parts_asked(ui)->select = (NodeNames){0};
    } else {
        return false;
    }
    return true;
}

static void click(Ui *ui, const Event *event) {
    PartHit hit = parts_pick(parts_of(ui), ui_ray(ui, event->position), false);
    if (event->modifiers & MODIFIER_SHIFT) {
        if (hit.piece) parts_select(ui, hit.piece->leaf, true);
    } else if (hit.piece) {
        parts_select_around(ui, hit.piece->leaf);
    } else {
        parts_asked(ui)->select = (NodeNames){0};
    }
}

/* Over slabs the wheel goes through them, and keeps to them until the pointer moves, since the one
 * under it may slide away. Past either end, none is picked. */
static bool turn_wheel(Ui *ui, PartsState *state, const Event *event) {
    const Parts *parts = parts_of(ui);
    bool is_first_notch = state->wheeled == 0;
    if (is_first_notch) {
        PartHit hit = parts_pick(parts, ui_ray(ui, event->position), true);
        if (!hit.piece || hit.piece->stack == NO_STACK) return false;
        state->wheeled = parts->stacks.items[hit.piece->stack].node + 1;
        state->notches = 0;
    }
    uint32_t node = state->wheeled - 1;
    PartsSettings *settings = parts_asked(ui), before = *settings;
    NodeLook look = node_look_get(&settings->node, parts_name(parts, node));
    int choices = parts_look(parts_of(ui), node).slabs + 1;
    float whole = truncf(state->notches += event->wheel);
    state->notches -= whole;
    look.pick = (look.pick + (int)fmodf(whole, (float)choices) + choices) % choices;
    node_look_set(&settings->node, &look, ui->arena);
    parts_tool_moved(ui, state, &before, (NodeIndices){&node, is_first_notch});
    return true;
}

static bool is_offered(const Ui *ui) {
    return parts_of(ui)->atlas_count > 0;
}

static bool handle(Ui *ui, void *own, const Event *event) {
    PartsState *state = own;
    if (event->kind != EVENT_WHEEL) state->wheeled = 0;
    if (!is_offered(ui)) return false;
    if (event->kind == EVENT_KEY) return handle_key(ui, state, event);
    if (!parts_of(ui)->replaces_cortex || !rect_contains(ui->stage, event->position) ||
        !parts_tool_load(ui, state))
        return false;
    if (event->kind == EVENT_WHEEL && !event->modifiers) return turn_wheel(ui, state, event);
    if (!event_clicks_in(event, ui->stage)) return false;
    click(ui, event);
    return true;
}

static Motion tick(Ui *ui, void *state, float seconds) {
    (void)state;
    Parts *parts = parts_of(ui);
    ui->must_repaint |=
        ui->scene->moves_smoothly; /* the settings already hold where they will end */
    parts_advance(parts, seconds);
    ui->scene->moves_smoothly = parts->is_moving;
    return parts->is_moving ? MOTION_SETTLING : MOTION_NONE;
}

/* ---- For scripts ---- */

static void append_matrix(TextBuilder *out, const Affine *matrix) {
    for (int at = 0; at < 12; at++) text_append(out, " %.6f", matrix->m[at / 4][at % 4]);
    text_append(out, "\n");
}

static void report(Ui *ui, void *state, TextBuilder *out) {
    const Parts *parts = parts_of(ui);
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

static const char *hint(const Ui *ui) {
    return parts_of(ui)->replaces_cortex ? LOOK_HINT " Click a part to select it." : NULL;
}

static const KeyHelp keys[] = {{"E", "Explode the selected parts, or the brain"},
                               {"Click a part", "Select it; again, its lobe; with Shift, several"},
                               {"Delete; U", "Hide the selected parts; leave them in place"},
                               {"Wheel on slabs", "Pick a slab; with Shift, zoom"},
                               {"Ctrl+Z, selected", "Undo the moves of those parts alone"},
                               {0}};

const Tool parts_tool = {"parts",
                         sizeof(PartsState),
                         PRECEDENCE_HANDLES,
                         .handle = handle,
                         .tick = tick,
                         .after_undo = forget_moves,
                         .overlay = parts_tool_overlay,
                         .section = "Exploded view",
                         .is_offered = is_offered,
                         .panel = parts_tool_panel,
                         .hint = hint,
                         .report = report,
                         .keys = keys};

#include "view/scene/parts/parts_edit.h"

#include <strings.h>

NodeIndices parts_targets(Arena *arena, const Scene *scene) {
    NodeIndices targets = {0};
    const TextList *names = &scene->settings.select.names;
    for (size_t n = 0; n < names->count; n++) {
        uint32_t node;
        if (hierarchy_find(&scene->parts->hierarchy, names->items[n], &node))
            list_push(arena, &targets, node);
    }
    if (targets.count == 0) list_push(arena, &targets, 0);
    return targets;
}

void parts_select(Scene *scene, uint32_t node, bool adds) {
    NodeNames *selected = &scene->settings.select;
    const char *name = parts_name(scene->parts, node);
    if (!adds) *selected = (NodeNames){0};
    node_names_set(selected, name, !node_names_have(selected, name), scene->arena);
}

void parts_select_around(Scene *scene, uint32_t leaf) {
    SCRATCH(scratch);
    const Hierarchy *hierarchy = &scene->parts->hierarchy;
    NodeIndices targets = parts_targets(&scratch, scene);
    uint32_t held = targets.items[0];
    bool widens =
        targets.count == 1 && held != 0 && held <= leaf && leaf < hierarchy_end(hierarchy, held);
    parts_select(scene, widens ? hierarchy->parent[held] : leaf, false);
}

/* Lists the highest nodes that are wholly hidden. What the hemisphere setting hides is not listed.
 */
void parts_set_shown(Scene *scene, uint32_t node, bool is_shown) {
    SCRATCH(scratch);
    const Parts *parts = scene->parts;
    const Hierarchy *hierarchy = &parts->hierarchy;
    NodeNames hidden = parts_hidden(&scratch, scene);
    bool *is_kept = arena_array(&scratch, bool, hierarchy->node_count);
    uint32_t end = hierarchy_end(hierarchy, node);
    for (uint32_t other = hierarchy->node_count; other-- > 0;) {
        if (hierarchy->region[other])
            is_kept[other] =
                other >= node && other < end ? is_shown : parts_is_listed(scene, &hidden, other);
        is_kept[hierarchy->parent[other]] |= is_kept[other];
    }
    Settings *settings = &scene->settings;
    settings->hide = settings->isolate = (NodeNames){0};
    for (uint32_t other = 0; other < hierarchy->node_count; other++)
        if (!is_kept[other] && (other == 0 || is_kept[hierarchy->parent[other]]))
            list_push(scene->arena, &settings->hide.names, parts_name(parts, other));
}

void parts_toggle_unexploded(Scene *scene) {
    Settings *settings = &scene->settings;
    const TextList *names = &settings->select.names;
    bool fixes = names->count && !node_names_have(&settings->unexplode, names->items[0]);
    if (names->count == 0) settings->unexplode = (NodeNames){0};
    for (size_t n = 0; n < names->count; n++)
        node_names_set(&settings->unexplode, names->items[n], fixes, scene->arena);
}

/* ---- History ---- */

static NodeRecord record_of(const Settings *settings, const char *name, bool is_root,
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

static void restore(Scene *scene, const NodeRecord *record) {
    Settings *settings = &scene->settings;
    node_look_set(&settings->node, &record->look, scene->arena);
    if (!record->is_root) return;
    settings->explode = record->explode;
    settings->explosion = record->explosion;
    settings->explode_axis = record->explode_axis;
    settings->explode_level = record->explode_level;
    settings->slabs = record->slabs;
}

void parts_remember(PartsHistory *history, Scene *scene, const Settings *before,
                    NodeIndices nodes) {
    history->last_step++;
    for (size_t n = 0; n < nodes.count; n++) {
        const char *name = parts_name(scene->parts, nodes.items[n]);
        list_push(scene->arena, &history->past,
                  record_of(before, name, nodes.items[n] == 0, history->last_step));
        size_t kept = 0;
        for (size_t at = 0; at < history->future.count; at++)
            if (strcasecmp(history->future.items[at].look.name, name) != 0)
                history->future.items[kept++] = history->future.items[at];
        history->future.count = kept;
    }
}

static bool is_concerned(const Scene *scene, const NodeRecord *record) {
    const NodeNames *selected = &scene->settings.select;
    return selected->names.count == 0 || node_names_have(selected, record->look.name);
}

/* Takes a step from one list, and leaves on the other what it replaces. */
static bool travel(Scene *scene, NodeRecords *from, NodeRecords *to) {
    unsigned step = 0;
    for (size_t at = 0; at < from->count; at++)
        if (is_concerned(scene, &from->items[at])) step = from->items[at].step;
    size_t kept = 0;
    for (size_t at = 0; at < from->count; at++) {
        NodeRecord record = from->items[at];
        if (record.step != step || !is_concerned(scene, &record)) {
            from->items[kept++] = record;
            continue;
        }
        list_push(scene->arena, to,
                  record_of(&scene->settings, record.look.name, record.is_root, step));
        restore(scene, &record);
    }
    from->count = kept;
    return step != 0;
}

bool parts_undo(PartsHistory *history, Scene *scene) {
    return travel(scene, &history->past, &history->future);
}

bool parts_redo(PartsHistory *history, Scene *scene) {
    return travel(scene, &history->future, &history->past);
}

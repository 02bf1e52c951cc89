/* The changes that a user makes to an exploded view, as changes to the settings. They need the
 * atlas loaded, and act on the selected nodes, or on the whole brain if none is. */
#pragma once

#include "view/scene/parts/parts.h"

typedef LIST(uint32_t) NodeIndices;

NodeIndices parts_targets(Arena *arena, const Scene *scene);

/* Selects the leaf; or if it lies in the one selected node, the node above that. */
void parts_select_around(Scene *scene, uint32_t leaf);

/* `adds` toggles the node and leaves the others as they are. */
void parts_select(Scene *scene, uint32_t node, bool adds);

void parts_set_shown(Scene *scene, uint32_t node, bool is_shown);
void parts_toggle_unexploded(Scene *scene);

/* A node's transform, as the settings hold it. Those for the whole brain count as the root's. */
typedef struct {
    unsigned step; /* changes that were made together are undone together */
    NodeLook look;
    bool is_root;
    float explode;
    int explosion, explode_axis, explode_level, slabs;
} NodeRecord;

typedef LIST(NodeRecord) NodeRecords;

/* Starts zeroed. */
typedef struct {
    NodeRecords past, future;
    unsigned last_step;
} PartsHistory;

/* Keeps the nodes' transforms in `before`, as one step, and forgets what they could redo. */
void parts_remember(PartsHistory *history, Scene *scene, const Settings *before, NodeIndices nodes);

/* The latest step of the selected nodes, or of any if none is. False if there is none. */
bool parts_undo(PartsHistory *history, Scene *scene);
bool parts_redo(PartsHistory *history, Scene *scene);

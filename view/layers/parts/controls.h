/* What the exploded view's controls share. They need the atlas loaded, and act on the selected
 * nodes, or on the whole brain if none is. */
#pragma once

#include "view/layers/controls.h"
#include "view/layers/parts/parts.h"

static inline Parts *parts_of(const Ui *ui) {
    return scene_layer(ui->scene, &parts_layer);
}

static inline PartsSettings *parts_asked(const Ui *ui) {
    return ui_layer_settings(ui, &parts_layer);
}

typedef LIST(uint32_t) NodeIndices;

NodeIndices parts_targets(Arena *arena, const Parts *parts);

/* `adds` toggles the node and leaves the others as they are. */
void parts_select(Ui *ui, uint32_t node, bool adds);

void parts_set_shown(Ui *ui, uint32_t node, bool is_shown);
void parts_toggle_unexploded(Ui *ui);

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

/* What belongs to one atlas. */
typedef struct {
    int atlas;
    bool *is_open; /* each node's branch of the tree; NULL until an atlas is loaded */
    PartsHistory history;
    const float *peaks; /* of each node; NULL until they are needed */
    int peaks_map;
} AtlasState;

typedef struct {
    AtlasState atlas;
    bool is_in_step;   /* a slider that has been remembered is still held */
    uint32_t revealed; /* the selected node that the tree last opened to */
    uint32_t wheeled;  /* one more than the node whose slabs the wheel is going through, or 0 */
    float notches;     /* what a smooth wheel has turned towards the next slab */
} PartsState;

/* Loads the chosen atlas; false, with a complaint, if it cannot. */
bool parts_tool_load(Ui *ui, PartsState *state);

/* Call it after changing the nodes' transforms: the change is shown smoothly, and can be undone. */
void parts_tool_moved(Ui *ui, PartsState *state, const PartsSettings *before, NodeIndices nodes);

void parts_tool_undo(Ui *ui, PartsState *state, bool is_redo);
void parts_tool_hide_selected(Ui *ui);

/* A node's peak in the selected map; NaN if it has none. */
float parts_tool_peak(Ui *ui, PartsState *state, uint32_t node);

/* "Left precentral, peak T = 5.2". */
const char *parts_tool_describe(Ui *ui, PartsState *state, Arena *arena, uint32_t node);

void parts_tool_panel(Ui *ui, void *own, Panel *panel);
void parts_tool_overlay(Ui *ui, void *state, Canvas *canvas);

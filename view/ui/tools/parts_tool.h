/* What the files of the exploded view's tool share. */
#pragma once

#include "view/scene/parts/parts_edit.h"
#include "view/ui/tool.h"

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
void parts_tool_moved(Ui *ui, PartsState *state, const Settings *before, NodeIndices nodes);

void parts_tool_undo(Ui *ui, PartsState *state, bool is_redo);
void parts_tool_hide_selected(Ui *ui);

/* A node's peak in the first map that is shown; NaN if it has none. */
float parts_tool_peak(Ui *ui, PartsState *state, uint32_t node);

/* "Left precentral, peak T = 5.2". */
const char *parts_tool_describe(Ui *ui, PartsState *state, Arena *arena, uint32_t node);

void parts_tool_panel(Ui *ui, void *own, Panel *panel);
void parts_tool_overlay(Ui *ui, void *state, Canvas *canvas);

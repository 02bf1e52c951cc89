#include "view/ui/tool.h"

#include <assert.h>

const Tool *const tools[] = {
    &glide_tool, &gesture_tool, &label_tool,  &slice_tool,   &measure_tool, &cut_tool,
    &fiber_tool, &parts_tool,   &area_tool,   &series_tool,  &volume_tool,  &context_tool,
    &ink_tool,   &figure_tool,  &cortex_tool, &picture_tool, &legend_tool,  &camera_tool,
};
const size_t tool_count = sizeof tools / sizeof(const Tool *);

const Tool *const tool_sections[] = {
    &area_tool,   &volume_tool,  &series_tool,  &slice_tool,  &camera_tool, &cut_tool,
    &cortex_tool, &label_tool,   &measure_tool, &parts_tool,  &fiber_tool,  &context_tool,
    &ink_tool,    &gesture_tool, &picture_tool, &figure_tool,
};
const size_t tool_section_count = sizeof tool_sections / sizeof(const Tool *);

static size_t index_of(const Tool *tool) {
    size_t index = 0;
    while (index + 1 < tool_count && tools[index] != tool) index++;
    assert(tools[index] == tool);
    return index;
}

void tools_open(Ui *ui) {
    ui->tool_states = arena_array(ui->arena, void *, tool_count);
    for (size_t i = 0; i < tool_count; i++)
        ui->tool_states[i] = arena_alloc(ui->arena, 1, tools[i]->state_size);
}

void *tool_state(const Ui *ui, const Tool *tool) {
    return ui->tool_states[index_of(tool)];
}

void tools_handle_after(Ui *ui, const Tool *last, const Event *event) {
    for (size_t i = last ? index_of(last) + 1 : 0; i < tool_count; i++)
        if (tools[i]->handle && tools[i]->handle(ui, ui->tool_states[i], event)) return;
}

void tools_handle(Ui *ui, const Event *event) {
    tools_handle_after(ui, NULL, event);
}

Motion tools_tick(Ui *ui, float seconds) {
    Motion motion = MOTION_NONE;
    for (size_t i = 0; i < tool_count; i++) {
        Motion own = tools[i]->tick ? tools[i]->tick(ui, ui->tool_states[i], seconds) : MOTION_NONE;
        if (own != MOTION_NONE && motion != MOTION_SETTLING) motion = own;
    }
    return motion;
}

void tools_arrange(Ui *ui) {
    for (size_t i = 0; i < tool_count; i++)
        if (tools[i]->arrange) tools[i]->arrange(ui, ui->tool_states[i]);
}

void tools_draw_under(Ui *ui, const Tool *top, Canvas *canvas) {
    for (size_t i = tool_count; i-- > 0 && tools[i] != top;) {
        if (!tools[i]->overlay) continue;
        size_t before = canvas->marks.count;
        canvas_clip(canvas, ui->picture);
        tools[i]->overlay(ui, ui->tool_states[i], canvas);
        if (canvas->marks.count == before + 1) canvas->marks.count = before;
    }
}

void tools_draw(Ui *ui, Canvas *canvas) {
    tools_draw_under(ui, NULL, canvas);
}

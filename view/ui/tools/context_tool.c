/* The panel's list of context objects, and the scalp. */
#include "view/scene/context.h"
#include "view/ui/tool.h"

static bool has_context(const Ui *ui) {
    return ui->scene->context->count > 0 || context_has_head(ui->scene->bundle);
}

static void show_object(Ui *ui, Panel *panel, int number) {
    const Context *context = ui->scene->context;
    const ContextObject *object = &context->objects[number];
    ContextChoice *choice = &ui->scene->settings.context;
    bool is_ticked = context_choice_has(choice, number);
    PanelRow row = {object->title, text_format(panel->arena, "%d", number), ui_rgba(object->color),
                    .is_ticked = &is_ticked};
    panel->help = "Show or hide the object (--context)";
    if (panel_row(panel, row) != WIDGET_UNTOUCHED)
        *choice = context_choice_toggled(ui->arena, choice, number, context->count);
}

static void show_panel(Ui *ui, void *state, Panel *panel) {
    (void)state;
    const Scene *scene = ui->scene;
    for (int number = 0; number < scene->context->count; number++) show_object(ui, panel, number);
    if (scene->context->count) panel_setting(ui, panel, "context_opacity");
    if (context_has_head(scene->bundle)) panel_setting(ui, panel, "head");
    if (scene->settings.head) panel_setting(ui, panel, "head_opacity");
}

const Tool context_tool = {"context", .section = "Context", .is_offered = has_context,
                           .panel = show_panel};

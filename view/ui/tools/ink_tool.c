/* The pen-and-ink style, the anaglyph and the context objects. */
#include "view/scene/context.h"
#include "view/ui/tool.h"

/* The cortex's opacity means another thing in ink, so it is chosen afresh. */
static void toggle_ink(Ui *ui) {
    Settings *settings = &ui->scene->settings;
    settings->style = settings->style == STYLE_INK ? STYLE_AUTO : STYLE_INK;
    settings->cortex_opacity = NAN;
}

static bool handle(Ui *ui, void *state, const Event *event) {
    (void)state;
    if (event->kind != EVENT_KEY || event->modifiers) return false;
    if (event->key == 'k') toggle_ink(ui);
    if (event->key == 'a') ui->scene->settings.anaglyph = !ui->scene->settings.anaglyph;
    return event->key == 'k' || event->key == 'a';
}

static void show_ink(Ui *ui, void *state, Panel *panel) {
    (void)state;
    bool is_ink = ui->scene->settings.style == STYLE_INK;
    panel->help = "Draw in black lines and dots on white (key K; --style ink)";
    if (panel_switch(panel, "Pen and ink", &is_ink)) toggle_ink(ui);
    if (is_ink) panel_settings(ui, panel, "Ink");
}

static const KeyHelp keys[] = {
    {"K", "Pen and ink"},
    {"A", "Red-cyan stereo"},
    {0},
};

const Tool ink_tool = {"ink", .handle = handle, .section = "Ink", .panel = show_ink, .keys = keys};

static bool has_context(const Ui *ui) {
    return ui->scene->context->count > 0 || context_has_head(ui->scene->bundle);
}

static void show_object(Ui *ui, Panel *panel, int number) {
    const Context *context = ui->scene->context;
    const ContextObject *object = &context->objects[number];
    ContextChoice *choice = &ui->scene->settings.context;
    bool is_ticked = context_choice_has(choice, number);
    PanelRow row = {object->title, text_format(panel->canvas.arena, "%d", number),
                    ui_rgba(object->color), .is_ticked = &is_ticked};
    panel->help = "Show or hide the object (--context)";
    if (panel_row(panel, row) != ROW_UNTOUCHED)
        *choice = context_choice_toggled(ui->arena, choice, number, context->count);
}

static void show_context(Ui *ui, void *state, Panel *panel) {
    (void)state;
    const Scene *scene = ui->scene;
    for (int number = 0; number < scene->context->count; number++) show_object(ui, panel, number);
    if (scene->context->count) panel_setting(ui, panel, "context_opacity");
    if (context_has_head(scene->bundle)) panel_setting(ui, panel, "head");
    if (scene->settings.head) panel_setting(ui, panel, "head_opacity");
}

const Tool context_tool = {"context", .section = "Context", .is_offered = has_context,
                           .panel = show_context};

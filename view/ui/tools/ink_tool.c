/* The pen-and-ink style. */
#include "view/ui/tool.h"

/* The cortex's opacity means another thing in ink, so it is chosen afresh. */
static void toggle_ink(Ui *ui) {
    Settings *settings = &ui->scene->settings;
    settings->style = settings->style == STYLE_INK ? STYLE_AUTO : STYLE_INK;
    settings->cortex_opacity = NAN;
}

static bool handle(Ui *ui, void *state, const Event *event) {
    (void)state;
    if (!event_is_key(event, 'k')) return false;
    toggle_ink(ui);
    return true;
}

static void show_panel(Ui *ui, void *state, Panel *panel) {
    (void)state;
    bool is_ink = ui->scene->settings.style == STYLE_INK;
    panel->help = "Draw in black lines and dots on white (key K; --style ink)";
    if (panel_switch(panel, "Pen and ink", &is_ink)) toggle_ink(ui);
    if (is_ink) panel_settings(ui, panel, "Ink");
}

static const KeyHelp keys[] = {{"K", "Pen and ink"}, {0}};

const Tool ink_tool = {"ink", .handle = handle, .section = "Ink", .panel = show_panel,
                       .keys = keys};

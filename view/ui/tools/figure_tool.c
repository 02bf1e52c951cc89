/* Saving pictures and scenes from the window. No file is ever overwritten. */
#include <string.h>

#include "common/file.h"
#include "view/scene/scene_file.h"
#include "view/ui/figure.h"
#include "view/ui/tool.h"

static const int widths[] = {2000, 4000, 8000};
enum { PRINT_DPI = 300 };

typedef struct {
    int width_index;
    bool is_transparent, is_one_bit;
} FigureState;

static Figure figure_of(const Ui *ui, const FigureState *state, int width) {
    Figure figure = figure_like_window(ui, width);
    figure.dpi = PRINT_DPI;
    figure.is_one_bit = state->is_one_bit && ui->scene->settings.style == STYLE_INK;
    return figure;
}

static void save(Ui *ui, const FigureState *state, Figure figure, const char *name) {
    int *background = &ui->scene->settings.background, before = *background;
    if (state->is_transparent) *background = BACKGROUND_TRANSPARENT;
    Error error;
    if (figure_save(ui, figure, &error))
        ui_say(ui, "Saved %s, %d × %d", name, figure.width, figure.height);
    else
        ui_complain(ui, &error);
    *background = before;
}

static void save_picture(Ui *ui, const FigureState *state, bool is_sheet) {
    SCRATCH(scratch);
    Figure figure = figure_of(ui, state, widths[state->width_index]);
    figure.is_sheet = is_sheet;
    if (is_sheet) figure.height = figure.width * 2 / 3;
    figure.path = ui_unused_name(ui, &scratch, is_sheet ? "-views.png" : ".png");
    save(ui, state, figure, figure.path);
}

static void save_turntable(Ui *ui, const FigureState *state) {
    SCRATCH(scratch);
    Error error;
    const char *folder = ui_unused_name(ui, &scratch, "-turntable");
    Figure figure = figure_of(ui, state, FIGURE_FILM_WIDTH);
    figure.is_turntable = true;
    figure.path = path_join(&scratch, folder, "frame.png");
    if (folder_create(folder, &error))
        save(ui, state, figure, folder);
    else
        ui_complain(ui, &error);
}

static void save_scene(Ui *ui) {
    SCRATCH(scratch);
    Error error;
    const char *path = ui_unused_name(ui, &scratch, ".scene");
    const char *text = scene_file_text(&scratch, &ui->scene->settings);
    if (file_write(path, text, strlen(text), &error))
        ui_say(ui, "Saved %s", path);
    else
        ui_complain(ui, &error);
}

static bool handle(Ui *ui, void *state, const Event *event) {
    if (event_is_key(event, 'p'))
        save_picture(ui, state, false);
    else if (event_is_shortcut(event, 's'))
        save_scene(ui);
    else
        return false;
    return true;
}

static void show_panel(Ui *ui, void *opaque, Panel *panel) {
    FigureState *state = opaque;
    TextList choices = {0};
    for (size_t i = 0; i < COUNT_OF(widths); i++)
        list_push(panel->arena, &choices, text_format(panel->arena, "%d", widths[i]));
    panel->help = "In pixels; lines and text keep their proportions (--size)";
    panel_choice_among(panel, "Width", choices, &state->width_index);
    panel->help = "No background, and dark text, for a white page (--background transparent)";
    panel_switch(panel, "Transparent", &state->is_transparent);
    panel->help = "Pure black and white, for line art (--one-bit)";
    if (ui->scene->settings.style == STYLE_INK) panel_switch(panel, "One bit", &state->is_one_bit);
    panel->help = "Into the working folder, named after the bundle (P; Ctrl+S)";
    switch (panel_buttons(panel, "Save picture|Save scene|Save six views|Save turntable")) {
    case 0: save_picture(ui, state, false); break;
    case 1: save_scene(ui); break;
    case 2: save_picture(ui, state, true); break;
    case 3: save_turntable(ui, state); break;
    default: break;
    }
}

static const KeyHelp keys[] = {{"P", "Save a picture"}, {"Ctrl+S", "Save the scene"}, {0}};

const Tool figure_tool = {
    "figure",    sizeof(FigureState), .handle = handle, .section = "Figure", .panel = show_panel,
    .keys = keys};

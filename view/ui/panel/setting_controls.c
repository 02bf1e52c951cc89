/* The panel's control for each row of the settings table. */
#include <assert.h>
#include <ctype.h>
#include <string.h>

#include "view/ui/tool.h"

static char *label_of(Arena *arena, const Option *option) {
    char *label = text_format(arena, "%s", option_name(arena, option));
    for (char *letter = label; *letter; letter++)
        if (*letter == '-') *letter = ' ';
    label[0] = (char)toupper((unsigned char)label[0]);
    return label;
}

/* "auto" has given way to a value by the time that the panel shows, so it is no choice there. */
static bool edit_choice(Panel *panel, const char *label, const Option *option, int *index) {
    TextList choices = text_split(panel->arena, option->syntax, "|");
    bool ends_with_auto = text_equal(choices.items[choices.count - 1], "auto");
    if (ends_with_auto && *index + 1 != (int)choices.count) choices.count--;
    return panel_choice_among(panel, label, choices, index);
}

static bool edit_as_text(Ui *ui, Panel *panel, const char *label, const Option *option,
                         const void *value) {
    TextBuilder printed = {.arena = panel->arena};
    const Vec3 *point = option->type == &option_point ? value : NULL;
    if (point && vec3_is_finite(*point))
        text_append(&printed, "%.1f, %.1f, %.1f", point->x, point->y, point->z);
    else if (option->type->print)
        option->type->print(option, value, &printed);
    char text[512];
    snprintf(text, sizeof text, "%s", printed.text ? printed.text : "");
    if (!panel_text_field(panel, label, text, sizeof text)) return false;
    ui_set(ui, option->name, text_trim(text));
    return true;
}

static bool edit(Ui *ui, Panel *panel, const Option *option) {
    const char *label = label_of(panel->arena, option);
    void *value = (char *)&ui->scene->settings + option->offset;
    const OptionType *type = option->type;
    if (type == &option_switch || type == &option_flag) return panel_switch(panel, label, value);
    if (type == &option_choice) return edit_choice(panel, label, option, value);
    if (type == &option_color) return panel_color(panel, label, value);
    if (option->low >= option->high) return edit_as_text(ui, panel, label, option, value);
    if (type == &option_integer)
        return panel_integer(panel, label, value, option->low, option->high);
    if (type == &option_number || type == &option_auto)
        return panel_slider(panel, label, value, option->low, option->high);
    return edit_as_text(ui, panel, label, option, value);
}

bool panel_setting(Ui *ui, Panel *panel, const char *name) {
    const Option *option = options_find(settings_table, name);
    assert(option);
    Arena *arena = panel->arena;
    panel->help = text_format(arena, "%s (--%s)", option->help, option_name(arena, option));
    bool is_changed = edit(ui, panel, option);
    panel->help = NULL;
    return is_changed;
}

void panel_other_settings(Ui *ui, Panel *panel, const char *group, const char *left_out) {
    for (size_t i = 0; i < settings_table.count; i++) {
        const Option *option = &settings_table.rows[i];
        if (!option->no_widget && text_equal(option->group, group) &&
            option_choice_index(left_out, option->name) < 0)
            panel_setting(ui, panel, option->name);
    }
}

void panel_settings(Ui *ui, Panel *panel, const char *group) {
    panel_other_settings(ui, panel, group, "");
}

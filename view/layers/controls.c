#include "view/layers/controls.h"

#include <assert.h>
#include <ctype.h>

/* ---- Settings ---- */

static char *label_of(Arena *arena, const Option *option) {
    char *label = text_format(arena, "%s", option_name(arena, option));
    for (char *letter = label; *letter; letter++)
        if (*letter == '-') *letter = ' ';
    label[0] = (char)toupper((unsigned char)label[0]);
    return label;
}

/* The panel shows what "auto" has led to, so that is no choice there. */
static bool edit_choice(Panel *panel, const char *label, const Option *option, const int *decided,
                        int *asked) {
    int index = *decided;
    TextList choices = text_split(panel->arena, option->syntax, "|");
    bool ends_with_auto = text_equal(choices.items[choices.count - 1], "auto");
    if (ends_with_auto && index + 1 != (int)choices.count) choices.count--;
    if (!panel_choice_among(panel, label, choices, &index)) return false;
    *asked = index;
    return true;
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
    void *value = (char *)ui->settings + option->offset;
    const void *decided = (const char *)&ui->scene->plan.settings + option->offset;
    const OptionType *type = option->type;
    if (type == &option_switch || type == &option_flag) return panel_switch(panel, label, value);
    if (type == &option_choice) return edit_choice(panel, label, option, decided, value);
    if (type == &option_color) return panel_color(panel, label, value);
    if (option->low >= option->high) return edit_as_text(ui, panel, label, option, value);
    if (type == &option_integer)
        return panel_integer(panel, label, value, option->low, option->high);
    if (type != &option_number && type != &option_auto)
        return edit_as_text(ui, panel, label, option, value);
    float number = *(const float *)decided;
    if (!panel_slider(panel, label, &number, option->low, option->high)) return false;
    *(float *)value = number;
    return true;
}

bool panel_setting(Ui *ui, Panel *panel, const char *name) {
    const Option *option = options_find(ui->options, name);
    assert(option);
    Arena *arena = panel->arena;
    panel->help = text_format(arena, "%s (--%s)", option->help, option_name(arena, option));
    bool is_changed = edit(ui, panel, option);
    panel->help = NULL;
    return is_changed;
}

void panel_other_settings(Ui *ui, Panel *panel, const char *group, const char *left_out) {
    for (size_t i = 0; i < ui->options.count; i++) {
        const Option *option = &ui->options.rows[i];
        if (!option->no_widget && text_equal(option->group, group) &&
            option_choice_index(left_out, option->name) < 0)
            panel_setting(ui, panel, option->name);
    }
}

void panel_settings(Ui *ui, Panel *panel, const char *group) {
    panel_other_settings(ui, panel, group, "");
}

/* ---- Words ---- */

const char *readout_point(Arena *arena, Vec3 point, int decimals) {
    TextBuilder text = {.arena = arena};
    for (int axis = 0; axis < 3; axis++) {
        bool is_negative = roundf(point.raw[axis] * powf(10, decimals)) < 0;
        text_append(&text, "%s%s%.*f", axis ? ", " : "", is_negative ? "−" : "", decimals,
                    fabsf(point.raw[axis]));
    }
    return text.text;
}

const char *readout_number(Arena *arena, float value) {
    float size = fabsf(value);
    const char *sign = value < 0 ? "−" : "";
    if (isinf(size)) return text_format(arena, "%s∞", sign);
    if (size < 0.1f || size >= 1e6f) return text_format(arena, "%s%.3g", sign, size);
    return text_format(arena, "%s%.*f", sign, size < 10 ? 2 : size < 100 ? 1 : 0, size);
}

const char *readout_statistic(Arena *arena, const char *statistic, float value) {
    return text_format(arena, "%s%s%s", statistic, *statistic ? " = " : "",
                       readout_number(arena, value));
}

const char *readout_region(Arena *arena, const Ui *ui, size_t region) {
    return region ? regions_full_title(arena, &ui->scene->subject->regions, region) : "Unlabelled";
}

void readout_place(Ui *ui, Panel *panel, Vec3 world) {
    Vec3 mni = subject_to_mni(ui->scene->subject, world);
    if (vec3_is_finite(mni)) panel_readout(panel, "MNI", "%s", readout_point(panel->arena, mni, 1));
    panel_readout(panel, "Scanner", "%s", readout_point(panel->arena, world, 1));
}

void readout_report_point(TextBuilder *out, const char *name, Vec3 point) {
    if (vec3_is_finite(point))
        text_append(out, "%s %.4f %.4f %.4f\n", name, point.x, point.y, point.z);
}

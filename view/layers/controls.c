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

static bool edit_as_text(Ui *ui, Panel *panel, const char *label, const Option *option) {
    char text[512];
    snprintf(text, sizeof text, "%s", option_value_text(panel->arena, option, ui->settings));
    if (!panel_text_field(panel, label, text, sizeof text)) return false;
    ui_set(ui, option->name, text_trim(text));
    return true;
}

/* The field names its space, and bare numbers are in that. */
static bool edit_place(Ui *ui, Panel *panel, const char *label, const Option *option, Vec3 world) {
    const MniSpace *mni = &ui->scene->subject->mni;
    int space = ui->types_scanner_places || !mni->is_known;
    Vec3 shown = space ? world : mni_of_world(mni, world);
    const char *name = space ? "Scanner" : "MNI";
    char text[128] = "none";
    if (vec3_is_finite(world))
        snprintf(text, sizeof text, "%.1f, %.1f, %.1f", shown.x, shown.y, shown.z);
    bool is_changed = panel_text_field(panel, label, text, sizeof text);
    const char *typed = text_trim(text);
    if (is_changed)
        ui_set(ui, option->name,
               !*typed                          ? "none"
               : isalpha((unsigned char)*typed) ? typed
                                                : text_format(panel->arena, "%s:%s", name, typed));
    if (!mni->is_known)
        panel_readout(panel, "in the space", "%s", name);
    else if (panel_choice(panel, "in the space", "MNI|Scanner", &space))
        ui->types_scanner_places = space;
    return is_changed;
}

static bool edit(Ui *ui, Panel *panel, const Option *option) {
    const char *label = label_of(panel->arena, option);
    void *value = (char *)ui->settings + option->offset;
    const void *decided = (const char *)&ui->scene->plan.settings + option->offset;
    const OptionType *type = option->type;
    if (type == &option_switch || type == &option_flag) return panel_switch(panel, label, value);
    if (type == &option_choice) return edit_choice(panel, label, option, decided, value);
    if (type == &option_point) return edit_place(ui, panel, label, option, *(const Vec3 *)value);
    if (type == &option_color) return panel_color(panel, label, value);
    if (option->low >= option->high) return edit_as_text(ui, panel, label, option);
    if (type == &option_integer)
        return panel_integer(panel, label, value, option->low, option->high);
    if (type != &option_number && type != &option_auto)
        return edit_as_text(ui, panel, label, option);
    float number = value == &ui->settings->zoom ? ui->camera.zoom : *(const float *)decided;
    SliderRange range = {option->low, option->high, .takes_auto = type == &option_auto};
    if (!panel_widget(panel, WIDGET_SLIDER, label, .number = &number, .range = range)) return false;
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

/* ---- Maps ---- */

const char *readout_title(Ui *ui, const char *group, size_t number) {
    const char *title = "";
    Bundle *bundle = ui->scene->bundle;
    ui_try(ui, bundle_get_text(bundle, &title, &ui->error, "/%s/%zu/title", group, number));
    return title;
}

Rgba readout_swatch(const ShownVolume *volume) {
    return volume ? rgba_of_shares(ramp_at(&volume->look.colors, 0.25f)) : (Rgba){0};
}

bool panel_map_row(Ui *ui, Panel *panel, int map, bool is_selected) {
    const Content *content = ui->scene->content;
    MapChoice shown = ui->scene->plan.settings.map;
    bool was_shown = map_choice_has(&shown, map), is_ticked = was_shown;
    const char *heading = "";
    ui_try(ui,
           maps_get_heading(panel->arena, ui->scene->bundle, (size_t)map, &heading, &ui->error));
    WidgetAction action =
        panel_row(panel, (PanelRow){heading, text_format(panel->arena, "%d", map),
                                    readout_swatch(content_find(content, map)),
                                    .is_selected = is_selected, .is_ticked = &is_ticked});
    if (action == WIDGET_UNTOUCHED) return false;
    bool is_shown = is_ticked || action == WIDGET_USED;
    if (action == WIDGET_USED && !was_shown) shown = (MapChoice){0};
    if (!map_choice_set(&shown, map, is_shown)) {
        ui_say(ui, "At most %d maps are shown at once", MOST_SHOWN_MAPS);
        return false;
    }
    if (is_shown != was_shown) ui->settings->map = shown;

    /* The selected area is one of the selected map's. */
    if (is_shown != (map == content->selected_map))
        ui->settings->area = (AreaChoice){0, is_shown ? map : -1};
    return is_shown;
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
    if (size > 0.99f && size < 1) /* as in a map of 1-p */
        return text_format(arena, "%s%.*f", sign, (int)ceilf(-log10f(1 - size) - 0.01f), size);
    if (size < 0.1f || size >= 1e6f) return text_format(arena, "%s%.3g", sign, size);
    return text_format(arena, "%s%.*f", sign, size < 10 ? 2 : size < 100 ? 1 : 0, size);
}

const char *readout_statistic(Arena *arena, const char *statistic, float value) {
    if (text_starts_with(statistic, "mm")) /* the unit of a measure */
        return text_format(arena, "%s %s", readout_number(arena, value), statistic);
    return text_format(arena, "%s%s%s", statistic, *statistic ? " = " : "",
                       readout_number(arena, value));
}

static const char *bounds_text(Arena *arena, const MapInfo *info, bool rises, bool falls) {
    const char *above = readout_number(arena, info->threshold),
               *below = readout_number(arena, -info->negative_threshold);
    if (!*info->statistic || info->kind == MAP_MASK || !(rises || falls)) return info->statistic;
    if (rises && falls && info->threshold == info->negative_threshold)
        return text_format(arena, "|%s| ≥ %s", info->statistic, above);
    if (rises && falls) return text_format(arena, "%s ≥ %s or ≤ %s", info->statistic, above, below);
    return text_format(arena, "%s %s %s", info->statistic, rises ? "≥" : "≤",
                       rises ? above : below);
}

/* That of the weakest value that is drawn, rounded up to two digits so that it claims no more. */
static const char *p_of_plain_number(Arena *arena, const MapRule *rule, bool rises, bool falls) {
    float least = min_float(rises ? rule->info.threshold : INFINITY,
                            falls ? rule->info.negative_threshold : INFINITY);
    double p = fmax(distribution_tail(&rule->tests.model.distribution, least), 1e-99),
           unit = pow(10, floor(log10(p)) - 1);
    return text_format(arena, "p < %.2g", ceil(p / unit) * unit);
}

/* The first release gave negative values the positive threshold. That suits a p, but a false
 * discovery rate was then not tested on them. */
static const char *rule_text(Arena *arena, const ShownVolume *map) {
    const MapRule *rule = &map->rule;
    MapInfo info = rule->info;
    if (!map->scale.has_threshold)
        return text_format(arena, "%s%s%s", info.statistic, *info.statistic ? ", " : "",
                           info.threshold_rule);
    bool rises = map->scale.rising.is_shown, falls = map->scale.falling.is_shown;
    if (!*info.threshold_rule && rule->tests.model.is_whole &&
        rule->tests.model.distribution.family != DISTRIBUTION_NONE && (rises || falls)) {
        info.threshold_rule = p_of_plain_number(arena, rule, rises, falls);
        info.basis = BASIS_TAIL_P;
    }
    if (info.basis == BASIS_TAIL_P) {
        info.threshold_rule = text_format(arena, "uncorrected %s", info.threshold_rule);
        info.is_per_tail = true;
    }
    if (info.basis == BASIS_POSITIVE_FDR && falls)
        info.threshold_rule =
            text_format(arena, "%s for positive values only", info.threshold_rule);
    if (rule->has_tests && rule->lag)
        info.extent_rule = text_format(arena, "no extent %s", rule->lag);
    else if (rule->has_tests && rule->tests.model.is_whole && *info.statistic &&
             !*info.extent_rule && info.site_kind != SITES_REGIONS)
        info.extent_rule = "any extent";
    const char *bounds = bounds_text(arena, &info, rises, falls),
               *tests = map_info_rule(arena, &info, rises && falls);
    return text_format(arena, "%s%s%s", bounds, *bounds && *tests ? ", " : "", tests);
}

/* A hemisphere without values must not pass for one without an effect. */
const char *readout_rule(Arena *arena, const ShownVolume *map) {
    const char *rule = rule_text(arena, map);
    Side side = shown_sites_only_side(&map->sites);
    if (side == SIDE_COUNT) return rule;
    return text_format(arena, "%s%s%s hemisphere only", rule, *rule ? ", " : "",
                       side == SIDE_LEFT ? "left" : "right");
}

const char *readout_region(Arena *arena, const Ui *ui, size_t region) {
    return region ? regions_full_title(arena, &ui->scene->subject->regions, region) : "Unlabelled";
}

void readout_place(Ui *ui, Panel *panel, Vec3 world) {
    Vec3 mni = subject_to_mni(ui->scene->subject, world);
    if (vec3_is_finite(mni)) panel_readout(panel, "MNI", "%s", readout_point(panel->arena, mni, 1));
    if (!ui->scene->subject->is_template)
        panel_readout(panel, "Scanner", "%s", readout_point(panel->arena, world, 1));
}

void readout_report_point(TextBuilder *out, const char *name, Vec3 point) {
    if (vec3_is_finite(point))
        text_append(out, "%s %.4f %.4f %.4f\n", name, point.x, point.y, point.z);
}

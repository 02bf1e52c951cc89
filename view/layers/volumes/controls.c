/* The anatomy, the maps and the series: which are shown, and how each looks. */
#include "view/layers/controls.h"
#include "view/layers/volumes/volumes.h"

typedef struct {
    int edited; /* the volume whose look the panel shows; any map stands for the selected one */
    bool shows_more, shows_regions;
} VolumeState;

/* ---- Which are shown ---- */

static const ShownVolume *shown_volume(const Scene *scene, int id) {
    if (id != VOLUME_ANATOMY) return content_find(scene->content, id);
    return scene->plan.shows_anatomy ? scene->content->anatomy : NULL;
}

static const ShownVolume *edited_volume(const Scene *scene, const VolumeState *state) {
    const ShownVolume *volume =
        state->edited < 0 ? shown_volume(scene, state->edited) : content_selected(scene->content);
    if (volume) return volume;
    return scene->content->count ? scene->content->maps[0] : shown_volume(scene, VOLUME_ANATOMY);
}

/* Of a series or the anatomy. A click on the name shows it too, to be edited.
 * True if it is to be shown or hidden. */
static bool volume_row(Ui *ui, VolumeState *state, Panel *panel, int id, const char *title,
                       bool *is_shown) {
    bool was_shown = *is_shown;
    const ShownVolume *volume = was_shown ? shown_volume(ui->scene, id) : NULL;
    PanelRow row = {title, .swatch = readout_swatch(volume), .is_ticked = is_shown,
                    .is_selected = volume && volume == edited_volume(ui->scene, state)};
    WidgetAction action = panel_row(panel, row);
    if (action == WIDGET_USED) *is_shown = true;
    if (action != WIDGET_UNTOUCHED && *is_shown) state->edited = id;
    return *is_shown != was_shown;
}

static void show_list(Ui *ui, VolumeState *state, Panel *panel) {
    Settings *settings = ui->settings;
    const Content *content = ui->scene->content;
    panel->help = "Click a name to switch to it and change its look; tick to add it (--map, "
                  "--series, --show-anatomy)";
    panel_begin_list(panel, "volumes",
                     content->map_count + content->series_count + content->subject.has_anatomy);
    const ShownVolume *edited = edited_volume(ui->scene, state);
    for (int map = 0; map < (int)content->map_count; map++)
        if (panel_map_row(ui, panel, map, edited && edited->id == map)) state->edited = map;
    for (size_t series = 0; series < content->series_count; series++) {
        bool is_shown = content->series == (int)series;
        if (!volume_row(ui, state, panel, VOLUME_SERIES, readout_title(ui, "series", series),
                        &is_shown))
            continue;
        settings->series = is_shown ? (int)series : SERIES_NONE;
        settings->series_frame = 0;
    }
    bool is_shown = ui->scene->plan.shows_anatomy;
    if (content->subject.has_anatomy &&
        volume_row(ui, state, panel, VOLUME_ANATOMY, "Anatomy", &is_shown))
        settings->show_anatomy = is_shown ? SWITCH_ON : SWITCH_OFF;
    panel_end(panel);
}

/* ---- One volume's look ---- */

/* A control shows the value in use, and a change makes it the volume's own. */
typedef struct {
    Ui *ui;
    Panel *panel;
    const ShownVolume *volume;
    VolumeLook look; /* as the settings have it */
    bool is_changed;
} Editor;

static void explain(Editor *editor, const char *key) {
    editor->panel->help = text_format(editor->panel->arena, "%s (--volume, %s)",
                                      options_find(volume_look_table, key)->help, key);
}

static void edit_number(Editor *editor, const char *key, const char *label, float high) {
    size_t offset = options_find(volume_look_table, key)->offset;
    float value = *(const float *)((const char *)&editor->volume->look + offset);
    explain(editor, key);
    if (!panel_slider(editor->panel, label, &value, 0, max_float(high, value))) return;
    *(float *)((char *)&editor->look + offset) = value;
    editor->is_changed = true;
}

/* The choices stand for the values from `first` on. */
static void edit_choice(Editor *editor, const char *key, const char *label, const char *choices,
                        int first) {
    size_t offset = options_find(volume_look_table, key)->offset;
    int index = *(const int *)((const char *)&editor->volume->look + offset) - first;
    explain(editor, key);
    if (!panel_choice(editor->panel, label, choices, &index)) return;
    *(int *)((char *)&editor->look + offset) = first + index;
    editor->is_changed = true;
}

/* A swatch for each named ramp. */
static void choose_ramp(Editor *editor, Ramp in_use, Ramp *ramp, const char *prefix) {
    Arena *arena = editor->panel->arena;
    TextList names = {0};
    LIST(Ramp) ramps = {0};
    int chosen = -1;
    for (int index = 0; ramp_name(index); index++) {
        list_push(arena, &names, text_format(arena, "%s%s", prefix, ramp_name(index)));
        list_push(arena, &ramps, ramp_named(ramp_name(index)));
        if (ramp_name_of(&in_use) == ramp_name(index)) chosen = index;
    }
    if (!panel_widget(editor->panel, WIDGET_CHOICE, .index = &chosen, .choices = names,
                      .swatches = ramps.items))
        return;
    *ramp = ramp_named(ramp_name(chosen));
    editor->is_changed = true;
}

static void edit_ends(Editor *editor, Ramp in_use, Ramp *ramp, const char *low_label,
                      const char *high_label) {
    Ramp ends = {{in_use.stops[0], in_use.stops[in_use.count - 1]}, 2};
    editor->panel->help = "The colours of the two bounds, with a blend between (--volume, colors)";
    bool is_low_changed = panel_color(editor->panel, low_label, &ends.stops[0]);
    if (!panel_color(editor->panel, high_label, &ends.stops[1]) && !is_low_changed) return;
    *ramp = ends;
    editor->is_changed = true;
}

static void edit_more(Editor *editor, float peak) {
    const VolumeLook *in_use = &editor->volume->look;
    VolumeLook *look = &editor->look;
    explain(editor, "oversampling");
    editor->is_changed |= panel_integer(editor->panel, "Oversampling", &look->oversampling, 1, 4);
    edit_choice(editor, "cut", "The cut", "removes it|leaves it", SWITCH_ON);
    choose_ramp(editor, in_use->colors, &look->colors, "");
    edit_ends(editor, in_use->colors, &look->colors, "Lower colour", "Upper colour");
    if (editor->volume->info.lowest >= 0 || !map_info_counts(&editor->volume->info, -1)) return;
    panel_heading(editor->panel, "Negative values");
    edit_choice(editor, "signs", "Signs", "both|positive|negative", SIGNS_BOTH);
    edit_number(editor, "negative-threshold", "From", peak);
    edit_number(editor, "negative-max", "To", 1.5f * peak);
    choose_ramp(editor, in_use->negative_colors, &look->negative_colors, "negative ");
    edit_ends(editor, in_use->negative_colors, &look->negative_colors, "Colour from", "Colour to");
}

static void choose_atlas(Editor *editor) {
    Bundle *bundle = editor->ui->scene->bundle;
    int has_labels = bundle_has(bundle, "/labels/values");
    TextList titles = {0};
    Arena *arena = editor->panel->arena;
    if (has_labels) list_push(arena, &titles, "Cortex");
    for (size_t atlas = 0; atlas < bundle_count(bundle, "/atlases"); atlas++)
        list_push(arena, &titles, readout_title(editor->ui, "atlases", atlas));
    int index = isnan(editor->look.atlas) ? 0 : (int)editor->look.atlas + has_labels;
    explain(editor, "atlas");
    if (titles.count < 2 || !panel_choice_among(editor->panel, NULL, titles, &index)) return;
    editor->look.atlas = index < has_labels ? NAN : (float)(index - has_labels);
    editor->look.regions = "";
    editor->is_changed = true;
}

static void edit_regions(Editor *editor) {
    Panel *panel = editor->panel;
    Arena *arena = panel->arena;
    choose_atlas(editor);
    edit_choice(editor, "clip", "Ticked regions", "keep|remove", CLIP_KEEP);
    RegionChoice choice;
    if (!ui_try(editor->ui, region_choice_read(arena, editor->ui->scene->bundle, &editor->look,
                                               &choice, &editor->ui->error)))
        return;
    const Regions *regions = &choice.atlas.regions;
    explain(editor, "regions");
    panel_begin_list(panel, "clipping regions", regions->count - 1);
    for (size_t row = 1; row < regions->count; row++) {
        WidgetAction action = panel_row(panel, (PanelRow){regions_full_title(arena, regions, row),
                                                          .swatch = rgba_of(regions->color[row], 1),
                                                          .is_ticked = &choice.is_chosen[row]});
        if (action == WIDGET_UNTOUCHED) continue;
        if (action == WIDGET_USED) choice.is_chosen[row] = !choice.is_chosen[row];
        editor->look.regions = region_choice_text(editor->ui->arena, &choice);
        editor->is_changed = true;
    }
    panel_end(panel);
}

/* Returns whether it is open. */
static bool show_fold(Panel *panel, const char *title, bool *is_open) {
    panel->help = NULL;
    if (panel_row(panel, (PanelRow){title, .is_open = is_open}) == WIDGET_USED)
        *is_open = !*is_open;
    return *is_open;
}

static void edit_look(Editor *editor, VolumeState *state) {
    Panel *panel = editor->panel;
    Bundle *bundle = editor->ui->scene->bundle;
    float peak = max_float(editor->volume->info.top, editor->volume->info.negative_top);
    edit_choice(editor, "mode", NULL, "Plain|Pre-integrated|Lit|Iso", MODE_PLAIN);
    if (editor->volume->look.mode == MODE_ISO) edit_number(editor, "level", "Level", peak);
    float threshold = editor->volume->rule.info.threshold;
    explain(editor, "threshold");
    if (panel_slider(panel, "Threshold", &threshold, 0, max_float(peak, threshold))) {
        editor->look.threshold = (Threshold){THRESHOLD_VALUE, threshold};
        editor->is_changed = true;
    }
    edit_number(editor, "max", "Colours end at", 1.5f * peak);
    edit_number(editor, "opacity", "Opacity", 1);
    if (show_fold(panel, "Colours and more", &state->shows_more)) edit_more(editor, peak);
    if (!bundle_has(bundle, "/labels/values") && !bundle_has(bundle, "/atlases/0")) return;
    if (show_fold(panel, "Clip by regions", &state->shows_regions)) edit_regions(editor);
}

static void show_panel(Ui *ui, void *opaque, Panel *panel) {
    VolumeState *state = opaque;
    Settings *settings = ui->settings;
    show_list(ui, state, panel);
    const ShownVolume *volume = edited_volume(ui->scene, state);
    if (volume) {
        Editor editor = {ui, panel, volume, volume_look_get(&settings->volume, volume->id)};
        edit_look(&editor, state);
        panel->help = "Back to the baked threshold and the usual look";
        bool is_reset = panel_buttons(panel, "Reset its look") == 0;
        if (is_reset) editor.look = volume_look_get(&(VolumeLookList){0}, volume->id);
        if (is_reset || editor.is_changed)
            volume_look_set(&settings->volume, &editor.look, ui->arena);
    }
    if (ui_has_cortex(ui) && ui->scene->content->count) panel_setting(ui, panel, "shine_through");
}

static bool is_offered(const Ui *ui) {
    const Content *content = ui->scene->content;
    return content->subject.has_anatomy || content->map_count || content->series_count;
}

const Tool volume_tool = {"volumes",
                          sizeof(VolumeState),
                          .shelf = SHELF_DATA,
                          .section = "Volumes",
                          .is_offered = is_offered,
                          .panel = show_panel};

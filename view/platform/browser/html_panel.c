/* The page's toolkit for the panel. It tells panel.js of each widget, and applies to it what the
 * user has done to its element. */
#include "view/platform/browser/page.h"
#include "view/platform/slider.h"

/* As in panel.js. */
typedef enum { ACTION_NONE, ACTION_USE, ACTION_TYPE, ACTION_TICK, ACTION_OPEN } Action;

static const char *name_of(WidgetKind kind) {
    switch (kind) {
    case WIDGET_TITLE: return "title";
    case WIDGET_BODY: return "body";
    case WIDGET_FOOT: return "foot";
    case WIDGET_SECTION: return "section";
    case WIDGET_LIST: return "list";
    case WIDGET_END: return "end";
    case WIDGET_GAP: return "gap";
    case WIDGET_HEADING: return "heading";
    case WIDGET_NOTE: return "note";
    case WIDGET_REFUSAL: return "refusal";
    case WIDGET_READOUT: return "readout";
    case WIDGET_SWITCH: return "switch";
    case WIDGET_SLIDER: return "slider";
    case WIDGET_COLOR: return "color";
    case WIDGET_TEXT: return "text";
    case WIDGET_CHOICE: return "choice";
    case WIDGET_BUTTONS: return "buttons";
    case WIDGET_ROW: return "row";
    }
    return "gap";
}

static const char *css_color(Arena *arena, Color color) {
    return text_format(arena, "#%02x%02x%02x", color.red, color.green, color.blue);
}

static const char *css_stops(Arena *arena, const Ramp *ramp) {
    TextList stops = {0};
    for (int i = 0; i < ramp->count; i++)
        list_push(arena, &stops, css_color(arena, ramp->stops[i]));
    return texts_join(arena, stops, ",");
}

static bool show_toggle(const char *name, bool *is_on, bool is_toggled) {
    if (!is_on) return false;
    *is_on ^= is_toggled;
    page_set_number(name, *is_on);
    return is_toggled;
}

static bool show_slider(Panel *panel, const Widget *widget, Action action) {
    Arena *arena = panel->arena;
    SliderRange range = widget->range;
    float *value = widget->number, before = *value;
    if (action == ACTION_USE) *value = slider_value_at(range, page_action_number());
    if (action == ACTION_TYPE) {
        char typed[32];
        page_action_text(typed, sizeof typed);
        panel->refusal = slider_take_text(arena, range, typed, value);
    }
    page_set_text("value", slider_text(arena, *value));
    if (range.low < range.high)
        page_set_number("share", isnan(*value) ? 0 : slider_share_of(range, *value));
    if (range.is_whole && !slider_is_by_ratio(range))
        page_set_number("steps", range.high - range.low);
    return slider_has_moved(before, *value);
}

static bool show_color(Arena *arena, Color *color, Action action) {
    if (action) {
        uint32_t rgb = (uint32_t)page_action_number();
        *color = (Color){rgb >> 16 & 255, rgb >> 8 & 255, rgb & 255};
    }
    page_set_text("value", css_color(arena, *color));
    return action;
}

static bool show_choices(Arena *arena, const Widget *widget, Action action) {
    bool is_chosen = action && page_action_number() < (double)widget->choices.count;
    if (is_chosen) *widget->index = (int)page_action_number();
    page_set_number("index", *widget->index);
    for (size_t i = 0; i < widget->choices.count; i++) {
        page_append_text("choices", widget->choices.items[i]);
        if (widget->swatches) page_append_text("ramps", css_stops(arena, &widget->swatches[i]));
    }
    return is_chosen;
}

static WidgetAction show_row(Arena *arena, PanelRow row, Action action) {
    page_set_text("detail", row.detail);
    if (row.swatch.alpha)
        page_set_text("swatch",
                      css_color(arena, (Color){row.swatch.red, row.swatch.green, row.swatch.blue}));
    page_set_number("depth", row.depth);
    page_set_number("isSelected", row.is_selected);
    page_set_number("mustShow", row.must_show);
    show_toggle("isOpen", row.is_open, action == ACTION_OPEN);
    if (show_toggle("isTicked", row.is_ticked, action == ACTION_TICK)) return WIDGET_TICKED;
    return action == ACTION_USE ? WIDGET_USED : WIDGET_UNTOUCHED;
}

static WidgetAction show(Panel *panel, const Widget *widget) {
    Action action = page_add_widget(name_of(widget->kind), widget->label);
    page_set_text("help", panel->help);
    page_set_text("text", widget->text);
    panel->is_held |= page_widget_is_held();
    switch (widget->kind) {
    case WIDGET_SLIDER: return show_slider(panel, widget, action);
    case WIDGET_COLOR: return show_color(panel->arena, widget->color, action);
    case WIDGET_TITLE:
        for (size_t i = 0; i < widget->choices.count; i++)
            if (widget->is_idle[i]) page_append_text("idle", widget->choices.items[i]);
        return show_choices(panel->arena, widget, action);
    case WIDGET_LIST: page_set_number("isShort", widget->is_short); return WIDGET_UNTOUCHED;
    case WIDGET_CHOICE:
    case WIDGET_BUTTONS: return show_choices(panel->arena, widget, action);
    case WIDGET_ROW: return show_row(panel->arena, widget->row, action);
    case WIDGET_TEXT:
        if (action) page_action_text(widget->typed, widget->count);
        page_set_text("value", widget->typed);
        return action != ACTION_NONE;
    default: return show_toggle("isOn", widget->is_on, action);
    }
}

/* The page sends an empty key when it has an action, and keeps the panel's other events. */
PanelResult html_run_panel(Platform *platform, Arena *arena, const PanelRun *run) {
    (void)platform;
    PanelResult result = {{.arena = arena}, .has_used_event = run->event && page_has_action()};
    if (run->event && !result.has_used_event) return result;
    page_begin_panel();
    run->describe(run->context, &(Panel){show, arena, .begins_change = page_action_is_new()});
    page_end_panel();
    return result;
}

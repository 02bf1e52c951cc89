/* The fibres: choosing tracts by name, and handling the zones that select among them. */
#include <string.h>

#include "view/content/masks.h"
#include "view/layers/controls.h"
#include "view/layers/fibers/zones.h"
#include "view/layers/labels.h"
#include "view/layers/navigation.h"

static const float GROWTH_PER_NOTCH = 1.1f, LEAST_SIZE_MM = 1, MOST_SIZE_MM = 120;

typedef enum { DRAG_FREELY, DRAG_ALONG_AXIS, DRAG_ON_CUT } DragKind;

typedef struct {
    int chosen; /* the zone that the panel edits, and that is dragged; may lie beyond the last */
    bool is_held;
    int drag_kind; /* a DragKind */
    int axis;      /* of this drag, or -1 */
    char region[128];
} FiberTool;

static FiberZone *chosen_zone(const Ui *ui, const FiberTool *tool) {
    FiberZones *zones = &fibers_asked(ui)->fiber_zone;
    return tool->chosen >= 0 && tool->chosen < zones->count ? &zones->items[tool->chosen] : NULL;
}

static float longest_side(const FiberZone *zone) {
    return max_float(zone->size.x, max_float(zone->size.y, zone->size.z));
}

static void resize(FiberZone *zone, float longest_mm) {
    zone->size = vec3_scale(zone->size, clamp_float(longest_mm, LEAST_SIZE_MM, MOST_SIZE_MM) /
                                            longest_side(zone));
}

/* ---- Events ---- */

static void drag(Ui *ui, FiberTool *tool, const Event *event) {
    DragKind kind = event->modifiers & MODIFIER_ALT     ? DRAG_ON_CUT
                    : event->modifiers & MODIFIER_SHIFT ? DRAG_ALONG_AXIS
                                                        : (DragKind)tool->drag_kind;
    if (kind == DRAG_ON_CUT) {
        zone_drop(ui, tool->chosen, event->position);
        return;
    }
    const Point axes[] = {ui_seen_axis(ui, 0), ui_seen_axis(ui, 1), ui_seen_axis(ui, 2)};
    if (kind == DRAG_FREELY)
        tool->axis = -1;
    else if (tool->axis < 0)
        tool->axis = seen_axis_nearest(axes, event->motion);
    zone_drag(ui, tool->chosen, event->motion, tool->axis);
}

static bool take_hold(Ui *ui, FiberTool *tool, const Event *event) {
    int zone = zone_under(ui, event->position);
    if (zone < 0 || ui->mode != MODE_LOOK || (event->modifiers & MODIFIER_CONTROL)) return false;
    tool->chosen = zone;
    tool->axis = -1;
    return true;
}

static bool handle(Ui *ui, void *state, const Event *event) {
    FiberTool *tool = state;
    if (event_is_key(event, 't')) {
        zone_toggle_selection(ui);
        return true;
    }
    if (event->kind == EVENT_WHEEL && event->modifiers == MODIFIER_SHIFT &&
        take_hold(ui, tool, event)) {
        FiberZone *zone = chosen_zone(ui, tool);
        resize(zone, longest_side(zone) * powf(GROWTH_PER_NOTCH, event->wheel));
        return true;
    }
    if (event->kind == EVENT_PRESS)
        return tool->is_held = event->button == BUTTON_LEFT && take_hold(ui, tool, event);
    if (event->kind == EVENT_RELEASE) tool->is_held = false;
    if (!tool->is_held || !event->is_dragging || !chosen_zone(ui, tool)) return false;
    drag(ui, tool, event);
    return true;
}

/* ---- Overlays ---- */

typedef struct {
    const Ui *ui;
    Canvas *canvas;
} Pen;

static void draw_line(void *context, Polyline line) {
    const Pen *pen = context;
    Point *points = arena_array(pen->canvas->arena, Point, line.count);
    for (size_t i = 0; i < line.count; i++)
        if (!ui_project(pen->ui, line.points[i], &points[i])) return;
    canvas_path(pen->canvas, points, line.count, 2, (Rgba){255, 196, 60, 255});
}

/* Over everything, since the brain may hide it. */
static void draw_zone_under_pointer(Ui *ui, const FiberTool *tool, Canvas *canvas) {
    if (ui->is_figure || !ui->has_pointer || (ui->is_dragging && !tool->is_held)) return;
    int zone = tool->is_held ? tool->chosen : zone_under(ui, ui->pointer);
    if (zone >= 0 && zone < fibers_of(ui)->zone_count)
        fiber_lines_outline(&fibers_of(ui)->zones[zone], (LineSink){draw_line, &(Pen){ui, canvas}});
}

static bool is_thinned(const Ui *ui) {
    return fibers_of(ui)->shown.count > (size_t)fibers_asked(ui)->fiber_limit;
}

static void overlay(Ui *ui, void *state, Canvas *canvas) {
    draw_zone_under_pointer(ui, state, canvas);
    if (ui->settings->legend && fibers_of(ui)->are_shown && is_thinned(ui))
        labels_draw_remark(ui, canvas,
                           text_format(canvas->arena, "%d of %zu fibres drawn",
                                       fibers_asked(ui)->fiber_limit, fibers_of(ui)->shown.count));
}

/* ---- The panel ---- */

/* A tick adds or removes a name, and a click shows it alone. A tract takes its groups with it. */
static void choose_name(Ui *ui, size_t chosen, bool is_shown, bool is_alone) {
    SCRATCH(scratch);
    Fibers wanted = *fibers_of(ui);
    FiberName *names = wanted.names.items =
        arena_copy(&scratch, wanted.names.items, wanted.names.count, sizeof *names);
    for (size_t row = 0; row < wanted.names.count; row++) {
        bool is_kin = names[row].tract == names[chosen].tract;
        if (row == chosen || (is_kin && names[chosen].group < 0))
            names[row].is_shown = is_shown;
        else if (is_alone || (is_kin && names[row].group < 0))
            names[row].is_shown = false;
    }
    fibers_asked(ui)->tracts = fiber_names_setting(ui->arena, &wanted);
}

static void show_names(Ui *ui, Panel *panel) {
    const Fibers *fibers = fibers_of(ui);
    bool has_colors = fibers_asked(ui)->fiber_color == FIBER_COLOR_TRACT;
    panel->help = "Tick a tract to show it, or click its name to see it alone (--tracts)";
    panel_begin_list(panel, "tracts", fibers->names.count);
    for (size_t i = 0; i < fibers->names.count; i++) {
        const FiberName *name = &fibers->names.items[i];
        bool is_ticked = name->is_shown;
        PanelRow row = {name->own_name, .swatch = rgba_of(name->color, has_colors),
                        .depth = name->group >= 0, .is_ticked = &is_ticked};
        WidgetAction action = panel_row(panel, row);
        if (action != WIDGET_UNTOUCHED)
            choose_name(ui, i, is_ticked || action == WIDGET_USED, action == WIDGET_USED);
    }
    panel_end(panel);
    int button = panel_buttons(panel, "All tracts|No tracts");
    if (button >= 0) fibers_asked(ui)->tracts = button == 0 ? "all" : "none";
}

static const char *zone_title(Arena *arena, const FiberZone *zone) {
    const char *prefix = zone->excludes ? "Not: " : "";
    if (zone->kind == FIBER_REGION) return text_format(arena, "%s%s", prefix, zone->region);
    if (zone->kind == FIBER_AREA && zone->area == 0)
        return text_format(arena, "%sAll areas of map %zu", prefix, zone->map);
    if (zone->kind == FIBER_AREA)
        return text_format(arena, "%sArea %zu of map %zu", prefix, zone->area, zone->map);
    return text_format(arena, "%s%s at %.0f, %.0f, %.0f", prefix,
                       zone->kind == FIBER_BOX ? "Box" : "Sphere", zone->center.x, zone->center.y,
                       zone->center.z);
}

static void show_chosen_zone(Ui *ui, FiberTool *tool, Panel *panel) {
    FiberZone *zone = chosen_zone(ui, tool);
    if (!zone) return;
    if (fiber_zone_is_shape(zone)) {
        float size_mm = longest_side(zone);
        panel->help = "In mm; also Shift and the wheel, over the zone";
        if (panel_slider(panel, "Zone size", &size_mm, LEAST_SIZE_MM, MOST_SIZE_MM))
            resize(zone, size_mm);
        panel->help = "How dragging moves a zone; Shift also keeps it to an axis, Alt to the cut";
        panel_choice(panel, "Drag", "freely|on an axis|on the cut", &tool->drag_kind);
    } else {
        panel_setting(ui, panel, "fiber_reach");
    }
    panel->help = "Hide the fibres that pass through this zone, instead of all others";
    panel_switch(panel, "Excludes", &zone->excludes);
    panel->help = NULL;
    if (panel_buttons(panel, "Remove the zone") != 0) return;
    FiberZones *zones = &fibers_asked(ui)->fiber_zone;
    memmove(zone, zone + 1, (size_t)(--zones->count - tool->chosen) * sizeof *zone);
    tool->chosen = zones->count - 1;
}

/* A zone is an area of the baked threshold, and another threshold may show areas besides those. */
static int add_selected_area(Ui *ui) {
    Area area = areas_selected(ui->scene->content);
    AreaVolume baked;
    if (!area.row) {
        ui_say(ui, "Click an activation area first");
        return -1;
    }
    if (!ui_try(ui, maps_get_area_volume(ui->scene->bundle, (size_t)area.map, &baked, &ui->error)))
        return -1;
    uint32_t row = area_near(&baked, area.peak);
    if (row) return zone_add(ui, (FiberZone){FIBER_AREA, .map = area.map, .area = row});
    ui_say(ui, "A zone is an area at the baked threshold, and this one is under that");
    return -1;
}

static int add_region(Ui *ui, const char *name) {
    ui_set(ui, "fiber-zone", text_format(ui->arena, "region=%s", name));
    fibers_asked(ui)->fiber_selection = true;
    return fibers_asked(ui)->fiber_zone.count - 1;
}

static void show_zones(Ui *ui, FiberTool *tool, Panel *panel) {
    const FiberZones *zones = &fibers_asked(ui)->fiber_zone;
    panel_heading(panel, "Zones");
    panel->help = NULL;
    for (int z = 0; z < zones->count; z++) {
        PanelRow row = {zone_title(panel->arena, &zones->items[z]),
                        .is_selected = z == tool->chosen};
        if (panel_row(panel, row) == WIDGET_USED) tool->chosen = z;
    }
    show_chosen_zone(ui, tool, panel);
    panel->help = "Adds a zone; an area is the activation that is selected (--fiber-zone)";
    int kind = panel_buttons(panel, "Add box|Add sphere|Add area");
    if (kind >= 0)
        tool->chosen = kind == FIBER_AREA ? add_selected_area(ui) : zone_add_shape(ui, kind);
    panel->help = "A region of the subject or of an atlas, such as lh.precentral";
    panel_text_field(panel, "Region name", tool->region, sizeof tool->region);
    if (tool->region[0] && panel_buttons(panel, "Add region") == 0)
        tool->chosen = add_region(ui, tool->region);
    if (zones->count == 0) return;
    panel_setting(ui, panel, "fiber_selection");
    panel_setting(ui, panel, "fiber_zone_outlines");
}

static void show_panel(Ui *ui, void *state, Panel *panel) {
    const Fibers *fibers = fibers_of(ui);
    int limit = fibers_asked(ui)->fiber_limit;
    panel_readout(panel, "Selected", "%zu of %zu", fibers->shown.count, fibers->named_count);
    if (is_thinned(ui)) panel_note(panel, "%d of them are drawn; --fiber-limit sets that.", limit);
    panel_gap(panel);
    show_names(ui, panel);
    show_zones(ui, state, panel);
    panel_heading(panel, "Drawing");
    const char *const names[] = {"fiber_show", "fiber_color",      "fiber_width",
                                 "fiber_halo", "fiber_halo_depth", "fiber_taper"};
    for (size_t i = 0; i < COUNT_OF(names); i++) panel_setting(ui, panel, names[i]);
}

static bool is_offered(const Ui *ui) {
    return fibers_of(ui)->tract_count > 0;
}

static void report(Ui *ui, void *state, TextBuilder *out) {
    (void)state;
    const Fibers *fibers = fibers_of(ui);
    text_append(out, "selected %zu\nends %zu\n", fibers->shown.count, fibers->ends.count);
    for (size_t i = 0; i < fibers->shown.count; i++) {
        Fiber fiber = fibers->shown.items[i];
        text_append(out, "fiber %zu %u\n", fibers->names.items[fiber.name].tract, fiber.streamline);
    }
}

static const KeyHelp keys[] = {
    {"T", "Select fibres with boxes"},
    {"Drag a box", "Move it; with Shift, along an axis"},
    {"Alt drag; Shift wheel", "Drop it on the cut; change its size"},
    {0},
};

const Tool fiber_tool = {"fibers",
                         sizeof(FiberTool),
                         PRECEDENCE_HANDLES,
                         SHELF_DATA,
                         .handle = handle,
                         .overlay = overlay,
                         .section = "Tracts",
                         .is_offered = is_offered,
                         .panel = show_panel,
                         .report = report,
                         .keys = keys};

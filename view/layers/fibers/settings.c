#include "view/layers/fibers/settings.h"

#include <string.h>

static const float FARTHEST_MM = 10000;
static const char *const KIND_NAMES[] = {"box=", "sphere=", "area=", "region="};
static const char EXCLUDES[] = "not-";

/* ---- As text ---- */

static bool parse_shape(const char *text, FiberZone *zone) {
    float n[6];
    if (zone->kind == FIBER_BOX && text_to_floats(text, n, 6))
        zone->size = vec3_of(n[3], n[4], n[5]);
    else if (text_to_floats(text, n, 4))
        zone->size = vec3_scale(vec3_of(n[3], n[3], n[3]), zone->kind == FIBER_SPHERE ? 2 : 1);
    else
        return false;
    zone->center = vec3_of(n[0], n[1], n[2]);
    return zone->size.x > 0 && zone->size.y > 0 && zone->size.z > 0 &&
           vec3_length(zone->center) + vec3_length(zone->size) < FARTHEST_MM;
}

static bool parse_area(const char *text, FiberZone *zone) {
    SCRATCH(scratch);
    TextList words = text_split(&scratch, text, ":");
    long map, area = 0;
    if (words.count != 2 || !text_to_integer(words.items[0], &map) || map < 0) return false;
    if (!text_equal(words.items[1], "all") && (!text_to_integer(words.items[1], &area) || area < 1))
        return false;
    zone->map = (size_t)map;
    zone->area = (size_t)area;
    return true;
}

static bool parse_zone(Arena *arena, const char *text, FiberZone *zone) {
    *zone = (FiberZone){.excludes = text_starts_with(text, EXCLUDES)};
    if (zone->excludes) text += strlen(EXCLUDES);
    while (!text_starts_with(text, KIND_NAMES[zone->kind]))
        if (++zone->kind == COUNT_OF(KIND_NAMES)) return false;
    text += strlen(KIND_NAMES[zone->kind]);

    if (fiber_zone_is_shape(zone)) return parse_shape(text, zone);
    if (zone->kind == FIBER_AREA) return parse_area(text, zone);
    zone->region = text_copy(arena, text, strlen(text));
    return text[strspn(text, ", ")] != '\0';
}

static bool parse_zones(const Option *option, const char *text, void *value, Arena *arena,
                        Error *error) {
    FiberZones *zones = value;
    if (text_equal(text, "none")) {
        zones->count = 0;
        return true;
    }
    if (zones->count == FIBER_MOST_ZONES)
        return fail_usage(error, "%s: there can be %d at most", option_name(arena, option),
                          FIBER_MOST_ZONES);
    if (!parse_zone(arena, text, &zones->items[zones->count])) return false;
    zones->count++;
    return true;
}

void fiber_zone_print(const FiberZone *zone, TextBuilder *out) {
    text_append(out, "%s%s", zone->excludes ? EXCLUDES : "", KIND_NAMES[zone->kind]);
    if (fiber_zone_is_shape(zone)) {
        Vec3 size = vec3_scale(zone->size, zone->kind == FIBER_SPHERE ? 0.5f : 1);
        text_append_floats(out, zone->center.raw, 3);
        text_append(out, ",");
        text_append_floats(out, size.raw, size.x == size.y && size.x == size.z ? 1 : 3);
    } else if (zone->kind == FIBER_REGION) {
        text_append(out, "%s", zone->region);
    } else {
        text_append(out, zone->area ? "%zu:%zu" : "%zu:all", zone->map, zone->area);
    }
}

static void print_zones(const Option *option, const void *value, TextBuilder *out) {
    (void)option;
    const FiberZones *zones = value;
    for (int i = 0; i < zones->count; i++) {
        fiber_zone_print(&zones->items[i], out);
        text_append(out, "\n");
    }
}

const OptionType option_fiber_zones = {
    parse_zones, print_zones,
    "[not-]box=X,Y,Z,SIZE[,SIZE,SIZE]|sphere=X,Y,Z,RADIUS|area=MAP:AREA|region=NAME|none"};

Zone fiber_zone_shape(const FiberZone *zone) {
    if (zone->kind == FIBER_SPHERE) return zone_of_sphere((Sphere){zone->center, zone->size.x / 2});
    return zone_of_box((Box){vec3_step(zone->center, zone->size, -0.5f),
                             vec3_step(zone->center, zone->size, 0.5f)});
}

#define ROW(...) OPTION_ROW(FiberSettings, "Tracts", __VA_ARGS__)

const Option fiber_rows[] = {
    ROW(tracts, text, "all", "The tracts and groups to show; * stands for any text",
        .syntax = "all|none|NAME,NAME...", .no_widget = true),
    ROW(fiber_zone, fiber_zones, "none",
        "Show only fibres that pass through this too, or with not- that miss it; may repeat",
        .no_widget = true),
    ROW(fiber_selection, switch, "on", "Whether the zones select; a double tap toggles it"),
    ROW(fiber_zone_outlines, switch, "on", "Draw the boxes and spheres"),
    ROW(fiber_reach, number, "2", "How near an area or a region a fibre must come, in mm", .low = 0,
        .high = 6),
    ROW(fiber_show, choice, "whole",
        "Whole fibres, their parts in the zones or between them, or their ends on the cortex",
        .syntax = "whole|parts|between|ends"),
    ROW(fiber_color, choice, "direction",
        "By direction (red across, green front to back, blue upright) or by tract",
        .syntax = "direction|tract"),
    ROW(fiber_width, number, "1", "The weight of the fibres and their end dots", .low = 0.2f,
        .high = 8),
    ROW(fiber_halo, number, "1", "The width of the halo beside each fibre; 0 for none", .low = 0,
        .high = 4),
    ROW(fiber_halo_depth, number, "2.5", "The gap in mm behind a fibre at which its halo is whole",
        .low = 0.5f, .high = 30),
    ROW(fiber_taper, number, "5", "The length in mm over which the ends thin out", .low = 0,
        .high = 20),
    ROW(fiber_limit, integer, "50000", "The most fibres to draw; more are thinned evenly", .low = 1,
        .high = 1000000, .no_widget = true),
};

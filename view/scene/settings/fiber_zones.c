#include "view/scene/settings/fiber_zones.h"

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

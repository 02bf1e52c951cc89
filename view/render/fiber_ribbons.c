#include "view/render/fiber_ribbons.h"

#include "view/scene/fibers/fiber_ends.h"

static const float SHORTEST_TAPER_MM = 0.01f;

typedef struct {
    Arena *arena;
    FiberVertices vertices;
    FiberVertex pattern; /* the colour of the line in hand */
    float taper_mm;
} Strip;

static FiberVertex vertex_at(FiberVertex pattern, Vec3 position, Vec3 tangent) {
    pattern.position = position;
    for (int axis = 0; axis < 3; axis++)
        pattern.tangent[axis] =
            (int8_t)clamp_float(FIBER_UNIT * tangent.raw[axis], -FIBER_UNIT, FIBER_UNIT);
    return pattern;
}

/* Two vertices across the line, or at a tip, twice the same. */
static void add_rung(Strip *strip, Vec3 position, Vec3 tangent, float width) {
    FiberVertex vertex = vertex_at(strip->pattern, position, tangent);
    vertex.offset = (int8_t)(FIBER_UNIT * clamp_float(width, 0, 1));
    list_push(strip->arena, &strip->vertices, vertex);
    vertex.offset = (int8_t)-vertex.offset;
    list_push(strip->arena, &strip->vertices, vertex);
}

static void add_line(void *context, Polyline line) {
    Strip *strip = context;
    const Vec3 *points = line.points;
    size_t last = line.count - 1;
    float total_mm = 0, along_mm = 0;
    for (size_t i = 0; i < last; i++) total_mm += vec3_distance(points[i], points[i + 1]);
    float taper_mm = clamp_float(strip->taper_mm, SHORTEST_TAPER_MM, total_mm / 3);

    Vec3 before = vec3_of(0, 0, 0);
    for (size_t i = 0; i < last; i++) {
        float length_mm = vec3_distance(points[i], points[i + 1]);
        Vec3 after = vec3_unit(vec3_sub(points[i + 1], points[i]));
        add_rung(strip, points[i], vec3_unit(vec3_add(before, after)),
                 min_float(along_mm, total_mm - along_mm) / taper_mm);

        /* Where a taper ends within this segment, the width needs a rung of its own. */
        const float knots_mm[] = {taper_mm - along_mm, total_mm - taper_mm - along_mm};
        for (int k = 0; k < 2; k++)
            if (knots_mm[k] > 0 && knots_mm[k] < length_mm)
                add_rung(strip, vec3_step(points[i], after, knots_mm[k]), after, 1);
        along_mm += length_mm;
        before = after;
    }
    add_rung(strip, points[last], before, 0);
}

static FiberVertex pattern_of(const Scene *scene, Fiber fiber) {
    uint8_t tone = (uint8_t)(fiber.streamline * 2654435769u >> 24 | 1);
    return (FiberVertex){.color = scene->fibers->names.items[fiber.name].color, .tone = tone};
}

FiberVertices fiber_ribbons(Arena *arena, const Scene *scene, FiberDetail detail) {
    SCRATCH(scratch);
    const Settings *settings = &scene->settings;
    Strip strip = {arena};
    LineSink sink = {add_line, &strip};
    for (int z = 0; settings->fiber_zone_outlines && z < scene->fibers->zone_count; z++)
        fiber_lines_outline(&scene->fibers->zones[z], sink);
    if (!fibers_are_shown(scene)) return strip.vertices;

    /* In a coarse picture, a tapered end would fall apart into dots. */
    strip.taper_mm = detail.most_points ? 0 : settings->fiber_taper;
    FiberList thinned = fiber_lines_thin(&scratch, scene, detail);
    for (size_t i = 0; i < thinned.count; i++) {
        strip.pattern = pattern_of(scene, thinned.items[i]);
        fiber_lines_trace(scene, thinned.items[i], detail.tolerance, sink);
    }
    return strip.vertices;
}

FiberVertices fiber_dots(Arena *arena, const Scene *scene) {
    FiberVertices dots = {0};
    for (size_t i = 0; i < scene->fibers->ends.count; i++) {
        const FiberEnd *end = &scene->fibers->ends.items[i];
        Vec3 position;
        if (fiber_end_position(scene, end, &position))
            list_push(arena, &dots,
                      vertex_at(pattern_of(scene, end->fiber), position, end->direction));
    }
    return dots;
}

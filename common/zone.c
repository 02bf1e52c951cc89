#include "common/zone.h"

enum { MASK_SAMPLES_PER_VOXEL = 4, MASK_MOST_SAMPLES = 4096 };

Zone zone_of_box(Box box) {
    return (Zone){.kind = ZONE_BOX, .bounds = box};
}

Zone zone_of_sphere(Sphere sphere) {
    Box bounds = box_padded((Box){sphere.center, sphere.center}, sphere.radius);
    return (Zone){.kind = ZONE_SPHERE, .bounds = bounds, .sphere = sphere};
}

Zone zone_of_mask(ByteVolume mask) {
    return (Zone){.kind = ZONE_MASK,
                  .bounds = grid_bounds(&mask.grid),
                  .mask = mask,
                  .voxel_from_world = affine_inverse(mask.grid.world_from_voxel)};
}

Zone zone_around(const Zone *zone, float margin_mm) {
    if (zone->kind != ZONE_SPHERE) return zone_of_box(box_padded(zone->bounds, margin_mm));
    return zone_of_sphere((Sphere){zone->sphere.center, zone->sphere.radius + margin_mm});
}

bool zone_within(const Zone *zone, float margin_mm, Zone *inner) {
    *inner = zone_around(zone, -margin_mm);
    return zone->kind != ZONE_MASK && !box_is_empty(inner->bounds);
}

static inline bool boxes_meet(Box a, Box b) {
    return a.low.x <= b.high.x && b.low.x <= a.high.x && a.low.y <= b.high.y &&
           b.low.y <= a.high.y && a.low.z <= b.high.z && b.low.z <= a.high.z;
}

static inline bool clip_to_box(Box box, Segment segment, Stretch *inside) {
    *inside = (Stretch){0, 1};
#pragma GCC unroll 3
    for (int axis = 0; axis < 3; axis++) {
        float start = segment.from.raw[axis], step = segment.to.raw[axis] - start;
        if (step == 0) continue; /* the caller has seen that the two boxes meet */
        float at_low = (box.low.raw[axis] - start) / step;
        float at_high = (box.high.raw[axis] - start) / step;
        inside->enter = max_float(inside->enter, min_float(at_low, at_high));
        inside->leave = min_float(inside->leave, max_float(at_low, at_high));
    }
    return inside->enter <= inside->leave;
}

static inline bool clip_to_sphere(Sphere sphere, Segment segment, Stretch *inside) {
    Vec3 step = vec3_sub(segment.to, segment.from);
    float length_squared = vec3_dot(step, step);
    *inside = (Stretch){0, 1};
    if (length_squared == 0) return sphere_holds(sphere, segment.from);

    float nearest = vec3_dot(vec3_sub(sphere.center, segment.from), step) / length_squared;
    Vec3 miss = vec3_sub(vec3_step(segment.from, step, nearest), sphere.center);
    float room_squared = sphere.radius * sphere.radius - vec3_dot(miss, miss);
    if (room_squared < 0) return false;

    float half_chord = sqrtf(room_squared / length_squared);
    *inside = (Stretch){max_float(nearest - half_chord, 0), min_float(nearest + half_chord, 1)};
    return inside->enter <= inside->leave;
}

static bool clip_to_mask(const Zone *zone, Segment segment, Stretch *inside) {
    Vec3 from = affine_point(&zone->voxel_from_world, segment.from);
    Vec3 to = affine_point(&zone->voxel_from_world, segment.to);
    int steps = (int)clamp_float(ceilf(vec3_distance(from, to) * MASK_SAMPLES_PER_VOXEL), 1,
                                 MASK_MOST_SAMPLES);
    *inside = (Stretch){1, 0};
    for (int step = 0; step <= steps; step++) {
        float along = (float)step / (float)steps;
        size_t voxel;
        if (grid_nearest(&zone->mask.grid, vec3_mix(from, to, along), &voxel) &&
            zone->mask.values[voxel])
            *inside = (Stretch){min_float(inside->enter, along), along};
    }
    return inside->enter <= inside->leave;
}

static inline bool near_zone(const Zone *zone, Segment segment) {
    Box around = {vec3_min(segment.from, segment.to), vec3_max(segment.from, segment.to)};
    return boxes_meet(zone->bounds, around);
}

bool zone_clip_segment(const Zone *zone, Segment segment, Stretch *inside) {
    if (!near_zone(zone, segment)) return false;
    if (zone->kind == ZONE_BOX) return clip_to_box(zone->bounds, segment, inside);
    if (zone->kind == ZONE_SPHERE) return clip_to_sphere(zone->sphere, segment, inside);
    return clip_to_mask(zone, segment, inside);
}

bool zone_meets_polyline(const Zone *zone, Polyline line) {
    Stretch inside;
    if (line.count == 1)
        return zone_clip_segment(zone, (Segment){line.points[0], line.points[0]}, &inside);
    for (size_t i = 1; i < line.count; i++) {
        Segment segment = {line.points[i - 1], line.points[i]};
        if (near_zone(zone, segment) && zone_clip_segment(zone, segment, &inside)) return true;
    }
    return false;
}

static Overlap sphere_overlap(Sphere sphere, Box box) {
    /* The margin leaves to the exact test whatever rounding could decide either way. */
    const float margin_mm = 1e-3f;
    Vec3 to_low = vec3_sub(sphere.center, box.low), to_high = vec3_sub(box.high, sphere.center);
    float nearest_mm = vec3_length(vec3_min(vec3_min(to_low, to_high), vec3_of(0, 0, 0)));
    if (nearest_mm > sphere.radius + margin_mm) return OVERLAP_NONE;
    float farthest_mm = vec3_length(vec3_max(to_low, to_high));
    return farthest_mm < sphere.radius - margin_mm ? OVERLAP_WHOLE : OVERLAP_MAYBE;
}

Overlap zone_overlap(const Zone *zone, Box box) {
    if (!boxes_meet(zone->bounds, box)) return OVERLAP_NONE;
    if (zone->kind == ZONE_SPHERE) return sphere_overlap(zone->sphere, box);
    bool whole = zone->kind == ZONE_BOX && boxes_meet(zone->bounds, (Box){box.low, box.low}) &&
                 boxes_meet(zone->bounds, (Box){box.high, box.high});
    return whole ? OVERLAP_WHOLE : OVERLAP_MAYBE;
}

/* Where each region's label is stuck into the surface, and which way its stick points. */
#pragma once

#include "common/arena.h"
#include "common/geometry.h"

typedef struct {
    Mesh mesh, hull;
    const Vec3 *normals;
    const float *ambient_visibility;
    const float *border_mm; /* to the nearest other region, with either sign */
    const uint16_t *region; /* each below region_count */
    uint32_t region_count;
} AnchorSurface;

typedef struct {
    Vec3 position, normal; /* a vertex of the region, and a unit vector out of the hull */
    uint32_t vertex_count; /* the region's; with none there is no anchor */
} Anchor;

/* One for each region. */
Anchor *anchors_place(Arena *arena, const AnchorSurface *surface);

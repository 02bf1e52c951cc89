/* The vertices that shaders/fiber.vert and fiber_dot.vert draw. */
#pragma once

#include "shaders/layers/fibers/fibers.h"
#include "view/scene/fibers/fiber_lines.h"

typedef struct {
    Vec3 position;
    int8_t tangent[3];
    int8_t offset; /* to the line's left or right, where FIBER_UNIT is its full width */
    Color color;
    uint8_t tone; /* varies from fibre to fibre, from 1 up; 0 for a zone's outline */
} FiberVertex;

typedef LIST(FiberVertex) FiberVertices;

/* One triangle strip for all fibres and outlines. Each line narrows to a point at both ends, so
 * the triangles that join it to the next have no area. */
FiberVertices fiber_ribbons(Arena *arena, const Scene *scene, FiberDetail detail);

/* One point for each end on the cortex. */
FiberVertices fiber_dots(Arena *arena, const Scene *scene);

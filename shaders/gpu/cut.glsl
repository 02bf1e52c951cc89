// What is cut away, as in view/plan/cut.c. Each depth is positive inside, in mm.
#include "shaders/gpu/frame.glsl"

float beyond(vec4 plane, vec3 world) {
    return dot(plane.xyz, world) - plane.w;
}

float corner_depth(vec3 world) {
    return min(beyond(cut_corner[0], world),
               min(beyond(cut_corner[1], world), beyond(cut_corner[2], world)));
}

float sphere_depth(vec3 world) {
    return cut_sphere.w - distance(world, cut_sphere.xyz);
}

float cut_depth(vec3 world) {
    return max(beyond(cut_plane, world), max(corner_depth(world), sphere_depth(world)));
}

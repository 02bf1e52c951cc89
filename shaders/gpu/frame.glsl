// The facts of a frame, filled by view/gpu/frame.c. "Depth" is in mm along the camera's forward
// axis from its target, as in view/plan/camera.h. `at` is a position as gl_FragCoord.xy gives it.
#include "shaders/shared.h"

layout(std140) uniform Frame {
    mat4 clip_from_world;
    vec3 sample_origin; // the tile's corner on the target's plane, from the target
    vec3 sample_right;  // one sample's step on that plane
    vec3 sample_up;
    vec3 target_sight; // the line of sight through the target, per mm of depth
    vec3 camera_forward;
    float convergence; // 1 / the eye's distance
    vec3 camera_target; // std140 leaves a float unused after each vec3 that has none
    vec2 clip_z_from_depth; // slope and constant
    float far_depth;
    vec2 tile_origin; // add it to `at` for a position in the whole picture
    vec2 tile_size;
    float mm_per_sample; // at depth 0
    float line_scale;    // samples per pixel of a picture whose shorter side is 1000
    float fog;
    float is_on_light; // 1 on a light background, 0 on a dark one
    vec4 cut_plane;    // normal and offset
    vec4 cut_corner[3];
    vec4 cut_sphere;    // centre and radius
    vec4 background;    // not premultiplied; its alpha is 0 or 1
    vec4 scene_bounds;  // centre and radius
    vec4 surface_point; // place and reach; a reach of 0 for none
    vec3 key_light;     // the way to it
    vec3 halfway_to_light;
};

// A shader that is run for many samples may be compiled without these.
#ifndef HAS_FOG
#define HAS_FOG 1
#define HAS_POINT 1
#endif

vec4 clip_position(vec3 world) {
    return clip_from_world * vec4(world, 1.0);
}

// The ray through a sample is ray_origin + depth * ray_step. The step is a little longer than 1.
vec3 ray_origin(vec2 at) {
    return camera_target + sample_origin + at.x * sample_right + at.y * sample_up;
}

vec3 ray_step(vec2 at) {
    return target_sight + convergence * (sample_origin + at.x * sample_right + at.y * sample_up);
}

vec3 world_at(vec2 at, float depth) {
    return ray_origin(at) + depth * ray_step(at);
}

float depth_of(vec3 world) {
    return dot(world - camera_target, camera_forward);
}

// Between depth and what a depth buffer holds. An empty sample reads as far_depth.
float depth_from_buffer(float stored) {
    float z = 2.0 * stored - 1.0;
    return (clip_z_from_depth.y - z) / (z * convergence - clip_z_from_depth.x);
}

float buffer_from_depth(float depth) {
    return 0.5 + 0.5 * (clip_z_from_depth.x * depth + clip_z_from_depth.y) / (1.0 + depth * convergence);
}

float depth_at(sampler2D depths, vec2 at) {
    return depth_from_buffer(texelFetch(depths, ivec2(at), 0).r);
}

// How much of a colour at this depth is lost to the background.
float fog_at(float depth) {
    if (HAS_FOG == 0) return 0.0;
    float behind_center = (depth - depth_of(scene_bounds.xyz)) / scene_bounds.w;
    return fog * smoothstep(-0.9, 0.8, behind_center);
}

vec3 in_fog(vec3 color, float depth) {
    return mix(color, background.rgb, fog_at(depth));
}

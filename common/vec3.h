/* Points and directions: cglm's, under short names. A Vec3 array has the layout of a float32 [N,3]
 * dataset. */
#pragma once

#include <math.h>
#include <stdbool.h>

#define CGLM_USE_ANONYMOUS_STRUCT 1
#include <cglm/struct/vec3.h>

#define PI 3.14159265358979323846

typedef vec3s Vec3;

static const Vec3 VEC3_NONE = {{NAN, NAN, NAN}};

static inline float min_float(float a, float b) {
    return a < b ? a : b;
}

static inline float max_float(float a, float b) {
    return a > b ? a : b;
}

/* NaN gives `low`. */
static inline float clamp_float(float value, float low, float high) {
    return min_float(max_float(value, low), high);
}

static inline int clamp_int(int value, int low, int high) {
    return value < low ? low : value > high ? high : value;
}

static inline float radians_of(float degrees) {
    return degrees * (float)(PI / 180);
}

static inline Vec3 vec3_of(float x, float y, float z) {
    return (Vec3){{x, y, z}};
}

/* The unit vector along x, y or z. */
static inline Vec3 vec3_axis(int axis) {
    return vec3_of(axis == 0, axis == 1, axis == 2);
}

static inline Vec3 vec3_add(Vec3 a, Vec3 b) {
    return glms_vec3_add(a, b);
}

static inline Vec3 vec3_sub(Vec3 a, Vec3 b) {
    return glms_vec3_sub(a, b);
}

static inline Vec3 vec3_scale(Vec3 a, float factor) {
    return glms_vec3_scale(a, factor);
}

/* start + distance * direction */
static inline Vec3 vec3_step(Vec3 start, Vec3 direction, float distance) {
    return glms_vec3_muladds(direction, distance, start);
}

static inline Vec3 vec3_mix(Vec3 a, Vec3 b, float t) {
    return glms_vec3_lerp(a, b, t);
}

static inline Vec3 vec3_min(Vec3 a, Vec3 b) {
    return glms_vec3_minv(a, b);
}

static inline Vec3 vec3_max(Vec3 a, Vec3 b) {
    return glms_vec3_maxv(a, b);
}

static inline float vec3_dot(Vec3 a, Vec3 b) {
    return glms_vec3_dot(a, b);
}

static inline Vec3 vec3_cross(Vec3 a, Vec3 b) {
    return glms_vec3_cross(a, b);
}

static inline float vec3_length(Vec3 a) {
    return glms_vec3_norm(a);
}

static inline float vec3_distance(Vec3 a, Vec3 b) {
    return glms_vec3_distance(a, b);
}

/* The zero vector stays zero. cglm's own, from 0.9 on, also takes a short one for zero, which would
 * make baked bytes depend on its version. */
static inline Vec3 vec3_unit(Vec3 a) {
    float length = vec3_length(a);
    return length > 0 ? vec3_scale(a, 1 / length) : a;
}

/* Some unit vector at a right angle to a unit vector. */
static inline Vec3 vec3_perpendicular(Vec3 a) {
    return vec3_unit(vec3_cross(fabsf(a.x) < 0.7f ? vec3_of(1, 0, 0) : vec3_of(0, 1, 0), a));
}

static inline bool vec3_is_finite(Vec3 a) {
    return isfinite(a.x) && isfinite(a.y) && isfinite(a.z);
}

// Stippling (Svetachov 2010, section 3.4). A tile of progressive points (view/gpu/stipple.h) lies
// fixed in the world, across the axis that the cut faces most. Zooming in takes more of its points,
// so dots only ever appear. Each sample looks up the one dot that can cover it.
#include "shaders/gpu/ink_pen.glsl"

uniform sampler2D stipple_points;
uniform usampler3D stipple_nearest; // each level is for fewer of the points than the one before
uniform float stipple_count;        // in a tile that faces the viewer
uniform float stipple_tile_mm;
uniform float stipple_level_share;
uniform float white_matter_brightness; // on a cut that shows the anatomy
uniform float stipple_spacing, stipple_radius;

mat3x2 tile_axes(vec3 normal) {
    vec3 size = abs(normal);
    if (size.z >= max(size.x, size.y)) return mat3x2(1, 0, 0, 1, 0, 0);
    return size.x > size.y ? mat3x2(0, 0, 1, 0, 0, 1) : mat3x2(1, 0, 0, 0, 0, 1);
}

// The share of the dots that are drawn on what lies here. In an image, grey matter is what is darker
// than white matter.
float dot_share(vec2 at) {
    int material = tag_at(at) & (MATERIALS - 1);
    float brightness = texelFetch(gbuffer_color, ivec2(at), 0).r;
    if (material == MATERIAL_IMAGE) return 1.0 - smoothstep(0.8, 0.92, brightness / white_matter_brightness);
    return float(material == MATERIAL_GRAY);
}

// `weight` scales the dots, down to none at 0.
float stipple(vec2 at, Surface surface, mat2x3 steps, float weight) {
    mat3x2 axes = tile_axes(surface.normal);
    vec2 place = axes * surface.world / stipple_tile_mm;
    mat2 per_sample = axes * steps;

    // A slanted face takes fewer dots, which keeps them as far apart on screen.
    float facing = min(mm_per_sample * mm_per_sample / abs(determinant(per_sample)), 1.0);
    ivec3 size = textureSize(stipple_nearest, 0);
    float level = clamp(floor(log(facing) / log(stipple_level_share)), 0.0, float(size.z - 1));
    ivec2 cell = min(ivec2(fract(place) * vec2(size.xy)), size.xy - 1);
    uint rank = texelFetch(stipple_nearest, ivec3(cell, level), 0).r;
    vec2 to_dot = texelFetch(stipple_points, ivec2(rank % LIST_ROW_LENGTH, rank / LIST_ROW_LENGTH), 0).xy - place;
    vec2 offset = inverse(per_sample) * (to_dot - round(to_dot)) * stipple_tile_mm;

    // What lies under a dot's middle decides for all of it, so that no dot is cut in half.
    bool is_drawn = float(rank) < stipple_count * facing * dot_share(beside(at, offset));

    // Seen nearly edge-on, a round dot would reach its neighbour's cells, so it shrinks.
    const float ROOM = 0.4;
    float room = ROOM * stipple_spacing * facing * inversesqrt(pow(stipple_level_share, level));
    float radius = min(stipple_radius, room) * weight;
    return is_drawn ? inked(length(offset), 2.0 * radius) : 0.0;
}

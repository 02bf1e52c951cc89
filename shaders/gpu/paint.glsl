// A value as paint, by a colour scale: see view/content/color_scale.h.
#include "shaders/gpu/fade.glsl"

uniform sampler2D paint_ramps;        // the rising run's, and above it the falling one's
uniform vec3 rising_run, falling_run; // from, to, and 1 if it is shown
uniform bool has_threshold, has_categories;
uniform float paint_opacity;

// Premultiplied. `vertex` is a PaintVertex, interpolated. Categories cannot be blended, so they
// take a corner's.
vec4 paint(vec4 vertex, float corner_category) {
    float value = vertex.x / max(vertex.y, 1e-6); // corners without data have no say
    bool is_falling = !has_categories && has_threshold && value < 0.0;
    vec3 run = is_falling ? falling_run : rising_run;
    float category = corner_category > 0.0 ? corner_category : round(value);
    float place = has_categories ? fract((category + 0.5) / float(CATEGORY_COUNT)) : (value - run.x) / (run.y - run.x);
    vec3 color = texelFetch(paint_ramps, ivec2(clamp(place * float(RAMP_TEXELS), 0.0, float(RAMP_TEXELS - 1)), is_falling), 0).rgb;
    vec4 coat = vec4(color, 1.0);

    // Each sign has its own edge, since the two may meet within a sample.
    const float PAST_ROUNDING = 1.00001; // a value that equals the threshold is active
    float blur = THRESHOLD_BLUR * abs(run.x);
    float rises = smooth_edge(PAST_ROUNDING * value - rising_run.x, blur);
    float falls = smooth_edge(falling_run.x - PAST_ROUNDING * value, blur);
    vec4 thresholded = FADE == 1 ? faded(coat * run.z, value / run.x) : coat * (run.z * (is_falling ? falls : rises));
    if (has_threshold && !has_categories) coat = thresholded;
    return coat * (paint_opacity * mix(UNCHOSEN_PAINT, 1.0, vertex.w) * smooth_edge(min(vertex.y, vertex.z) - 0.5, 1.0));
}

// A value as paint, by a colour scale: see view/content/color_scale.h.

uniform sampler2D paint_ramps;        // the rising run's, and above it the falling one's
uniform vec3 rising_run, falling_run; // from, to, and 1 if it is shown
uniform bool has_threshold, has_categories;
uniform float paint_strength;

// Its alpha is 0 for a clear value. Categories cannot be blended, so they take a corner's, where 0 is
// clear.
vec4 paint(float value, float category) {
    bool is_falling = !has_categories && has_threshold && value <= 0.0;
    vec3 run = is_falling ? falling_run : rising_run;
    float along = (value - run.x) / (run.y - run.x);
    float place = has_categories ? fract((category + 0.5) / float(CATEGORY_COUNT)) : along;
    vec3 color = textureLod(paint_ramps, vec2(place, is_falling ? 0.75 : 0.25), 0.0).rgb;
    bool shows = has_categories ? category > 0.0 : (along >= 0.0 || !has_threshold) && run.z > 0.0;
    return shows ? vec4(color, paint_strength) : vec4(0.0);
}

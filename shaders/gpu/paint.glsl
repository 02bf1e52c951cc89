// A map's value as paint on the inflated cortex.

uniform sampler2D paint_ramps; // the positive ramp, and above it the negative one
uniform vec3 positive_bounds;  // the lower and upper size, and 1 if that sign is shown
uniform vec3 negative_bounds;
uniform float paint_strength;

// Its alpha is 0 under the threshold.
vec4 paint(float value) {
    vec3 bounds = value > 0.0 ? positive_bounds : negative_bounds;
    float along = (abs(value) - bounds.x) / (bounds.y - bounds.x);
    vec3 color = textureLod(paint_ramps, vec2(along, value > 0.0 ? 0.25 : 0.75), 0.0).rgb;
    return along >= 0.0 && bounds.z > 0.0 ? vec4(color, paint_strength) : vec4(0.0);
}

// Values under the threshold fade, and what passes it is outlined (Allen, Erhardt and Calhoun 2012).
#include "shaders/gpu/frame.glsl"

const float THRESHOLD_BLUR = 0.2; // the share of a threshold that its edge may span

// 0 where a smooth quantity is negative and 1 where it is positive, with one sample between. On a
// face that is seen edge-on a sample would span all values, so it spans `most` at most.
float smooth_edge(float quantity, float most) {
    return clamp(0.5 + quantity / max(min(fwidth(quantity), most), 1e-20), 0.0, 1.0);
}

// 1 on a line where a smooth quantity is 0. The width is in pixels of a reference picture.
float line_at_zero(float quantity, float width) {
    float samples_away = abs(quantity) / max(length(vec2(dFdx(quantity), dFdy(quantity))), 1e-9);
    return clamp(0.5 * width * line_scale + 0.5 - samples_away, 0.0, 1.0);
}

// `coat` is premultiplied, and `share` is the value over the threshold.
vec4 faded(vec4 coat, float share) {
    const float MOST_BELOW = 0.7; // so that nothing under the threshold looks as if it had passed
    float outline = line_at_zero(share - 1.0, 1.3) * step(abs(share - 1.0), 0.5) * coat.a;
    coat *= share >= 1.0 ? 1.0 : MOST_BELOW * share * share;
    return mix(coat, vec4(0.08, 0.08, 0.08, 1.0), outline);
}

// From the frame's samples to the picture's pixels. SAMPLES is how many lie along a pixel, or 0
// where there is less than one and they are stretched.
// check: SAMPLES=0 ANAGLYPH=0
// check: SAMPLES=3 ANAGLYPH=1

uniform sampler2D picture;
uniform sampler2D left_eye;
uniform vec2 first_pixel;
uniform vec2 first_sample;
uniform vec2 samples_per_pixel;
uniform float solid_alpha; // what counts as opaque

out vec4 pixel;

vec4 resolved(sampler2D samples) {
    vec2 middle = first_sample + (gl_FragCoord.xy - first_pixel) * samples_per_pixel;
#if SAMPLES == 0
    return textureLod(samples, middle / vec2(textureSize(samples, 0)), 0.0);
#else
    ivec2 corner = ivec2(middle - 0.5 * float(SAMPLES) + 0.5);
    vec4 sum = vec4(0.0);
    for (int i = 0; i < SAMPLES * SAMPLES; i++)
        sum += texelFetch(samples, corner + ivec2(i % SAMPLES, i / SAMPLES), 0);
    return sum / float(SAMPLES * SAMPLES);
#endif
}

void main() {
    pixel = resolved(picture);
#if ANAGLYPH
    // The red eye gets the brightness, so that a red thing is not lost to the cyan one alone.
    vec4 left = resolved(left_eye);
    pixel = vec4(dot(left.rgb, vec3(0.299, 0.587, 0.114)), pixel.gb, max(left.a, pixel.a));
#endif
    pixel /= max(pixel.a, solid_alpha);
}

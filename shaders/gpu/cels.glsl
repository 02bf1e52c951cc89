// The cels at a sample, in whatever order their depths put them. CELS counts them,
// EACH_CEL(DO) hands DO their numbers, and BODY is that of the brain's body, or -1. SLOTS may leave
// room for one that is no texture.
#include "shaders/gpu/frame.glsl"

#ifndef SLOTS
#define SLOTS (CELS > 0 ? CELS : 1)
#endif

#if CELS > 0
uniform sampler2D cel_color[CELS], cel_depth[CELS];
#endif

struct Cels {
    vec4 color[SLOTS]; // premultiplied
    float depth[SLOTS];
};

// Where only their order matters, the depths stay as the buffers hold them.
#ifdef ORDER_ONLY
#define CEL_DEPTH(n) texelFetch(cel_depth[n], ivec2(at), 0).r
#else
#define CEL_DEPTH(n) depth_at(cel_depth[n], at)
#endif

#define READ_CEL(n) cels.color[n] = texelFetch(cel_color[n], ivec2(at), 0), cels.depth[n] = CEL_DEPTH(n);

Cels cels_at(vec2 at) {
    Cels cels;
    for (int n = 0; n < SLOTS; n++) cels.color[n] = vec4(0.0), cels.depth[n] = 0.0;
    EACH_CEL(READ_CEL)
    return cels;
}

// Dims each cel by those in front of it, so that their sum is their composite. No sort is needed.
// Both loops have constant bounds, or Mesa does not unroll them, and takes three times as long.
void dim_by_nearer_cels(inout Cels cels) {
    float alpha[SLOTS];
    for (int n = 0; n < SLOTS; n++) alpha[n] = cels.color[n].a;
    for (int n = 0; n < SLOTS; n++)
        for (int other = 0; other < SLOTS; other++) {
            bool is_in_front = other < n ? cels.depth[other] <= cels.depth[n] : cels.depth[other] < cels.depth[n];
            if (other != n) cels.color[n] *= 1.0 - float(is_in_front) * alpha[other];
        }
}

vec4 over_background(vec4 color) {
    return color + (1.0 - color.a) * background.a * vec4(background.rgb, 1.0);
}

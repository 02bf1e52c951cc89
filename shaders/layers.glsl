// The surface layers at a sample, in whatever order their depths put them. LAYERS counts them, and
// CORTEX says which is the cortex's, or is -1. SLOTS may leave room for one that is no texture.
#include "frame.glsl"

#ifndef SLOTS
#define SLOTS (LAYERS > 0 ? LAYERS : 1)
#endif

uniform sampler2D layer_color_0, layer_color_1, layer_color_2, layer_color_3, layer_color_4, layer_color_5;
uniform sampler2D layer_depth_0, layer_depth_1, layer_depth_2, layer_depth_3, layer_depth_4, layer_depth_5;

struct Layers {
    vec4 color[SLOTS]; // premultiplied
    float depth[SLOTS];
};

// Where only their order matters, the depths stay as the buffers hold them.
#ifdef ORDER_ONLY
#define LAYER_DEPTH(n) texelFetch(layer_depth_##n, ivec2(at), 0).r
#else
#define LAYER_DEPTH(n) depth_at(layer_depth_##n, at)
#endif

#define READ_LAYER(n) layers.color[n] = texelFetch(layer_color_##n, ivec2(at), 0), layers.depth[n] = LAYER_DEPTH(n)

Layers layers_at(vec2 at) {
    Layers layers;
    for (int n = 0; n < SLOTS; n++) layers.color[n] = vec4(0.0), layers.depth[n] = 0.0;
#if LAYERS > 0
    READ_LAYER(0);
#endif
#if LAYERS > 1
    READ_LAYER(1);
#endif
#if LAYERS > 2
    READ_LAYER(2);
#endif
#if LAYERS > 3
    READ_LAYER(3);
#endif
#if LAYERS > 4
    READ_LAYER(4);
#endif
#if LAYERS > 5
    READ_LAYER(5);
#endif
    return layers;
}

// Dims each layer by those in front of it, so that their sum is their composite. No sort is needed.
void dim_by_nearer_layers(inout Layers layers) {
    float alpha[SLOTS];
    for (int n = 0; n < SLOTS; n++) alpha[n] = layers.color[n].a;
    for (int n = 0; n < SLOTS; n++)
        for (int later = n + 1; later < SLOTS; later++) {
            float is_in_front = step(layers.depth[n], layers.depth[later]);
            layers.color[later] *= 1.0 - is_in_front * alpha[n];
            layers.color[n] *= 1.0 - (1.0 - is_in_front) * alpha[later];
        }
}

vec4 over_background(vec4 color) {
    return color + (1.0 - color.a) * background.a * vec4(background.rgb, 1.0);
}

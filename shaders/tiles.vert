// Flat triangles whose corners are given in samples.
#include "frame.glsl"

layout(location = 0) in vec2 corner;

void main() {
    gl_Position = vec4(2.0 * corner / tile_size - 1.0, 0.0, 1.0);
}

// One of very many balls, while the picture is dragged.
#include "shaders/layers/points/ball.glsl"

flat out vec3 color;

void main() {
    float depth = depth_of(position);
    color = in_fog(color_and_corner.rgb, depth);
    gl_PointSize = max(2.0 * radius_mm / (mm_per_sample * (1.0 + depth * convergence)), 1.0);
    gl_Position = brought_nearer(position, depth);
}

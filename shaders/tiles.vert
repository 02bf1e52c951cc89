// Flat triangles whose corners are given in samples.
layout(location = 0) in vec2 corner;

uniform vec2 viewport_samples; // how many of them the viewport covers

void main() {
    gl_Position = vec4(2.0 * corner / viewport_samples - 1.0, 0.0, 1.0);
}

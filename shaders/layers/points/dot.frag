// A flat dot, darker towards its rim.
flat in vec3 color;

out vec4 cel;

void main() {
    vec2 across = 2.0 * gl_PointCoord - 1.0;
    float off_center = dot(across, across);
    if (off_center > 1.0) discard;
    cel = vec4(color * (1.0 - 0.5 * off_center), 1.0);
}

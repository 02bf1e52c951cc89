// check: INK=0
// A round dot, with a rim that parts it from its neighbours and from the cortex.

in vec3 color;

out vec4 cel_color;

const float rim_start = 0.72; // of the radius

void main() {
    float from_center = 2.0 * distance(gl_PointCoord, vec2(0.5));
    if (from_center > 1.0) discard;
#if INK
    cel_color = vec4(vec3(from_center > rim_start), 1.0);
#else
    cel_color = vec4(color * (from_center > rim_start ? 0.3 : 1.0), 1.0);
#endif
}

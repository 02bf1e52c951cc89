// Text, flat shapes and images. A shape looks up a fully covered texel of the glyphs.
uniform sampler2D source;
uniform bool is_image;

in vec2 source_place;
in vec4 tint;

out vec4 premultiplied;

void main() {
    vec4 texel = texture(source, source_place / vec2(textureSize(source, 0)));
    vec4 color = is_image ? texel : vec4(tint.rgb, tint.a * texel.r);
    premultiplied = vec4(color.rgb * color.a, color.a);
}

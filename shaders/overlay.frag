// Text and flat shapes. A shape looks up a fully covered texel of the glyphs.
uniform sampler2D glyphs;

in vec2 glyph_place;
in vec4 tint;

out vec4 premultiplied;

void main() {
    premultiplied = vec4(tint.rgb, 1.0) * tint.a * texture(glyphs, glyph_place).r;
}

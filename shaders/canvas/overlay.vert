// A corner of a flat triangle, placed in pixels from the top left of the whole picture.
#include "shaders/canvas/overlay.h"

layout(location = ATTRIBUTE_PLACES) in vec4 places; // in the picture, and in texels of the source
layout(location = ATTRIBUTE_TINT) in vec4 color;

uniform vec2 tile_corner;
uniform vec2 tile_size;

out vec2 source_place;
out vec4 tint;

void main() {
    vec2 across = (places.xy - tile_corner) / tile_size;
    gl_Position = vec4(2.0 * across.x - 1.0, 1.0 - 2.0 * across.y, 0.0, 1.0);
    source_place = places.zw;
    tint = color;
}

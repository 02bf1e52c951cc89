// A part into the G-buffer, with the activation of the place that it came from.
// check: SHAPE=0 IMAGE=0 VOLUMES=0 ANATOMY=0 PLANE_ONLY=1 HIDDEN_SIDE=0 EACH_VOLUME(DO)= EACH_MAP(DO)= EACH_CLIP(DO)=
// check: SHAPE=1 IMAGE=0 VOLUMES=1 ANATOMY=0 PLANE_ONLY=1 HIDDEN_SIDE=0 EACH_VOLUME(DO)=DO(KIND_0,volume_0,values_0,regions_0,trail_0) EACH_MAP(DO)=DO(KIND_0,volume_0,values_0,regions_0,trail_0) KIND_0=Kind(0,2,false,true,true,false) EACH_CLIP(DO)=DO(regions_0)
// check: SHAPE=2 IMAGE=2 VOLUMES=1 ANATOMY=0 PLANE_ONLY=1 HIDDEN_SIDE=0 EACH_VOLUME(DO)=DO(KIND_0,volume_0,values_0,regions_0,trail_0) EACH_MAP(DO)=DO(KIND_0,volume_0,values_0,regions_0,trail_0) KIND_0=Kind(0,2,false,false,false,false) EACH_CLIP(DO)=DO(regions_0)
#include "shaders/gpu/anatomy.glsl"
#include "shaders/gpu/gbuffer.glsl"
#include "shaders/gpu/volumes.glsl"

#include "shaders/layers/parts/parts.h"

uniform vec3 color;
uniform int part;
uniform int unpainted; // a bit for each map that passes this part by
uniform int cut_material; // where there is no image

uniform vec4 slab_normal; // and half the thickness
uniform vec4 slab_center; // and the radius

in vec3 source;
in vec4 shading;

const float DEEPEST_SHADE = 0.06; // a part's folds open to the light once it has moved

bool is_in_slab() {
    vec3 offset = source - slab_center.xyz;
    float height = dot(offset, slab_normal.xyz);
    return abs(height) <= slab_normal.w && dot(offset, offset) - height * height <= slab_center.w * slab_center.w;
}

// Black, red, yellow, white, as iron glows.
vec3 heat(float value) {
    return clamp(vec3(2.4, 2.4, 4.0) * value - vec3(0.0, 1.05, 3.1), 0.0, 1.0);
}

vec3 image_color() {
    float value = anatomy_at(source);
    return IMAGE == IMAGE_HEAT ? heat(value) : vec3(min(value, 1.0));
}

// Lays a map over the paint so far. Whatever passes the threshold is opaque, as on a slice.
vec4 painted(VOLUME_PARAMETERS, vec4 paint) {
    vec4 entry = table_entry(kind, volume, texel_in_world(THIS_VOLUME, source));
    entry = masked(THIS_VOLUME, source, entry.a > 0.0 && (unpainted >> kind.number & 1) == 0 ? entry / entry.a : vec4(0.0));
    return entry + (1.0 - entry.a) * paint;
}

void main() {
#if SHAPE == SHAPE_SLAB
    if (!is_in_slab()) discard;
#endif
    vec4 paint = vec4(0.0);
#define PAINT(kind, volume, values, regions, trail) paint = painted(kind, volume, values, regions, paint);
    EACH_MAP(PAINT)
#if SHAPE == SHAPE_CUT
    vec3 ground = IMAGE == IMAGE_NONE ? color : image_color();
    int material = IMAGE == IMAGE_NONE && paint.a < 0.5 ? cut_material : MATERIAL_IMAGE;
    float visibility = 1.0;
#else
    vec3 ground = color;
    int material = paint.a < 0.5 ? MATERIAL_SURFACE : MATERIAL_PAINTED;
    float visibility = mix(DEEPEST_SHADE, 1.0, shading.w * shading.w);
#endif
    gbuffer_write(paint.rgb + (1.0 - paint.a) * ground, visibility, normalize(shading.xyz), material, part);
}

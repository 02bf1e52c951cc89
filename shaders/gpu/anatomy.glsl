// The subject's anatomy, for the faces of a cut: see view/gpu/subject_textures.c.

uniform sampler3D anatomy;
uniform mat4 anatomy_from_world;
uniform float anatomy_white; // the value to draw as white

// 1 is white.
float anatomy_at(vec3 world) {
    return textureLod(anatomy, (anatomy_from_world * vec4(world, 1.0)).xyz, 0.0).r / anatomy_white;
}

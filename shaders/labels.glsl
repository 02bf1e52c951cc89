// The region at a point, from the dilated label volume, without voxel steps: the eight voxels
// around the point vote with their trilinear weights.
#include "regions.glsl"

uniform usampler3D labels;
uniform mat4 label_voxel_from_world;

uvec4 label_square(ivec3 low, ivec3 high, int slice) {
    return uvec4(texelFetch(labels, ivec3(low.x, low.y, slice), 0).r,
                 texelFetch(labels, ivec3(high.x, low.y, slice), 0).r,
                 texelFetch(labels, ivec3(low.x, high.y, slice), 0).r,
                 texelFetch(labels, ivec3(high.x, high.y, slice), 0).r);
}

uint voted_label(vec3 world) {
    vec3 voxel = (label_voxel_from_world * vec4(world, 1.0)).xyz;
    ivec3 last = textureSize(labels, 0) - 1;
    ivec3 low = clamp(ivec3(floor(voxel)), ivec3(0), last), high = min(low + 1, last);
    vec3 t = fract(voxel);
    vec4 square = vec4(1.0 - t.x, t.x, 1.0 - t.x, t.x) * vec4(1.0 - t.yy, t.yy);
    uvec4 below = label_square(low, high, low.z), above = label_square(low, high, high.z);

    uint winner = 0u;
    float most = 0.0;
    for (int i = 0; i < 8; i++) {
        uvec4 label = uvec4(i < 4 ? below[i & 3] : above[i & 3]);
        float votes = dot(square, mix(vec4(equal(below, label)), vec4(equal(above, label)), t.z));
        winner = votes > most ? label.x : winner;
        most = max(votes, most);
    }
    return winner;
}

uint nearest_label(vec3 world) {
    vec3 voxel = (label_voxel_from_world * vec4(world, 1.0)).xyz;
    return texelFetch(labels, clamp(ivec3(voxel + 0.5), ivec3(0), textureSize(labels, 0) - 1), 0).r;
}

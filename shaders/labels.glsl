// The region at a point, from the dilated label volume.
#include "regions.glsl"

uniform usampler3D labels;
uniform mat4 label_voxel_from_world;

vec3 label_voxel(vec3 world) {
    return (label_voxel_from_world * vec4(world, 1.0)).xyz;
}

uint label_of(vec3 whole_voxel) {
    return texelFetch(labels, clamp(ivec3(whole_voxel), ivec3(0), textureSize(labels, 0) - 1), 0).r;
}

uint nearest_label(vec3 world) {
    return label_of(round(label_voxel(world)));
}

// Without voxel steps: the 27 voxels around the point choose, by a weight that falls with their
// distance, between the nearest label and the nearest other one.
uint voted_label(vec3 world) {
    vec3 voxel = label_voxel(world), middle = round(voxel);
    uint around[27];
    float weights[27];
    uint own = label_of(middle), rival = own;
    float rival_weight = 0.0;
    for (int k = 0; k < 3; k++)
        for (int j = 0; j < 3; j++)
            for (int i = 0; i < 3; i++) {
                int n = 9 * k + 3 * j + i;
                vec3 whole = middle + vec3(i - 1, j - 1, k - 1);
                vec3 falloff = 2.25 - (whole - voxel) * (whole - voxel); // 0 as it leaves the 27
                around[n] = label_of(whole);
                weights[n] = falloff.x * falloff.y * falloff.z;
                bool is_rival = around[n] != own && weights[n] > rival_weight;
                rival = is_rival ? around[n] : rival;
                rival_weight = is_rival ? weights[n] : rival_weight;
            }
    float lead = 0.0;
    for (int n = 0; n < 27; n++)
        lead += around[n] == own ? weights[n] : around[n] == rival ? -weights[n] : 0.0;
    return lead >= 0.0 ? own : rival;
}

// The region at a point, from the dilated label volume.
#include "shaders/gpu/regions.glsl"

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

// The label that rivals the nearest one: the nearest other among the eight voxels around the point.
uint rival_label(vec3 voxel, uint own) {
    vec3 middle = round(voxel), toward = sign(voxel - middle), off = abs(voxel - middle);
    uint rival = own;
    float most = 0.0;
    for (int corner = 1; corner < 8; corner++) {
        vec3 is_across = vec3(corner & 1, (corner >> 1) & 1, corner >> 2);
        vec3 weights = mix(1.0 - off, off, is_across);
        uint label = label_of(middle + is_across * toward);
        float weight = label == own ? 0.0 : weights.x * weights.y * weights.z;
        rival = weight > most ? label : rival;
        most = max(most, weight);
    }
    return rival;
}

struct Vote {
    uint winner, loser;
    float margin; // about how far the point is from the border between them, in voxels
};

// Without voxel steps: near a border, the 27 voxels around the point choose between the two labels,
// by a weight that falls with their distance. It is a loop, since a software renderer skips no `if`.
Vote vote_on_label(vec3 world) {
    const float LEAD_PER_VOXEL = 100.0;
    vec3 voxel = label_voxel(world), middle = round(voxel);
    uint own = label_of(middle), rival = rival_label(voxel, own);
    float lead = 0.0;
    int row = 0, rows = rival == own ? 1 : 9;
    do {
        for (int i = -1; i <= 1; i++) {
            vec3 whole = middle + vec3(i, row % 3 - 1, row / 3 - 1);
            vec3 falloff = 2.25 - (whole - voxel) * (whole - voxel); // 0 as it leaves the 27
            uint label = label_of(whole);
            lead += falloff.x * falloff.y * falloff.z * (float(label == own) - float(label == rival));
        }
    } while (++row < rows);
    return Vote(lead >= 0.0 ? own : rival, lead >= 0.0 ? rival : own, abs(lead) / LEAD_PER_VOXEL);
}

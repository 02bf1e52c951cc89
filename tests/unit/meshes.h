/* Made-up meshes with known properties. */
#pragma once

#include "common/arena.h"
#include "common/geometry.h"

typedef struct {
    Vec3 center;
    float radius;
    float folds; /* their height, as a share of the radius */
    uint32_t rings;
} Globe;

/* Closed, with the poles as its last two vertices. */
static inline Mesh mesh_globe(Arena *arena, Globe globe) {
    uint32_t around = 2 * globe.rings, north = globe.rings * around, count = 0;
    Vec3 *positions = arena_array(arena, Vec3, north + 2);
    Face *faces = arena_array(arena, Face, 2 * north);
    for (uint32_t v = 0; v < north; v++) {
        uint32_t ring = v / around, east = ring * around + (v + 1) % around;
        double down = PI * (ring + 1) / (globe.rings + 1), turn = 2 * PI * (v % around) / around;
        Vec3 d = vec3_of(sin(down) * cos(turn), sin(down) * sin(turn), cos(down));
        float height = 1 + globe.folds * sinf(9 * d.x + 1) * sinf(7 * d.y + 4 * d.z);
        positions[v] = vec3_step(globe.center, d, globe.radius * height);
        faces[count++] = (Face){{v, east, ring == 0 ? north : east - around}};
        faces[count++] = (Face){{east, v, ring + 1 == globe.rings ? north + 1 : v + around}};
    }
    positions[north] = vec3_step(globe.center, vec3_of(0, 0, 1), globe.radius);
    positions[north + 1] = vec3_step(globe.center, vec3_of(0, 0, -1), globe.radius);
    return (Mesh){positions, faces, north + 2, count};
}

/* Closed, about the z axis. */
static inline Mesh mesh_torus(Arena *arena, float radius, float tube_radius, uint32_t steps) {
    uint32_t count = steps * steps;
    Vec3 *positions = arena_array(arena, Vec3, count);
    Face *faces = arena_array(arena, Face, 2 * count);
    for (uint32_t v = 0; v < count; v++) {
        uint32_t section = v / steps, up = section * steps + (v + 1) % steps;
        double turn = 2 * PI * section / steps, roll = 2 * PI * (v % steps) / steps;
        double out = radius + tube_radius * cos(roll);
        positions[v] = vec3_of(out * cos(turn), out * sin(turn), tube_radius * sin(roll));
        faces[2 * v] = (Face){{v, (v + steps) % count, (up + steps) % count}};
        faces[2 * v + 1] = (Face){{v, (up + steps) % count, up}};
    }
    return (Mesh){positions, faces, count, 2 * count};
}

/* Both as one mesh, with b's vertices after a's. */
static inline Mesh mesh_pair(Arena *arena, Mesh a, Mesh b) {
    Vec3 *positions = arena_array(arena, Vec3, a.vertex_count + b.vertex_count);
    Face *faces = arena_array(arena, Face, a.face_count + b.face_count);
    for (uint32_t v = 0; v < a.vertex_count; v++) positions[v] = a.positions[v];
    for (uint32_t v = 0; v < b.vertex_count; v++) positions[a.vertex_count + v] = b.positions[v];
    for (uint32_t f = 0; f < a.face_count; f++) faces[f] = a.faces[f];
    for (uint32_t f = 0; f < b.face_count; f++)
        for (int k = 0; k < 3; k++)
            faces[a.face_count + f].corner[k] = a.vertex_count + b.faces[f].corner[k];
    return (Mesh){positions, faces, a.vertex_count + b.vertex_count, a.face_count + b.face_count};
}

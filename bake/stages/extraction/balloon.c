/* A deformable surface with a pressure force (Cohen 1991). Where FreeSurfer tests its pial surface
 * for collisions (Dale et al. 1999), this one stops at the valley of a field between two banks,
 * which needs no search. Each round costs three samples and one smoothing for each vertex. */
#include "bake/stages/extraction/balloon.h"

#include "bake/stages/field.h"
#include "bake/stages/mesh/neighbors.h"
#include "common/triangle.h"

enum { ROUNDS = 16 };

static const float STEP_VOXELS = 0.3f; /* the most that a round moves a vertex */
static const float TENSION = 0.5f;     /* how far a round pulls it to its neighbours' mean */
/* The fall of nearness over a voxel that gives full speed. */
static const float VALLEY_SLOPE = 0.25f;

/* Weighted by area, and not of unit length. */
static void sum_normals(const Mesh *mesh, Vec3 *normals) {
    for (uint32_t v = 0; v < mesh->vertex_count; v++) normals[v] = (Vec3){0};
    for (uint32_t f = 0; f < mesh->face_count; f++) {
        const uint32_t *corner = mesh->faces[f].corner;
        Vec3 normal = triangle_cross(mesh_triangle(mesh, f));
        for (int c = 0; c < 3; c++) normals[corner[c]] = vec3_add(normals[corner[c]], normal);
    }
}

/* From -1 to 1. The grid lies along the world's axes, so a direction is the same in both. */
static float speed_at(const Balloon *balloon, Vec3 voxel, Vec3 normal) {
    float half_gap = balloon->gap_mm / 2 / field_voxel_mm(&balloon->room.grid);
    float fall = volume_sample(&balloon->nearness, vec3_step(voxel, normal, half_gap - 0.5f)) -
                 volume_sample(&balloon->nearness, vec3_step(voxel, normal, half_gap + 0.5f));
    return clamp_float(min_float(volume_sample(&balloon->room, voxel), fall / VALLEY_SLOPE), -1, 1);
}

Mesh balloon_inflate(Arena *arena, const Mesh *mesh, const Balloon *balloon) {
    SCRATCH(scratch);
    const Grid *grid = &balloon->room.grid;
    Affine voxel_from_world = affine_inverse(grid->world_from_voxel);
    Neighbors neighbors = neighbors_of_mesh(&scratch, mesh);
    Vec3 *positions = arena_copy(arena, mesh->positions, mesh->vertex_count, sizeof(Vec3));
    Vec3 *normals = arena_array(&scratch, Vec3, mesh->vertex_count);
    Vec3 *pushed = arena_array(&scratch, Vec3, mesh->vertex_count);
    Mesh inflated = {positions, mesh->faces, mesh->vertex_count, mesh->face_count};
    for (int round = 0; round < ROUNDS; round++) {
        sum_normals(&inflated, normals);
        for (uint32_t v = 0; v < mesh->vertex_count; v++) {
            Vec3 normal = vec3_unit(neighbors_mean(&neighbors, normals, v));
            float speed = speed_at(balloon, affine_point(&voxel_from_world, positions[v]), normal);
            pushed[v] = vec3_step(positions[v], normal, speed * STEP_VOXELS * field_voxel_mm(grid));
        }
        for (int pass = 0; pass < 3; pass++) {
            const Vec3 *from = pass % 2 ? positions : pushed;
            Vec3 *to = pass % 2 ? pushed : positions;
            for (uint32_t v = 0; v < mesh->vertex_count; v++)
                to[v] = vec3_mix(from[v], neighbors_mean(&neighbors, from, v), TENSION);
        }
    }
    return inflated;
}

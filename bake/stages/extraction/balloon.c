/* A deformable surface with a pressure force (Cohen 1991). Where FreeSurfer tests its pial surface
 * for collisions (Dale et al. 1999), this one stops at the valley of a field between two banks,
 * which needs no search. Each round costs three samples and one smoothing for each vertex. */
#include "bake/stages/extraction/balloon.h"

#include "bake/stages/extraction/field.h"
#include "bake/stages/neighbors.h"

enum { ROUNDS = 16 };

static const float STEP_VOXELS = 0.3f; /* the most that a round moves a vertex */
static const float TENSION = 0.5f;     /* how far a round pulls it to its neighbours' mean */
static const float VALLEY_SLOPE =
    0.25f; /* the fall of nearness over a voxel that gives full speed */

static uint32_t root_of(uint32_t *parent, uint32_t vertex) {
    while (parent[vertex] != vertex) vertex = parent[vertex] = parent[parent[vertex]];
    return vertex;
}

Mesh mesh_largest_piece(Arena *arena, const Mesh *mesh) {
    SCRATCH(scratch);
    uint32_t *parent = arena_array(&scratch, uint32_t, mesh->vertex_count);
    uint32_t *size = arena_array(&scratch, uint32_t, mesh->vertex_count + 1), largest = 0;
    for (uint32_t v = 0; v < mesh->vertex_count; v++) parent[v] = v;
    for (uint32_t f = 0; f < mesh->face_count; f++)
        for (int c = 1; c < 3; c++) {
            uint32_t root = root_of(parent, mesh->faces[f].corner[0]);
            parent[root_of(parent, mesh->faces[f].corner[c])] = root;
        }
    for (uint32_t v = 0; v < mesh->vertex_count; v++) {
        uint32_t root = root_of(parent, v);
        if (++size[root] > size[largest]) largest = root;
    }

    Vec3 *positions = arena_array(arena, Vec3, size[largest]);
    Face *faces = arena_array(arena, Face, mesh->face_count);
    uint32_t *renamed = arena_array(&scratch, uint32_t, mesh->vertex_count);
    Mesh piece = {positions, faces};
    for (uint32_t v = 0; v < mesh->vertex_count; v++)
        if (root_of(parent, v) == largest)
            positions[renamed[v] = piece.vertex_count++] = mesh->positions[v];
    for (uint32_t f = 0; f < mesh->face_count; f++) {
        const uint32_t *corner = mesh->faces[f].corner;
        if (root_of(parent, corner[0]) == largest)
            faces[piece.face_count++] =
                (Face){{renamed[corner[0]], renamed[corner[1]], renamed[corner[2]]}};
    }
    return piece;
}

/* Weighted by area, and not of unit length. */
static void sum_normals(const Mesh *mesh, Vec3 *normals) {
    for (uint32_t v = 0; v < mesh->vertex_count; v++) normals[v] = (Vec3){0};
    for (uint32_t f = 0; f < mesh->face_count; f++) {
        const uint32_t *corner = mesh->faces[f].corner;
        Vec3 first = mesh->positions[corner[0]];
        Vec3 normal = vec3_cross(vec3_sub(mesh->positions[corner[1]], first),
                                 vec3_sub(mesh->positions[corner[2]], first));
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

static Vec3 mean_of_neighbors(const Neighbors *neighbors, const Vec3 *values, uint32_t vertex) {
    uint32_t first = neighbors->offsets[vertex], end = neighbors->offsets[vertex + 1];
    Vec3 sum = {0};
    for (uint32_t n = first; n < end; n++) sum = vec3_add(sum, values[neighbors->vertex[n]]);
    return vec3_scale(sum, 1 / (float)(end - first));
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
            Vec3 normal = vec3_unit(mean_of_neighbors(&neighbors, normals, v));
            float speed = speed_at(balloon, affine_point(&voxel_from_world, positions[v]), normal);
            pushed[v] = vec3_step(positions[v], normal, speed * STEP_VOXELS * field_voxel_mm(grid));
        }
        for (int pass = 0; pass < 3; pass++) {
            const Vec3 *from = pass % 2 ? positions : pushed;
            Vec3 *to = pass % 2 ? pushed : positions;
            for (uint32_t v = 0; v < mesh->vertex_count; v++)
                to[v] = vec3_mix(from[v], mean_of_neighbors(&neighbors, from, v), TENSION);
        }
    }
    return inflated;
}

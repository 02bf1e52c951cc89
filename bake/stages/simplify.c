/* Edge collapses in the order of their quadric error (Garland and Heckbert 1997), by
 * meshoptimizer. Its own figure for the error is a mean over planes, several times below the worst
 * distance, so the error is measured here instead. */
#include "bake/stages/simplify.h"

#include <meshoptimizer.h>

#include "bake/stages/kdtree_build.h"
#include "common/triangle.h"

Mesh simplify_mesh(Arena *arena, const Mesh *mesh, uint32_t face_count) {
    if (face_count >= mesh->face_count) return *mesh;
    Face *faces = arena_array(arena, Face, mesh->face_count);
    size_t corner_count = meshopt_simplify(
        (uint32_t *)faces, (const uint32_t *)mesh->faces, 3 * (size_t)mesh->face_count,
        (const float *)mesh->positions, mesh->vertex_count, sizeof(Vec3), 3 * (size_t)face_count,
        /* any error */ 1, meshopt_SimplifyLockBorder, NULL);
    if (corner_count == 0) return *mesh;
    faces = arena_resize(arena, faces, corner_count / 3, sizeof *faces);
    return (Mesh){mesh->positions, faces, mesh->vertex_count, corner_count / 3};
}

/* Only a point that raises the maximum needs its exact distance. */
static float farthest(const KdTree *tree, Vec3 point, float so_far) {
    MeshPoint nearest;
    if (kdtree_is_within(tree, point, so_far) || !kdtree_nearest(tree, point, &nearest))
        return so_far;
    return max_float(nearest.distance, so_far);
}

static void mark_corners(const Mesh *mesh, bool *marks, bool mark) {
    for (uint32_t face = 0; face < mesh->face_count; face++)
        for (int k = 0; k < 3; k++) marks[mesh->faces[face].corner[k]] = mark;
}

float simplify_error_mm(const KdTree *full, const Mesh *simplified) {
    SCRATCH(scratch);
    KdTree coarse = kdtree_build(&scratch, simplified);
    bool *was_removed = arena_array(&scratch, bool, full->mesh.vertex_count);
    mark_corners(&full->mesh, was_removed, true);
    mark_corners(simplified, was_removed, false);

    float error = 0;
    for (uint32_t v = 0; v < full->mesh.vertex_count; v++)
        if (was_removed[v]) error = farthest(&coarse, full->mesh.positions[v], error);
    for (uint32_t face = 0; face < simplified->face_count; face++) {
        Triangle t = mesh_triangle(simplified, face);
        const uint32_t *corner = simplified->faces[face].corner;
        error = farthest(full, triangle_center(t), error);
        for (int k = 0; k < 3; k++)
            if (corner[k] < corner[(k + 1) % 3])
                error = farthest(full, vec3_mix(t.corner[k], t.corner[(k + 1) % 3], 0.5f), error);
    }
    return error;
}

/* Barycentric resampling on the sphere of Fischl, Sereno, Tootell and Dale (1999).
 *
 * Departure: FreeSurfer takes the nearest vertex, which shows a coarse source as tiles.
 *
 * Cost: a kd-tree over the source, and one search in it for each vertex of the target. */
#include "bake/stages/mesh/resample.h"

#include "common/kdtree.h"

Vec3 *resample_unit_sphere(Arena *arena, const Mesh *sphere) {
    Vec3 center = box_center(mesh_bounds(sphere));
    Vec3 *points = arena_array(arena, Vec3, sphere->vertex_count);
    for (uint32_t v = 0; v < sphere->vertex_count; v++)
        points[v] = vec3_unit(vec3_sub(sphere->positions[v], center));
    return points;
}

/* A point that is on a vertex but for rounding takes that vertex alone. */
static Blend blend_of(Face face, const float weight[3]) {
    int first = weight[1] > weight[0];
    if (weight[2] > weight[first]) first = 2;
    Blend blend;
    for (int n = 0; n < 3; n++) {
        blend.corner[n] = face.corner[(first + n) % 3];
        blend.weight[n] = weight[first] > 0.98f ? (float)(n == 0) : weight[(first + n) % 3];
    }
    return blend;
}

Blend *resample_blends(Arena *arena, const Mesh *from, const Vec3 *points, size_t count) {
    SCRATCH(scratch);
    const float radius_mm = 100; /* the tree is made for a brain's sizes */
    Vec3 *grown = arena_array(&scratch, Vec3, from->vertex_count);
    for (uint32_t v = 0; v < from->vertex_count; v++)
        grown[v] = vec3_scale(from->positions[v], radius_mm);
    Mesh sphere = {grown, from->faces, from->vertex_count, from->face_count};
    KdTree tree = kdtree_build(&scratch, &sphere);
    Blend *blends = arena_array(arena, Blend, count);
#pragma omp parallel for schedule(dynamic, 2048)
    for (size_t n = 0; n < count; n++) {
        MeshPoint nearest;
        if (kdtree_nearest(&tree, vec3_scale(points[n], radius_mm), &nearest))
            blends[n] = blend_of(from->faces[nearest.face], nearest.weight);
    }
    return blends;
}

bool resample_is_icosahedral(size_t vertex_count) {
    size_t count = 42;
    while (count < vertex_count) count = 4 * count - 6;
    return count == vertex_count;
}

/* Each new vertex halves an edge between two old ones. A face of three new vertices is the middle
 * of an old face, whose corners are the ends that those edges share. */
bool resample_lower_order(Arena *arena, const Mesh *mesh, Mesh *lower) {
    SCRATCH(scratch);
    if (!resample_is_icosahedral(mesh->vertex_count)) return false;
    uint32_t old_count = (mesh->vertex_count + 6) / 4;
    struct {
        uint32_t count, vertex[2];
    } *ends = arena_alloc(&scratch, mesh->vertex_count, sizeof *ends);
    for (const Face *face = mesh->faces; face < mesh->faces + mesh->face_count; face++)
        for (int c = 0; c < 3; c++) {
            uint32_t from = face->corner[c], to = face->corner[(c + 1) % 3];
            if (to >= old_count) continue;
            if (from < old_count || ends[from].count == 2) return false;
            ends[from].vertex[ends[from].count++] = to;
        }
    LIST(Face) faces = {0};
    for (const Face *face = mesh->faces; face < mesh->faces + mesh->face_count; face++) {
        const uint32_t *corner = face->corner;
        if (corner[0] < old_count || corner[1] < old_count || corner[2] < old_count) continue;
        Face old;
        for (int c = 0; c < 3; c++) {
            const uint32_t *own = ends[corner[c]].vertex, *next = ends[corner[(c + 1) % 3]].vertex;
            old.corner[c] = own[own[0] != next[0] && own[0] != next[1]];
        }
        list_push(arena, &faces, old);
    }
    *lower = (Mesh){mesh->positions, faces.items, old_count, (uint32_t)faces.count};
    return 4 * faces.count == mesh->face_count;
}

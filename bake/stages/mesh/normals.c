#include "bake/stages/mesh/normals.h"

#include "common/triangle.h"

Vec3 *normals_of_vertices(Arena *arena, const HalfEdges *edges) {
    SCRATCH(scratch);
    const Mesh *mesh = &edges->mesh;
    Vec3 *of_face = arena_array(&scratch, Vec3, mesh->face_count);
    for (uint32_t face = 0; face < mesh->face_count; face++)
        of_face[face] = triangle_normal(mesh_triangle(mesh, face));

    Vec3 *normals = arena_array(arena, Vec3, mesh->vertex_count);
    for (uint32_t v = 0; v < mesh->vertex_count; v++) {
        Vec3 sum = {0};
        for (uint32_t i = edges->leaving_offsets[v]; i < edges->leaving_offsets[v + 1]; i++)
            sum = vec3_add(sum, of_face[edges->leaving[i] / 3]);
        normals[v] = vec3_length(sum) > 1e-6f ? vec3_unit(sum) : vec3_of(0, 0, 1);
    }
    return normals;
}

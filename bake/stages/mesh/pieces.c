/* Pieces are found by union-find over the faces' corners, in time nearly linear in the faces. */
#include "bake/stages/mesh/pieces.h"

#include "bake/stages/union_find.h"

/* A piece goes by its lowest vertex. */
typedef struct {
    uint32_t *piece_of, *vertex_count;
} Pieces;

static Pieces find_pieces(Arena *arena, const Mesh *mesh) {
    uint32_t *parent = arena_array(arena, uint32_t, mesh->vertex_count);
    for (uint32_t v = 0; v < mesh->vertex_count; v++) parent[v] = v;
    for (uint32_t f = 0; f < mesh->face_count; f++)
        for (int c = 1; c < 3; c++) {
            uint32_t a = union_find_root(parent, mesh->faces[f].corner[0]);
            uint32_t b = union_find_root(parent, mesh->faces[f].corner[c]);
            parent[a > b ? a : b] = a > b ? b : a;
        }

    Pieces pieces = {parent, arena_array(arena, uint32_t, mesh->vertex_count)};
    for (uint32_t v = 0; v < mesh->vertex_count; v++) {
        pieces.piece_of[v] = union_find_root(parent, v);
        pieces.vertex_count[pieces.piece_of[v]]++;
    }
    return pieces;
}

static Mesh with_pieces_from(Arena *arena, const Mesh *mesh, Pieces pieces, uint32_t least) {
    Face *faces = arena_array(arena, Face, mesh->face_count);
    uint32_t count = 0;
    for (uint32_t f = 0; f < mesh->face_count; f++)
        if (pieces.vertex_count[pieces.piece_of[mesh->faces[f].corner[0]]] >= least)
            faces[count++] = mesh->faces[f];
    return (Mesh){mesh->positions, faces, mesh->vertex_count, count};
}

Mesh mesh_largest_piece(Arena *arena, const Mesh *mesh) {
    SCRATCH(scratch);
    Pieces pieces = find_pieces(&scratch, mesh);
    uint32_t most = 0;
    for (uint32_t v = 0; v < mesh->vertex_count; v++) {
        if (pieces.vertex_count[v] > most)
            most = pieces.vertex_count[v];
        else
            pieces.vertex_count[v] = 0; /* so that the first of two equal ones wins */
    }
    Mesh piece = with_pieces_from(&scratch, mesh, pieces, most);
    meshes_compact(arena, &piece, 1);
    return piece;
}

Mesh mesh_without_dust(Arena *arena, const Mesh *mesh, uint32_t least) {
    SCRATCH(scratch);
    Pieces pieces = find_pieces(&scratch, mesh);
    uint32_t dust = 0;
    for (uint32_t v = 0; v < mesh->vertex_count; v++)
        if (pieces.vertex_count[v] < least) dust += pieces.vertex_count[v];
    if (dust == 0 || dust > mesh->vertex_count / 10) return *mesh;
    return with_pieces_from(arena, mesh, pieces, least);
}

void meshes_compact(Arena *arena, Mesh *meshes, size_t count) {
    SCRATCH(scratch);
    uint32_t *number = arena_array(&scratch, uint32_t, meshes->vertex_count); /* counted from 1 */
    LIST(Vec3) positions = {0};
    for (Mesh *mesh = meshes; mesh < meshes + count; mesh++) {
        Face *faces = arena_array(arena, Face, mesh->face_count);
        for (uint32_t f = 0; f < mesh->face_count; f++)
            for (int c = 0; c < 3; c++) {
                uint32_t vertex = mesh->faces[f].corner[c];
                if (!number[vertex]) {
                    list_push(&scratch, &positions, mesh->positions[vertex]);
                    number[vertex] = (uint32_t)positions.count;
                }
                faces[f].corner[c] = number[vertex] - 1;
            }
        mesh->faces = faces;
    }

    const Vec3 *kept = arena_copy(arena, positions.items, positions.count, sizeof(Vec3));
    for (Mesh *mesh = meshes; mesh < meshes + count; mesh++)
        *mesh = (Mesh){kept, mesh->faces, (uint32_t)positions.count, mesh->face_count};
}

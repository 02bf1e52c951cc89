/* Half-edge collapses, allowed by the link condition (Dey et al. 1999). Each costs the valence. */
#include "bake/stages/mesh/collapsible.h"

#define REMOVED UINT32_MAX /* as a face's first corner */

Collapsible collapsible_create(Arena *arena, const HalfEdges *edges) {
    const Mesh *full = &edges->mesh;
    Collapsible mesh = {*full, full->face_count,
                        .corner = arena_copy(arena, full->faces, full->face_count, sizeof(Face)),
                        .twin = arena_copy(arena, edges->twin, full->face_count, sizeof(Face)),
                        .edge_of = arena_array(arena, uint32_t, full->vertex_count)};
    for (uint32_t v = 0; v < full->vertex_count; v++) {
        bool is_regular = half_edges_surround(edges, v);
        mesh.edge_of[v] = is_regular ? edges->leaving[edges->leaving_offsets[v]] : NO_HALF_EDGE;
    }
    return mesh;
}

bool collapsible_ring(const Collapsible *mesh, uint32_t vertex, Ring *ring) {
    if (!collapsible_can_move(mesh, vertex)) return false;
    uint32_t first = mesh->edge_of[vertex], edge = first;
    int count = 0;
    do {
        ring->edge[count] = edge;
        ring->neighbor[count++] = mesh->corner[half_edge_next(edge)];
        edge = mesh->twin[half_edge_previous(edge)];
    } while (edge != first && count < MOST_VALENCE);
    ring->center = vertex;
    ring->count = count;
    return edge == first && count >= 3;
}

/* The two ends may share no neighbours but the two beside their edge, and a tetrahedron stays. */
bool collapsible_keeps_topology(const Collapsible *mesh, const Ring *ring, int target) {
    Ring other;
    if (!collapsible_ring(mesh, ring->neighbor[target], &other)) return false;
    int merged_valence = ring->count + other.count - 4, shared = 0;
    for (int i = 0; i < ring->count; i++)
        for (int j = 0; j < other.count; j++) shared += ring->neighbor[i] == other.neighbor[j];
    return shared == 2 && merged_valence >= 3 && merged_valence <= MOST_VALENCE;
}

/* Takes out the face of a half-edge, and joins the faces beyond its other two edges. */
static void remove_face(Collapsible *mesh, uint32_t edge) {
    uint32_t ahead = mesh->twin[half_edge_next(edge)],
             behind = mesh->twin[half_edge_previous(edge)];
    mesh->twin[ahead] = behind;
    mesh->twin[behind] = ahead;
    uint32_t apex = mesh->corner[half_edge_previous(edge)];
    if (collapsible_can_move(mesh, apex)) mesh->edge_of[apex] = ahead;
    mesh->corner[edge - edge % 3] = REMOVED;
    mesh->face_count--;
}

void collapsible_collapse(Collapsible *mesh, const Ring *ring, int target) {
    uint32_t kept = ring->neighbor[target];
    for (int i = 0; i < ring->count; i++) mesh->corner[ring->edge[i]] = kept;
    remove_face(mesh, mesh->twin[ring->edge[target]]);
    remove_face(mesh, ring->edge[target]);
    mesh->edge_of[kept] = ring->edge[ring_wrap(ring, target + 1)];
    mesh->edge_of[ring->center] = NO_HALF_EDGE;
}

Mesh collapsible_mesh(Arena *arena, const Collapsible *mesh) {
    const Face *all = (const Face *)mesh->corner;
    Face *faces = arena_array(arena, Face, mesh->face_count);
    uint32_t count = 0;
    for (uint32_t face = 0; face < mesh->full.face_count; face++)
        if (all[face].corner[0] != REMOVED) faces[count++] = all[face];
    return (Mesh){mesh->full.positions, faces, mesh->full.vertex_count, count};
}

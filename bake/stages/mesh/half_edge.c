/* The half-edge structure (Jainek 2007, section 4.1), as arrays of indices in place of pointers.
 * Half-edges are sorted by the vertex they leave, and then each vertex pairs those that leave it
 * with those that arrive. Linear in the faces, whatever the vertices' valences. */
#include "bake/stages/mesh/half_edge.h"

uint32_t *half_edges_by_vertex(Arena *arena, const Mesh *mesh, const uint32_t **leaving_offsets) {
    uint32_t count = 3 * mesh->face_count;
    /* Counted two places up, so that filling in moves each offset to where it belongs. */
    uint32_t *offsets = arena_array(arena, uint32_t, mesh->vertex_count + (size_t)2);
    uint32_t *leaving = arena_array(arena, uint32_t, count);
    for (uint32_t edge = 0; edge < count; edge++) offsets[half_edge_from(mesh, edge) + 2]++;
    for (uint32_t v = 0; v < mesh->vertex_count; v++) offsets[v + 2] += offsets[v + 1];
    for (uint32_t edge = 0; edge < count; edge++)
        leaving[offsets[half_edge_from(mesh, edge) + 1]++] = edge;
    *leaving_offsets = offsets;
    return leaving;
}

/* The half-edges between the vertex at hand and one neighbour. */
typedef struct {
    uint32_t out_count, in_count, out, in;
} Link;

static void settle_link(HalfEdges *edges, uint32_t *twin, Link link) {
    uint32_t face_count = link.out_count + link.in_count;
    if (face_count == 0) return;
    edges->euler_number--;
    if (face_count == 1) {
        edges->defects.open_edges++;
    } else if (face_count > 2) {
        edges->defects.branching_edges++;
    } else if (link.out_count != 1) {
        edges->defects.misoriented_edges++;
    } else {
        twin[link.out] = link.in;
        twin[link.in] = link.out;
    }
}

/* Settles the edges to the neighbours with a higher number. `links` is zero before and after. */
static void pair_around(HalfEdges *edges, uint32_t *twin, uint32_t vertex, Link *links) {
    const Mesh *mesh = &edges->mesh;
    uint32_t first = edges->leaving_offsets[vertex], end = edges->leaving_offsets[vertex + 1];
    for (uint32_t i = first; i < end; i++) {
        uint32_t out = edges->leaving[i], in = half_edge_previous(out);
        Link *ahead = &links[half_edge_to(mesh, out)], *behind = &links[half_edge_from(mesh, in)];
        ahead->out_count++, ahead->out = out;
        behind->in_count++, behind->in = in;
    }
    for (uint32_t i = first; i < end; i++)
        for (int k = 0; k < 3; k++) {
            uint32_t neighbor = mesh->faces[edges->leaving[i] / 3].corner[k];
            if (neighbor > vertex) settle_link(edges, twin, links[neighbor]);
            links[neighbor] = (Link){0};
        }
}

static uint32_t valence(const HalfEdges *edges, uint32_t vertex) {
    return edges->leaving_offsets[vertex + 1] - edges->leaving_offsets[vertex];
}

/* How many faces a turn about the vertex passes before it closes; 0 if it meets a defect. */
static uint32_t ring_size(const HalfEdges *edges, uint32_t vertex) {
    if (valence(edges, vertex) == 0) return 0;
    uint32_t start = edges->leaving[edges->leaving_offsets[vertex]], edge = start, size = 0;
    do {
        edge = edges->twin[half_edge_previous(edge)];
        size++;
    } while (edge != start && edge != NO_HALF_EDGE);
    return edge == start ? size : 0;
}

bool half_edges_surround(const HalfEdges *edges, uint32_t vertex) {
    return valence(edges, vertex) > 0 && ring_size(edges, vertex) == valence(edges, vertex);
}

HalfEdges half_edges_build(Arena *arena, const Mesh *mesh) {
    SCRATCH(scratch);
    uint32_t *twin = arena_array(arena, uint32_t, 3 * (size_t)mesh->face_count);
    for (uint32_t edge = 0; edge < 3 * mesh->face_count; edge++) twin[edge] = NO_HALF_EDGE;
    HalfEdges edges = {*mesh, twin, .euler_number = mesh->face_count};
    edges.leaving = half_edges_by_vertex(arena, mesh, &edges.leaving_offsets);

    Link *links = arena_array(&scratch, Link, mesh->vertex_count);
    for (uint32_t v = 0; v < mesh->vertex_count; v++) {
        pair_around(&edges, twin, v, links);
        uint32_t ring = ring_size(&edges, v);
        edges.defects.pinched_vertices += ring > 0 && ring < valence(&edges, v);
        edges.euler_number += valence(&edges, v) > 0;
    }
    for (uint32_t face = 0; face < mesh->face_count; face++) {
        const uint32_t *c = mesh->faces[face].corner;
        edges.defects.collapsed_faces += c[0] == c[1] || c[1] == c[2] || c[2] == c[0];
    }
    return edges;
}

bool half_edges_are_valid(const HalfEdges *edges) {
    const Mesh *mesh = &edges->mesh;
    uint32_t count = 3 * mesh->face_count;
    for (uint32_t edge = 0; edge < count; edge++) {
        uint32_t twin = edges->twin[edge];
        if (twin == NO_HALF_EDGE) continue;
        if (twin >= count || twin == edge || edges->twin[twin] != edge) return false;
        if (half_edge_from(mesh, twin) != half_edge_to(mesh, edge)) return false;
    }
    const uint32_t *offsets = edges->leaving_offsets;
    for (uint32_t v = 0; v < mesh->vertex_count; v++)
        for (uint32_t i = offsets[v]; i < offsets[v + 1]; i++)
            if (i >= count || edges->leaving[i] >= count ||
                half_edge_from(mesh, edges->leaving[i]) != v)
                return false;
    return offsets[0] == 0 && offsets[mesh->vertex_count] == count;
}

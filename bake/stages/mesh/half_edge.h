/* A mesh's connectivity. Half-edge 3 f + k runs from corner k of face f to the next corner, so
 * only twins need storing. Any mesh is taken: what keeps it from being a closed, oriented
 * manifold is counted. */
#pragma once

#include "common/arena.h"
#include "common/geometry.h"

#define NO_HALF_EDGE UINT32_MAX

typedef struct {
    uint32_t open_edges;        /* with one face */
    uint32_t branching_edges;   /* with more than two faces */
    uint32_t misoriented_edges; /* between two faces that are wound opposite ways */
    uint32_t pinched_vertices;  /* where sheets touch at a point */
    uint32_t collapsed_faces;   /* that name a vertex twice */
} MeshDefects;

typedef struct {
    Mesh mesh;
    const uint32_t *twin; /* NO_HALF_EDGE at a defect */

    /* Vertex v is left by the half-edges leaving[leaving_offsets[v]] up to those of v + 1. */
    const uint32_t *leaving_offsets, *leaving;

    MeshDefects defects;
    int64_t euler_number; /* of the vertices in use: 2 for a sphere, 2 less for each handle */
} HalfEdges;

/* The faces' corners must be vertices of the mesh, whose arrays must outlive the result. */
HalfEdges half_edges_build(Arena *arena, const Mesh *mesh);

/* Its `leaving` and `leaving_offsets` alone. */
uint32_t *half_edges_by_vertex(Arena *arena, const Mesh *mesh, const uint32_t **leaving_offsets);

/* Whether twins are mutual and opposite, and each vertex lists just the half-edges that leave it.
 */
bool half_edges_are_valid(const HalfEdges *edges);

/* Whether the vertex's faces form one closed ring. */
bool half_edges_surround(const HalfEdges *edges, uint32_t vertex);

/* 0 for a closed, oriented manifold. */
static inline uint32_t mesh_defect_count(MeshDefects d) {
    return d.open_edges + d.branching_edges + d.misoriented_edges + d.pinched_vertices +
           d.collapsed_faces;
}

static inline uint32_t half_edge_next(uint32_t edge) {
    return edge % 3 == 2 ? edge - 2 : edge + 1;
}

static inline uint32_t half_edge_previous(uint32_t edge) {
    return edge % 3 == 0 ? edge + 2 : edge - 1;
}

static inline uint32_t half_edge_from(const Mesh *mesh, uint32_t edge) {
    return ((const uint32_t *)mesh->faces)[edge];
}

static inline uint32_t half_edge_to(const Mesh *mesh, uint32_t edge) {
    return half_edge_from(mesh, half_edge_next(edge));
}

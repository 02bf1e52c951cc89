/* Clusters are patches (patches.c) that weigh the normal heavily, so that their cones are narrow.
 * meshoptimizer orders the faces within each for the vertex cache, and finds its bounds. */
#include "bake/stages/mesh/face_clusters.h"

#include <meshoptimizer.h>

#include "bake/stages/mesh/patches.h"
#include "common/count.h"
#include "common/triangle.h"

/* Covers the rounding in meshoptimizer's bounds. */
static const float SPREAD_MARGIN = 1e-3f, RADIUS_MARGIN_MM = 1e-3f;

/* The optimizer's cost follows the vertex count, so it sees the cluster's vertices alone.
 * `local_number` is zero before and after; in between it counts them from 1. */
static void order_for_cache(uint32_t *corners, uint32_t corner_count, uint16_t *local_number) {
    uint32_t local[3 * CLUSTER_FACES] = {0}, ordered[3 * CLUSTER_FACES],
                       vertices[3 * CLUSTER_FACES] = {0};
    uint32_t vertex_count = 0;
    for (uint32_t i = 0; i < corner_count; i++) {
        if (!local_number[corners[i]]) {
            vertices[vertex_count] = corners[i];
            local_number[corners[i]] = ++vertex_count;
        }
        local[i] = local_number[corners[i]] - 1;
    }
    meshopt_optimizeVertexCacheFifo(ordered, local, corner_count, vertex_count, 16);
    for (uint32_t i = 0; i < corner_count; i++) corners[i] = vertices[ordered[i]];
    for (uint32_t i = 0; i < vertex_count; i++) local_number[vertices[i]] = 0;
}

static Cluster bound_cluster(const Mesh *mesh, const uint32_t *corners, uint32_t corner_count) {
    struct meshopt_Bounds found = meshopt_computeClusterBounds(
        corners, corner_count, (const float *)mesh->positions, mesh->vertex_count, sizeof(Vec3));
    Cluster cluster = {.spread = min_float(found.cone_cutoff + SPREAD_MARGIN, 1)};
    for (int axis = 0; axis < 3; axis++) {
        cluster.bounds.center.raw[axis] = found.center[axis];
        cluster.axis.raw[axis] = found.cone_axis[axis];
    }
    if (vec3_length(cluster.axis) == 0) cluster.spread = 1;
    /* meshoptimizer leaves out faces without area, which may have some once they are inflated. */
    for (uint32_t i = 0; i < corner_count; i++) {
        float reach = vec3_distance(mesh->positions[corners[i]], cluster.bounds.center);
        cluster.bounds.radius = max_float(cluster.bounds.radius, reach + RADIUS_MARGIN_MM);
    }
    return cluster;
}

static float typical_edge_mm(const Mesh *mesh) {
    double sum = 0;
    for (uint32_t face = 0; face < mesh->face_count; face++) {
        Triangle t = mesh_triangle(mesh, face);
        sum += vec3_distance(t.corner[0], t.corner[1]);
    }
    return mesh->face_count ? (float)(sum / mesh->face_count) : 0;
}

DetailLevel face_clusters_build(Arena *arena, const Mesh *mesh) {
    SCRATCH(scratch);
    PatchOptions patches = {CLUSTER_FACES, .facing_mm = 4 * typical_edge_mm(mesh)};
    Face *faces = patches_sort(arena, mesh, patches);
    uint32_t count = groups_of(mesh->face_count, CLUSTER_FACES);
    uint32_t *offsets = arena_array(arena, uint32_t, count + 1);
    Cluster *clusters = arena_array(arena, Cluster, count);
    uint16_t *local_number = arena_array(&scratch, uint16_t, mesh->vertex_count);
    for (uint32_t c = 0; c < count; c++) {
        offsets[c + 1] = c + 1 < count ? offsets[c] + CLUSTER_FACES : mesh->face_count;
        uint32_t *corners = (uint32_t *)(faces + offsets[c]);
        uint32_t corner_count = 3 * (offsets[c + 1] - offsets[c]);
        order_for_cache(corners, corner_count, local_number);
        clusters[c] = bound_cluster(mesh, corners, corner_count);
    }
    return (DetailLevel){faces, offsets, clusters, mesh->face_count, count};
}

/* Meshes for the regions of an atlas (McGraw and Guayaquil-Sosa 2017, section 3.1, who leave this
 * to ITK-SNAP). Each region's iso-surface is smoothed, rid of dust, and thinned. Smoothing and
 * thinning both shrink a shape, so it is then moved along its normals until it holds its voxels'
 * volume.
 *
 * Cost: about a microsecond for each voxel on a region's surface. Regions run in parallel. */
#include "bake/stages/solids/part.h"

#include <stdlib.h>

#include "bake/stages/mesh/decimate.h"
#include "bake/stages/mesh/normals.h"
#include "bake/stages/mesh/pieces.h"
#include "bake/stages/solids/isosurface.h"
#include "bake/stages/solids/part_shade.h"
#include "common/crop.h"

enum {
    SMOOTHING_ROUNDS = 6,
    LEAST_PIECE_VERTICES = 25 /* a speck or a bubble of a voxel or three has fewer */
};

/* The root mean square error of each level, for a human brain in millimetre voxels. The greatest
 * error is about twice that. */
static const float LEVEL_ERROR_MM[PART_DETAIL_COUNT] = {0.17f, 0.36f, 0.75f};

typedef struct {
    uint16_t label;
    size_t voxel_count;
    Box voxels;
} Census;

static Census *take_census(Arena *arena, const LabelVolume *labels, size_t label_count) {
    Census *census = arena_array(arena, Census, label_count);
    for (size_t label = 0; label < label_count; label++)
        census[label] = (Census){(uint16_t)label, 0, box_empty()};
    const Grid *grid = &labels->grid;
    for (int k = 0; k < grid->size[2]; k++)
        for (int j = 0; j < grid->size[1]; j++) {
            const uint16_t *row = labels->values + grid_index(grid, 0, j, k);
            for (int first = 0, end = 0; first < grid->size[0]; first = end) {
                while (end < grid->size[0] && row[end] == row[first]) end++;
                Census *own = &census[row[first]];
                own->voxel_count += (size_t)(end - first);
                own->voxels =
                    box_union(own->voxels, (Box){vec3_of(first, j, k), vec3_of(end - 1, j, k)});
            }
        }
    return census;
}

static ByteVolume mask_of(Arena *arena, const LabelVolume *labels, const Census *census) {
    SCRATCH(scratch);
    Box box = box_padded(census->voxels, 1);
    Grid grid = grid_cropped(&labels->grid, box);
    const uint16_t *own = values_cropped(&scratch, &labels->grid, labels->values, sizeof *own, box);
    size_t count = grid_count(&grid);
    uint8_t *values = arena_array(arena, uint8_t, count);
#pragma omp simd
    for (size_t at = 0; at < count; at++) values[at] = own[at] == census->label;
    return (ByteVolume){grid, values};
}

/* ---- Volume ---- */

typedef struct {
    double volume_mm3, tolerance;
    float voxel_mm;
} Fit;

static Vec3 *moved_along(Vec3 *moved, const Mesh *mesh, const Vec3 *normals, float distance_mm) {
    for (uint32_t v = 0; v < mesh->vertex_count; v++)
        moved[v] = vec3_step(mesh->positions[v], normals[v], distance_mm);
    return moved;
}

/* Finds the offset by bisection. Even a lone voxel needs less than its own width. */
static const Vec3 *fitted_positions(Arena *arena, const HalfEdges *edges, Fit fit) {
    const Mesh *mesh = &edges->mesh;
    double excess = mesh_signed_volume(mesh) / fit.volume_mm3 - 1;
    if (fabs(excess) <= fit.tolerance) return mesh->positions;

    const Vec3 *normals = normals_of_vertices(arena, edges);
    Vec3 *moved = arena_array(arena, Vec3, mesh->vertex_count);
    float low = excess > 0 ? -0.5f * fit.voxel_mm : 0, high = excess > 0 ? 0 : 1.5f * fit.voxel_mm;
    for (int round = 0; round < 12 && fabs(excess) > fit.tolerance; round++) {
        float offset_mm = (low + high) / 2;
        Mesh trial = *mesh;
        trial.positions = moved_along(moved, mesh, normals, offset_mm);
        excess = mesh_signed_volume(&trial) / fit.volume_mm3 - 1;
        *(excess > 0 ? &high : &low) = offset_mm;
    }
    return moved;
}

/* ---- One part ---- */

static Part extract_part(Arena *arena, const LabelVolume *labels, const Census *census,
                         float scale) {
    SCRATCH(scratch);
    double voxel_mm3 = grid_voxel_mm3(&labels->grid);
    Fit fit = {voxel_mm3 * (double)census->voxel_count, 0.2, (float)cbrt(voxel_mm3)};
    ByteVolume mask = mask_of(&scratch, labels, census);
    Mesh fine = isosurface_of_mask(&scratch, &mask, SMOOTHING_ROUNDS);
    fine = mesh_without_dust(&scratch, &fine, LEAST_PIECE_VERTICES);
    HalfEdges edges = half_edges_build(&scratch, &fine);
    edges.mesh.positions = fitted_positions(&scratch, &edges, fit);

    /* A small part is thinned in proportion, or nothing of its shape would be left. */
    scale = min_float(scale, (float)cbrt(fit.volume_mm3) / 14);
    Part part;
    Decimation *decimation = decimation_start(&scratch, &edges);
    for (int l = 0; l < PART_DETAIL_COUNT; l++)
        part.level[l] = decimation_continue(decimation, scale * LEVEL_ERROR_MM[l]);
    meshes_compact(arena, part.level, PART_DETAIL_COUNT);

    fit.tolerance = 0.01;
    edges = half_edges_build(&scratch, &part.level[0]);
    edges.mesh.positions = arena_copy(arena, fitted_positions(&scratch, &edges, fit),
                                      edges.mesh.vertex_count, sizeof(Vec3));
    for (int l = 0; l < PART_DETAIL_COUNT; l++) part.level[l].positions = edges.mesh.positions;
    part.normals = normals_of_vertices(arena, &edges);
    part.ambient_visibility = part_shade(arena, &edges.mesh, part.normals, &mask);
    return part;
}

static int larger_first(const void *a, const void *b) {
    size_t count_a = ((const Census *)a)->voxel_count, count_b = ((const Census *)b)->voxel_count;
    return (count_a < count_b) - (count_a > count_b);
}

Parts parts_extract(Arena *arena, const LabelVolume *labels, size_t label_count) {
    SCRATCH(scratch);
    Parts parts = {arena_array(arena, Part, label_count)};
    const float human_brain_diagonal_mm = 270;
    float voxel_mm = (float)cbrt(grid_voxel_mm3(&labels->grid));
    float diagonal_mm = vec3_length(box_size(grid_bounds(&labels->grid)));
    float scale =
        max_float(min_float(diagonal_mm / human_brain_diagonal_mm, voxel_mm), voxel_mm / 4);
    for (int l = 0; l < PART_DETAIL_COUNT; l++)
        parts.detail_error_mm[l] = 2 * scale * LEVEL_ERROR_MM[l];

    /* The largest start first, so that the threads end together. */
    Census *census = take_census(&scratch, labels, label_count);
    qsort(census, label_count, sizeof *census, larger_first);
#pragma omp parallel for schedule(dynamic)
    for (size_t at = 0; at < label_count; at++)
        if (census[at].label != 0 && census[at].voxel_count > 0)
            parts.part[census[at].label] = extract_part(arena, labels, &census[at], scale);
    return parts;
}

/* A solid is the iso-surface of its labels' blurred mask. A segmentation closes the cerebellum's
 * fissures, so the surface is sunk again where the anatomy is darker than around. Sizes are those
 * of a human brain, and are scaled to the labels' extent.
 *
 * Cost: a few blurs of two million voxels, and the occlusion of some 40,000 vertices. */
#include "bake/stages/solids/hindbrain.h"

#include "bake/stages/field.h"
#include "bake/stages/labels/label_volume.h"
#include "bake/stages/mesh/neighbors.h"
#include "bake/stages/mesh/normals.h"
#include "bake/stages/mesh/pieces.h"
#include "bake/stages/occlusion/occlusion.h"
#include "bake/stages/solids/isosurface.h"
#include "common/drawn_volume.h"

static const float HUMAN_LENGTH_MM = 170;

static const float VOXEL_MM = 1.15f, CORE_VOXEL_MM = 1.5f;
static const float INNER_REACH_MM = 6, DEEP_REACH_MM = 15; /* of the core, from the midline */
static const float SHADOW_REACH_MM = 9;                    /* of the cortex */
enum { LEAST_VOXELS = 200, MARGIN_VOXELS = 5 };

/* ---- The midline ---- */

/* The least-squares fit of x to 1, y and z, as its normal equations. */
static void add_to_fit(Affine *equations, Vec3 point, double weight) {
    const double terms[] = {1, point.y, point.z, point.x};
    for (int row = 0; row < 3; row++)
        for (int column = 0; column < 4; column++)
            equations->m[row][column] += weight * terms[row] * terms[column];
}

/* The fissure bends, most of all at the back, so the structures that it is to halve count more. */
bool hindbrain_midline(const LabelledBrain *brain, Plane *midline) {
    const double core_weight = 20;
    const Grid *grid = &brain->labels.grid;
    const uint16_t *labels = brain->labels.values;
    int axis = 0;
    for (int other = 1; other < 3; other++)
        if (fabs(grid->world_from_voxel.m[0][other]) > fabs(grid->world_from_voxel.m[0][axis]))
            axis = other;
    Affine equations = {.m[3][3] = 1};
    size_t stride = grid_stride(grid, axis), count = 0;
    for (size_t at = stride, end = grid_count(grid); at < end; at++) {
        uint16_t own = labels[at], before = labels[at - stride];
        if (own == before || brain->side[own] + brain->side[before] != SIDE_LEFT + SIDE_RIGHT)
            continue;
        Vec3 voxel = vec3_step(grid_voxel(grid, at), vec3_axis(axis), -0.5f);
        if (voxel.raw[axis] < 0) continue;
        add_to_fit(&equations, affine_point(&grid->world_from_voxel, voxel),
                   brain->tissue[own] == TISSUE_CORTEX ? 1 : core_weight);
        count++;
    }
    if (count < LEAST_VOXELS) return false;
    Affine inverse = affine_inverse(equations); /* whose last column is minus the solution */
    Vec3 normal = vec3_of(1, inverse.m[1][3], inverse.m[2][3]);
    *midline = (Plane){vec3_unit(normal), (float)-inverse.m[0][3] / vec3_length(normal)};
    return vec3_is_finite(normal) && isfinite(midline->offset);
}

/* ---- The solid ---- */

typedef struct {
    const LabelledBrain *brain;
    Plane midline;
    bool with_hindbrain;
    float scale; /* of this brain against a human one */
} Shape;

static bool belongs(const Shape *shape, Tissue tissue, const Grid *grid, Vec3 voxel) {
    if (tissue == TISSUE_HINDBRAIN) return shape->with_hindbrain;
    if (tissue != TISSUE_INNER && tissue != TISSUE_DEEP) return false;
    float reach_mm = shape->scale * (tissue == TISSUE_DEEP ? DEEP_REACH_MM : INNER_REACH_MM);
    return fabsf(plane_distance(shape->midline, affine_point(&grid->world_from_voxel, voxel))) <
           reach_mm;
}

/* In world space. A core that does not reach the midline joins nothing, and is empty. */
static Box extent_of(const Shape *shape) {
    const Grid *grid = &shape->brain->labels.grid;
    const uint16_t *label = shape->brain->labels.values;
    Box box = box_empty();
    size_t count = 0;
    for (int k = 0; k < grid->size[2]; k++)
        for (int j = 0; j < grid->size[1]; j++)
            for (int i = 0; i < grid->size[0]; i++) {
                Tissue tissue = shape->brain->tissue[*label++];
                if (!belongs(shape, tissue, grid, vec3_of(i, j, k))) continue;
                Vec3 point = affine_point(&grid->world_from_voxel, vec3_of(i, j, k));
                box = box_with_point(box, point);
                count += shape->with_hindbrain
                             ? tissue == TISSUE_HINDBRAIN
                             : fabsf(plane_distance(shape->midline, point)) < shape->scale;
            }
    return count < LEAST_VOXELS ? box_empty() : box;
}

static Mesh surface_of(Arena *arena, const Shape *shape, const Grid *grid, const uint16_t *labels) {
    SCRATCH(scratch);
    size_t count = grid_count(grid);
    float *field = arena_array(&scratch, float, count);
    for (size_t at = 0; at < count; at++)
        if (labels[at])
            field[at] =
                belongs(shape, shape->brain->tissue[labels[at]], grid, grid_voxel(grid, at));
    field_blur(grid, field, shape->with_hindbrain ? 5 : 2);
    Mesh mesh =
        isosurface_extract(&scratch, &(Volume){*grid, field}, (IsosurfaceOptions){0.45f, 10});
    if (!shape->with_hindbrain) return mesh_largest_piece(arena, &mesh);
    mesh = mesh_without_dust(&scratch, &mesh, mesh.vertex_count / 25);
    meshes_compact(arena, &mesh, 1);
    return mesh;
}

/* How bright the anatomy is in the first millimetres under each vertex.
 * A fissure runs straight down, so it stays dark while the noise evens out. */
static float *brightness_beneath(Arena *arena, const Shape *shape, const Mesh *mesh,
                                 const Vec3 *normals) {
    const LabelledBrain *brain = shape->brain;
    Affine anatomy_from_world = affine_inverse(brain->anatomy.grid.world_from_voxel);
    float *brightness = arena_array(arena, float, mesh->vertex_count);
    for (uint32_t v = 0; v < mesh->vertex_count; v++)
        for (int step = 0; step < 6; step++) {
            Vec3 point = vec3_step(mesh->positions[v], normals[v],
                                   -shape->scale * (1.5f + 0.6f * (float)step));
            brightness[v] +=
                bytes_sample(&brain->anatomy, affine_point(&anatomy_from_world, point));
        }
    return brightness;
}

/* Sinks the surface where the anatomy beneath it is darker than around. */
static const Vec3 *carved_positions(Arena *arena, const Shape *shape, const HalfEdges *edges) {
    SCRATCH(scratch);
    const float mm_per_contrast = 10, most_mm = 1.3f;
    const Mesh *mesh = &edges->mesh;
    const Vec3 *normals = normals_of_vertices(&scratch, edges);
    Neighbors neighbors = neighbors_of_mesh(&scratch, mesh);
    float *own = brightness_beneath(&scratch, shape, mesh, normals);
    neighbors_diffuse(&neighbors, mesh->vertex_count, 2, own);
    float *around = arena_copy(&scratch, own, mesh->vertex_count, sizeof *own);
    neighbors_diffuse(&neighbors, mesh->vertex_count, 12, around);
    Vec3 *positions = arena_array(arena, Vec3, mesh->vertex_count);
    for (uint32_t v = 0; v < mesh->vertex_count; v++) {
        float contrast = around[v] > 0 ? own[v] / around[v] - 1 : 0;
        float rise_mm = most_mm * contrast / (fabsf(contrast) + most_mm / mm_per_contrast);
        positions[v] = vec3_step(mesh->positions[v], normals[v], shape->scale * rise_mm);
    }
    return positions;
}

/* The solid's own occlusion knows nothing of the cortex that overhangs it. */
static void shade_under_cortex(const Shape *shape, const Grid *grid, const uint16_t *labels,
                               const BrainSolid *solid, float *visibility) {
    SCRATCH(scratch);
    float reach_mm = shape->scale * SHADOW_REACH_MM;
    uint8_t *is_cortex = arena_array(&scratch, uint8_t, grid_count(grid));
    for (size_t at = 0; at < grid_count(grid); at++)
        is_cortex[at] = shape->brain->tissue[labels[at]] == TISSUE_CORTEX;
    Volume distance = {*grid, field_distance_mm(&scratch, grid, is_cortex, reach_mm)};
    Affine voxel_from_world = affine_inverse(grid->world_from_voxel);
    for (uint32_t v = 0; v < solid->mesh.vertex_count; v++) {
        Vec3 voxel = affine_point(&voxel_from_world, solid->mesh.positions[v]);
        visibility[v] *= glm_lerp(
            0.2f, 1, glm_smoothstep(-reach_mm / 3, reach_mm, volume_sample(&distance, voxel)));
    }
}

BrainSolid hindbrain_solid(Arena *arena, const LabelledBrain *brain, Plane midline,
                           bool with_hindbrain, int ray_count) {
    SCRATCH(scratch);
    float length_mm = box_longest_side(grid_bounds(&brain->labels.grid));
    Shape shape = {brain, midline, with_hindbrain, length_mm / HUMAN_LENGTH_MM};
    Box extent = extent_of(&shape);
    if (box_is_empty(extent)) return (BrainSolid){0};
    float voxel_mm = shape.scale * (with_hindbrain ? VOXEL_MM : CORE_VOXEL_MM);
    Grid grid = field_grid(box_padded(extent, MARGIN_VOXELS * voxel_mm), voxel_mm);
    const uint16_t *labels = labels_resample(&scratch, &brain->labels, &grid);
    BrainSolid solid = {surface_of(arena, &shape, &grid, labels)};
    if (solid.mesh.face_count == 0) return solid;

    HalfEdges edges = half_edges_build(&scratch, &solid.mesh);
    if (with_hindbrain && brain->anatomy.values)
        solid.mesh.positions = edges.mesh.positions = carved_positions(arena, &shape, &edges);
    solid.normals = normals_of_vertices(arena, &edges);
    float *visibility = occlusion_visibility(arena, &solid.mesh, solid.normals,
                                             (OcclusionOptions){ray_count, .is_closed = true});
    shade_under_cortex(&shape, &grid, labels, &solid, visibility);
    solid.ambient_visibility = visibility;
    return solid;
}

/* What several features ask of the subject. Each thing is got from the bundle, and checked, when it
 * is first asked for; asking again is cheap. */
#pragma once

#include "formats/bundle/subject.h"
#include "view/scene/scene.h"

void subject_open(Scene *scene);

/* NULL if the bundle has no such surface. */
bool subject_tree(const Scene *scene, Side side, Boundary boundary, const KdTree **tree,
                  Error *error);

/* A row of the scene's regions; 0 for none. */
bool subject_region_at(const Scene *scene, Vec3 point, size_t *region, Error *error);

typedef struct {
    ByteVolume image; /* it has no values if the bundle has none */
    float white;      /* the value to draw as white; at least 1 */
} Anatomy;

bool subject_anatomy(const Scene *scene, Anatomy *anatomy, Error *error);

/* One of the MATTER constants. */
static inline int subject_matter(RegionKind kind) {
    static const uint8_t matter[REGION_KIND_COUNT] = {[REGION_CORTEX] = MATTER_OUTER,
                                                      [REGION_HINDBRAIN] = MATTER_OUTER,
                                                      [REGION_WHITE_MATTER] = MATTER_WHITE,
                                                      [REGION_FLUID] = MATTER_FLUID,
                                                      [REGION_DEEP] = MATTER_DEEP};
    return matter[kind];
}

/* The index of the voxel around a point in world space; false outside the grid. */
static inline bool voxel_around(const Grid *grid, Vec3 point, size_t *index) {
    Affine voxel_from_world = affine_inverse(grid->world_from_voxel);
    return grid_nearest(grid, affine_point(&voxel_from_world, point), index);
}

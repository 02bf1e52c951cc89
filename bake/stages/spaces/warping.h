/* From a grid of positions to a bundle's MniSpace, which leads both ways. */
#pragma once

#include "common/warp.h"

/* Each voxel holds where it lies in the other space, or NaN. */
typedef struct {
    Grid grid;
    const Vec3 *positions;
    bool starts_in_mni;
} Mapping;

/* The nearest affine over the brain. It fails affine_is_valid if the mapping misses the brain. */
Affine mapping_mni_from_world(const Mapping *mapping);

typedef struct {
    MniSpace space;
    float covered; /* the share of a standard brain for which the mapping has positions */
    float folded;  /* the share of it in which the mapping cannot be undone */
} Warping;

/* Needs that affine. Where the mapping has no positions, the warp fades into it. */
Warping warping_of_mapping(Arena *arena, const Mapping *mapping, Affine mni_from_world);

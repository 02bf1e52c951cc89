/* Lays out a map's sites: their places, sizes and neighbours, and the cells that show them in a
 * volume. */
#pragma once

#include "bake/stages/labels/ribbon.h"
#include "common/sites.h"
#include "common/warp.h"

/* Some voxels of a grid in world space. */
typedef struct {
    Grid grid;
    const uint32_t *index;
    uint32_t count;
    Warp warp;
} PlacedVoxels;

/* The vertices of both hemispheres, which touch along an edge, and then the voxels, which touch
 * across a face or an edge. */
Sites site_layout_of_vertices(Arena *arena, const Ribbon cortex[SIDE_COUNT],
                              const PlacedVoxels *voxels);

/* Regions touch nothing. Each one's place is that of its member nearest to the middle of all: a
 * vertex, or if it has none a voxel. `labels` may have no values. */
Sites site_layout_of_regions(Arena *arena, uint32_t region_count, const Ribbon cortex[SIDE_COUNT],
                             const uint16_t *const vertex_region[SIDE_COUNT],
                             const LabelVolume *labels);

/* A millimetre for a human brain. */
float site_layout_cell_mm(const Ribbon cortex[SIDE_COUNT]);

/* The cells of the grey matter, each with the vertex whose column passes nearest to its centre. */
SiteCells site_layout_ribbon_cells(Arena *arena, const Ribbon cortex[SIDE_COUNT], float cell_mm);

/* The cells in those voxels, where voxel n is `site[n]`. */
SiteCells site_layout_voxel_cells(Arena *arena, const PlacedVoxels *voxels, const uint32_t *site,
                                  float cell_mm);

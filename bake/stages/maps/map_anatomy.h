/* Ties a map to the anatomy: its values on the cortex, and the region of a peak. */
#pragma once

#include "common/drawn_volume.h"
#include "common/kdtree.h"

/* For each vertex, the strongest value on the line from `inner` to `outer`. */
float *map_on_vertices(Arena *arena, const DrawnVolume *map, const Vec3 *inner, const Vec3 *outer,
                       size_t vertex_count);

/* For each vertex of `outer`, the point beneath it on a surface that does not share its vertices.
 * Where none lies within a cortex's thickness, it is the vertex itself. */
Vec3 *map_points_beneath(Arena *arena, const KdTree *inner, const Mesh *outer, const Vec3 *normals);

/* The label of the nearest voxel within 10 mm for which `is_wanted[label]` holds, since many peaks
 * of a normalised map just miss the grey matter. Without one, the label at the point, or 0. */
uint16_t label_near(const LabelVolume *labels, const bool *is_wanted, Vec3 point);

/* The same for another reach. */
uint16_t label_within(const LabelVolume *labels, const bool *is_wanted, Vec3 point, float reach_mm);

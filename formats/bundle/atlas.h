/* An atlas as a bundle holds it: its regions and label volume, and its parts with their hierarchy.
 * There are bundle_count(bundle, "/atlases") of them. Every pointer leads into the bundle. */
#pragma once

#include "formats/bundle/regions.h"

typedef struct {
    const char *title;
    Regions regions;
    LabelVolume labels; /* rows of `regions` */
} Atlas;

bool atlas_get(Bundle *bundle, size_t index, Atlas *atlas, Error *error);

/* The same without `labels`, which stays untouched on disk. */
bool atlas_get_regions(Bundle *bundle, size_t index, Atlas *atlas, Error *error);

/* Nodes stand depth first, so each is followed at once by all that lie below it. Node 0 is the
 * whole brain. Only leaves have a region and faces. */
typedef struct {
    uint32_t node_count;
    Array name;  /* "left-frontal", "lh.precentral": unique, and free of spaces and commas */
    Array title; /* "Left frontal lobe" */
    const uint32_t *parent;
    const uint16_t *region;
    const Box *bounds;
} Hierarchy;

bool atlas_get_hierarchy(Bundle *bundle, size_t index, Hierarchy *hierarchy, Error *error);

/* The node after the last one below `node`. */
uint32_t hierarchy_end(const Hierarchy *hierarchy, uint32_t node);

/* Finds a node by its name, in any case. */
bool hierarchy_find(const Hierarchy *hierarchy, const char *name, uint32_t *node);

typedef struct {
    uint32_t node_count, vertex_count, detail_count;
    const Vec3 *positions;
    const int8_t *normals; /* three for each vertex */
    const uint8_t *ambient_visibility;
    const Face *faces;
    const uint32_t *face_offsets;
    const float *detail_error_mm; /* finest first */
} AtlasParts;

bool atlas_get_parts(Bundle *bundle, size_t index, AtlasParts *parts, Error *error);

/* A leaf's closed mesh at a level of detail, over the vertices of all parts. */
Mesh atlas_part_mesh(const AtlasParts *parts, uint32_t node, uint32_t level);

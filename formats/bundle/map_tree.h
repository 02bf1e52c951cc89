/* What a map has for other thresholds and extents than its baked ones. */
#pragma once

#include "common/statistics/component_tree.h"
#include "formats/bundle/maps.h"
#include "formats/bundle/results.h"

/* The tree reaches down to this p, and so serves a false discovery rate up to the same. */
#define MAP_TREE_FLOOR_P 0.05

/* How a map can be tested, and how it was. It is small. */
typedef struct {
    NullModel model;
    bool has_one_tail;
    Heights heights; /* without their rule */
    Threshold extent;
    Footer footer;
} MapTests;

typedef struct {
    ComponentTree components;

    /* For each maximum. One that is in none of the baked areas is an area of its own, and those are
     * numbered on from the last baked one. */
    const uint32_t *area;
    const uint16_t *region;
    const float *source_value;
} MapTree;

/* Masks, numbered regions and maps of the first release have neither. */
bool map_tree_exists(Bundle *bundle, size_t map);
bool map_tree_get_tests(Arena *arena, Bundle *bundle, size_t map, const MapInfo *info,
                        MapTests *tests, Error *error);
bool map_tree_get(Bundle *bundle, size_t map, MapTree *tree, Error *error);

/* Keeps the arrays' pointers, as bundle_put does. The footer is put apart. */
void map_tree_put(Arena *arena, Bundle *bundle, size_t map, const MapTests *tests,
                  const MapTree *tree);

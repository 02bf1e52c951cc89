/* Disjoint sets as a forest: each item has a parent in its own set, and a root is its own. */
#pragma once

#include <stdint.h>

/* Halves the path on the way. */
static inline uint32_t union_find_root(uint32_t *parent, uint32_t item) {
    for (; parent[item] != item; item = parent[item]) parent[item] = parent[parent[item]];
    return item;
}

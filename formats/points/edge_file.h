/* Connections as text: a square matrix, with or without names along it, such as BrainNet Viewer's
 * .edge; or a list with the columns source, target and perhaps weight. */
#pragma once

#include <stdint.h>

#include "common/text.h"

typedef struct {
    uint32_t ends[2]; /* the lower first */
    float weight;
} Edge;

typedef struct {
    size_t node_count;
    TextList names;   /* of the nodes; a matrix may have none */
    LIST(Edge) edges; /* none of weight 0, and none from a node to itself */
    bool is_list;
    bool is_directed; /* after edge_file_join: a pair's two directions differed */
} EdgeFile;

bool edge_file_read(Arena *arena, const char *path, EdgeFile *file, Error *error);

/* Turns the ends from nodes into points, and leaves one edge for each pair, the strongest first. Of
 * two directions the stronger is kept. Edges to a node of NO_POINT are dropped. */
#define NO_POINT UINT32_MAX
void edge_file_join(EdgeFile *file, const uint32_t *point_of_node);

/* The names of a matrix's rows: all in one line, or one in each. */
bool edge_file_read_names(Arena *arena, const char *path, TextList *names, Error *error);

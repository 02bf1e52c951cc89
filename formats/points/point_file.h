/* Tables of points: BIDS's electrodes.tsv, BrainNet Viewer's .node, and any with x, y and z. */
#pragma once

#include "common/text.h"
#include "common/vec3.h"

typedef struct {
    const char *name;
    const float *values; /* NaN for none; with categories, their numbers from 1 */
    TextList categories;
} PointColumn;

typedef struct {
    size_t count, row_count; /* the second includes the rows that have no position */
    Vec3 *positions;         /* as they are written */
    const char **names;      /* "" for none */
    uint32_t *rows;          /* each point's row among all, from 0 */
    TextList unplaced;       /* the names, or else the lines, of the other rows */
    LIST(PointColumn) columns;

    bool is_nodes;
    const char *axes; /* the headings of the coordinates, or "" */
    const char
        *system;      /* a BIDS coordinate system, or "MNI" or "Talairach" by the headings, or "" */
    const char *unit; /* as it is stated, or "" */
    TextList doubts;  /* about how it was read, for warnings */
} PointFile;

/* Also reads the coordsystem.json that belongs to it. */
bool point_file_read(Arena *arena, const char *path, PointFile *file, Error *error);

/* The path of that, or NULL. */
const char *point_file_sidecar(Arena *arena, const char *path);

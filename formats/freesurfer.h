/* What FreeSurfer's formats share: volume geometry, tagged trailers and colour tables.
 * docs/bundle.md explains tkregister space. */
#pragma once

#include "common/cursor.h"
#include "common/volume.h"
#include "formats/label_table.h"

/* A volume's place, as FreeSurfer states it. */
typedef struct {
    double size[3], voxel_mm[3];
    double axis[3][3]; /* xras, yras and zras */
    double center[3];  /* c_ras: where voxel size / 2 lies */
} VolumeGeometry;

/* A conformed volume's axes: left, inferior, anterior. */
#define CONFORMED_AXES                                                                             \
    {                                                                                              \
        {-1, 0, 0}, {0, 0, -1}, {                                                                  \
            0, 1, 0                                                                                \
        }                                                                                          \
    }

/* False if the numbers make no grid. */
bool freesurfer_grid(const VolumeGeometry *geometry, Grid *grid);

/* Reads the eight `key = values` lines of a surface's trailer or an .lta. False if they are
 * incomplete or marked invalid. */
bool freesurfer_parse_geometry(Cursor *cursor, Grid *grid);

Affine freesurfer_scanner_from_tkr(const Grid *grid);

/* A binary colour table of either version. Each entry's id is its index in the table. */
bool freesurfer_parse_color_table(Arena *arena, Cursor *cursor, LabelTable *table);

typedef struct {
    bool is_scanner_space; /* useRealRAS */
    bool has_geometry;
    Grid geometry;
    LabelTable colors;
    bool is_cut_short; /* within a tag that says where the data lies */
} FreesurferTags;

/* Reads the tags up to the end of the file, or the first that makes no sense. */
FreesurferTags freesurfer_parse_tags(Arena *arena, Cursor cursor);

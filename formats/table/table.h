/* SPM's table of clusters and peaks, with the regions that they lie in: for a spreadsheet, or as a
 * journal prints it. */
#pragma once

#include "formats/bundle/maps.h"
#include "formats/bundle/results.h"

typedef struct {
    uint32_t cluster, voxels;
    float level, value;
    Vec3 position, world, mni; /* the first is in the map's own space; the last may be NaN */
    const char *region, *region_title;
    double results[RESULT_COUNT];
    uint16_t subject_region; /* its row of /regions; 0 where an atlas names it */
    float area_mm2;          /* of its cluster; 0 unless it is on vertices */
    uint32_t site;           /* of a map on sites */
} TableRow;

typedef struct {
    size_t number;
    MapInfo info;
    Footer footer;
    bool is_in_mni;
    double neighbors;       /* NaN unless it has a rule of its own, as FEAT's 26 */
    uint32_t left_vertices; /* the sites of a map on vertices go on into the right hemisphere */
    LIST(TableRow) rows;
} TableOfMap;

typedef enum { TABLE_TSV, TABLE_HTML, TABLE_LATEX } TableFormat;

/* What a bundle's places are named by. */
typedef struct PeakTable PeakTable;

bool table_open(Arena *arena, Bundle *bundle, PeakTable **opened, Error *error);

/* Each fills a map that has its number with what was baked: all but its rows, or all. */
bool table_get_heading(const PeakTable *table, TableOfMap *map, Error *error);
bool table_get_map(Arena *arena, const PeakTable *table, MapSigns signs, TableOfMap *map,
                   Error *error);

/* Fills a row's region and its title, from its `world` and its `subject_region`. */
void table_name_region(Arena *arena, const PeakTable *table, TableRow *named);

/* Adds a row, after giving it its MNI coordinates and its names. */
void table_add_row(Arena *arena, const PeakTable *table, TableOfMap *map, TableRow row);

/* A whole document. Those for a paper have a table for each map and sign, over SPM's footer. */
const char *table_text(Arena *arena, const PeakTable *table, TableFormat format,
                       const TableOfMap *maps, size_t count, MapSigns signs);

/* In paper.c, for table_text. */
void table_for_paper(TextBuilder *out, TableFormat kind, const TableOfMap *maps, size_t count,
                     MapSigns signs);

/* The table of clusters and peaks as a journal prints it: rounded, one for each map and sign, with
 * SPM's footer. */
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
} TableRow;

typedef struct {
    size_t number;
    MapInfo info;
    Footer footer;
    bool is_in_mni;
    LIST(TableRow) rows;
} TableOfMap;

typedef struct PaperFormat PaperFormat;
extern const PaperFormat paper_html, paper_latex;

/* Appends a whole document. */
void table_for_paper(TextBuilder *out, const PaperFormat *format, const TableOfMap *maps,
                     size_t count, MapSigns signs);

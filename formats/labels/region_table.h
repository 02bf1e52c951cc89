/* A table with values for regions, as cells of text: a CSV or TSV file, columns between spaces, or
 * one of FreeSurfer's .stats files. Which cells name regions is for the caller to find. */
#pragma once

#include "common/geometry.h"
#include "formats/cells.h"

typedef struct {
    Sheet sheet;              /* it has no header: the headings are among its rows */
    Side side;                /* as a .stats file states it; else SIDE_COUNT */
    const char *usual_column; /* of a .stats file: its thickness or its volume; else NULL */
    CommaClues commas;
} RegionSheet;

/* By the ending of its name. */
bool region_sheet_recognize(const char *path);
bool region_sheet_read(Arena *arena, const char *path, RegionSheet *table, Error *error);

/* A cell's number, with a point or a comma before its decimals. A cell that is empty, or says "NA"
 * or the like, gives NaN. False for any other text. */
bool region_sheet_number(const RegionSheet *table, const char *cell, float *number);

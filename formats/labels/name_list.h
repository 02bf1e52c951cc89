/* The names of an atlas's numbers: MRIcron's lists, FreeSurfer's and ITK-SNAP's colour tables,
 * tables with a header row such as BIDS's dseg.tsv, Workbench's and AFNI's label tables, SPM's or
 * FSL's XML, and names alone. The content decides. */
#pragma once

#include "common/error.h"
#include "formats/label_table.h"

typedef struct {
    LabelTable table;
    bool is_numbered; /* false if the file gives no numbers; its names then count from 1 */
} NameList;

bool name_list_read(Arena *arena, const char *path, NameList *list, Error *error);

/* The same for decoded text. The error leaves out the file's name. */
bool name_list_parse(Arena *arena, const char *text, NameList *list, Error *error);

/* Colours the entries that have no colour from MRIcron's binary .lut. False, with nothing changed,
 * if the file is not one. */
bool name_list_apply_palette(const char *path, LabelTable *table);

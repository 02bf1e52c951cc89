/* The names of an atlas's numbers: MRIcron's lists, FreeSurfer's and ITK-SNAP's colour tables,
 * tables with a header row such as BIDS's dseg.tsv, and SPM's or FSL's XML. The content decides. */
#pragma once

#include "common/error.h"
#include "formats/label_table.h"

bool name_list_read(Arena *arena, const char *path, LabelTable *table, Error *error);

/* The same for decoded text. The error leaves out the file's name. */
bool name_list_parse(Arena *arena, const char *text, LabelTable *table, Error *error);

/* Colours the entries that have no colour from MRIcron's binary .lut. False, with nothing changed,
 * if the file is not one. */
bool name_list_apply_palette(const char *path, LabelTable *table);

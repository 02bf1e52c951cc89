/* Tables of labels that are written with tags: SPM's and FSL's XML, the LabelTable of GIFTI and
 * Workbench, and AFNI's two tables, alone or within a header's attributes. */
#pragma once

#include "formats/label_table.h"
#include "formats/xml.h"

/* Appends the labels that have a name; there may be none. The error leaves out the file's name. */
bool tagged_labels_parse(Arena *arena, const char *text, LabelTable *table, Error *error);

/* Appends every label of a LabelTable element, which may be NULL. */
bool tagged_labels_of_table(Arena *arena, const XmlElement *element, LabelTable *table,
                            Error *error);

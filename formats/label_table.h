/* The names and colours of a parcellation's or an atlas's numbers. */
#pragma once

#include "common/arena.h"
#include "common/color.h"

typedef struct {
    int32_t id;
    const char *name; /* as the source spells it */
    Color color;
    bool has_color;
} LabelEntry;

typedef LIST(LabelEntry) LabelTable;

/* The first entry with that id, or NULL. */
const LabelEntry *label_table_find(const LabelTable *table, int32_t id);

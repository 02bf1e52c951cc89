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

/* By rising id. Entries with the same id keep their order. */
void label_table_sort(LabelTable *table);

/* For many look-ups in one table, by id or by any other key. */
typedef struct {
    const struct LabelKey *keys;
    size_t count;
} LabelIndex;

int32_t label_entry_id(const LabelEntry *entry);
LabelIndex label_index_build(Arena *arena, const LabelTable *table,
                             int32_t (*key_of)(const LabelEntry *));

/* The place in the table of the first entry with that key, or -1. */
int32_t label_index_find(const LabelIndex *index, int32_t key);

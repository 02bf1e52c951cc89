#include "formats/label_table.h"

#include <stdlib.h>

struct LabelKey {
    int32_t key, place;
};

const LabelEntry *label_table_find(const LabelTable *table, int32_t id) {
    for (size_t i = 0; i < table->count; i++)
        if (table->items[i].id == id) return &table->items[i];
    return NULL;
}

int32_t label_entry_id(const LabelEntry *entry) {
    return entry->id;
}

static int compare_keys(const void *first, const void *second) {
    const struct LabelKey *a = first, *b = second;
    return a->key != b->key ? (a->key > b->key) - (a->key < b->key) : a->place - b->place;
}

LabelIndex label_index_build(Arena *arena, const LabelTable *table,
                             int32_t (*key_of)(const LabelEntry *)) {
    struct LabelKey *keys = arena_array(arena, struct LabelKey, table->count);
    for (size_t i = 0; i < table->count; i++)
        keys[i] = (struct LabelKey){key_of(&table->items[i]), (int32_t)i};
    qsort(keys, table->count, sizeof *keys, compare_keys);
    return (LabelIndex){keys, table->count};
}

int32_t label_index_find(const LabelIndex *index, int32_t key) {
    size_t low = 0, high = index->count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (index->keys[middle].key < key)
            low = middle + 1;
        else
            high = middle;
    }
    return low < index->count && index->keys[low].key == key ? index->keys[low].place : -1;
}

void label_table_sort(LabelTable *table) {
    if (!table->count) return;
    SCRATCH(scratch);
    LabelIndex index = label_index_build(&scratch, table, label_entry_id);
    const LabelEntry *before = arena_copy(&scratch, table->items, table->count, sizeof *before);
    for (size_t i = 0; i < table->count; i++) table->items[i] = before[index.keys[i].place];
}

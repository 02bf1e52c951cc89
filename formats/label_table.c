#include "formats/label_table.h"

const LabelEntry *label_table_find(const LabelTable *table, int32_t id) {
    for (size_t i = 0; i < table->count; i++)
        if (table->items[i].id == id) return &table->items[i];
    return NULL;
}

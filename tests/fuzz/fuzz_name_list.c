#include "common/text_file.h"
#include "formats/labels/name_list.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    SCRATCH(scratch);
    LabelTable table;
    Error error = {0};
    if (!fuzz_check(name_list_parse(&scratch, text_decode(&scratch, data, size), &table, &error),
                    &error))
        return 0;
    for (size_t i = 0; i < table.count; i++) assert(table.items[i].name[0]);
    return 0;
}

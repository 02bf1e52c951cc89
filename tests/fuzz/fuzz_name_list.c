#include "common/text_file.h"
#include "formats/labels/name_list.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    SCRATCH(scratch);
    NameList list;
    Error error = {0};
    if (!fuzz_check(name_list_parse(&scratch, text_decode(&scratch, data, size), &list, &error),
                    &error))
        return 0;
    for (size_t i = 0; i < list.table.count; i++) assert(list.table.items[i].name[0]);
    return 0;
}

#include "formats/labels/region_table.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    SCRATCH(scratch);
    RegionSheet table;
    Error error = {0};
    if (!fuzz_check(region_sheet_read(&scratch, fuzz_file(data, size, ""), &table, &error), &error))
        return 0;
    for (size_t row = 0; row < table.sheet.rows.count; row++) {
        TextList cells = table.sheet.rows.items[row].cells;
        float number;
        for (size_t n = 0; n < cells.count; n++)
            assert(!region_sheet_number(&table, cells.items[n], &number) || !isinf(number));
    }
    return 0;
}

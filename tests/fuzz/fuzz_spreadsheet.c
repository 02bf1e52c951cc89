#include "formats/spreadsheet.h"
#include "tests/fuzz/fuzz.h"

static bool is_known_heading(const char *heading) {
    return heading[0] == 's';
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    SCRATCH(arena);
    Sheet sheet;
    Error error;
    const char *path = fuzz_file(data, size, ".csv");
    if (fuzz_check(spreadsheet_read(&arena, path, is_known_heading, &sheet, &error), &error))
        assert(sheet.header.cells.count || !sheet.rows.count);
    if (fuzz_check(spreadsheet_read(&arena, path, NULL, &sheet, &error), &error))
        assert(!sheet.header.cells.count);
    return 0;
}

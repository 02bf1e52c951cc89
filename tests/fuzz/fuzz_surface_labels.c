#include "formats/surface/surface.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    SCRATCH(scratch);
    SurfaceLabels labels;
    Error error = {0};
    if (!fuzz_check(
            surface_labels_read(&scratch, fuzz_file(data, size, ""), SIDE_LEFT, &labels, &error),
            &error))
        return 0;
    for (uint32_t v = 0; v < labels.vertex_count; v++)
        assert(labels.vertex_entry[v] == -1 || labels.table.items[labels.vertex_entry[v]].name);
    return 0;
}

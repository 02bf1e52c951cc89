#include "formats/points/edge_file.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    SCRATCH(scratch);
    const char *path = fuzz_file(data, size, "");
    EdgeFile file;
    Error error = {0};
    fuzz_check(edge_file_read_names(&scratch, path, &(TextList){0}, &error), &error);
    if (!fuzz_check(edge_file_read(&scratch, path, &file, &error), &error)) return 0;
    assert(!file.names.count || file.names.count == file.node_count);
    uint32_t *points = arena_array(&scratch, uint32_t, file.node_count);
    for (uint32_t node = 0; node < file.node_count; node++) points[node] = node % 5;
    edge_file_join(&file, points);
    for (size_t i = 0; i < file.edges.count; i++)
        assert(file.edges.items[i].ends[0] < file.edges.items[i].ends[1]);
    return 0;
}

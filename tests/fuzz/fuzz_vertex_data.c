#include "formats/surface/vertex_data.h"
#include "tests/fuzz/fuzz.h"

/* Whatever row a reader hands out must have a value in the last frame. */
int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    SCRATCH(scratch);
    VertexData data;
    Error error = {0};
    if (!fuzz_check(vertex_data_read(&scratch, fuzz_file(bytes, size, ""), &data, &error), &error))
        return 0;
    size_t last = data.header.frame_count - 1;
    assert(data.header.frame_count > 0 && (!data.names.count || data.names.count == last + 1));
    volatile float value;
    for (const VertexPart *part = data.part; part <= data.part + SIDE_COUNT; part++)
        for (uint32_t v = 0; v < part->vertex_count && v < 100000; v++)
            value = vertex_data_value(&data, last, vertex_part_row(part, v));
    for (size_t n = 0; n < data.voxels.count; n++) {
        assert(data.voxels.items[n].voxel < grid_count(&data.header.volume.grid));
        value = vertex_data_value(&data, last, data.voxels.items[n].row);
    }
    (void)value;
    return 0;
}

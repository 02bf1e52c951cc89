#include "formats/surface/vertex_data.h"
#include "tests/fuzz/fuzz.h"

/* Whatever row a reader hands out must have a value in the last frame. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    SCRATCH(scratch);
    VertexData read;
    Error error = {0};
    if (!fuzz_check(vertex_data_read(&scratch, fuzz_file(data, size, ""), &read, &error), &error))
        return 0;
    size_t last = read.header.frame_count - 1;
    assert(read.header.frame_count > 0 && (!read.frames.count || read.frames.count == last + 1));
    volatile float value;
    for (const VertexPart *part = read.part; part <= read.part + SIDE_COUNT; part++)
        for (uint32_t v = 0; v < part->vertex_count && v < 100000; v++)
            value = vertex_data_value(&read, last, vertex_part_row(part, v));
    for (size_t n = 0; n < read.voxels.count; n++) {
        assert(read.voxels.items[n].voxel < grid_count(&read.header.volume.grid));
        value = vertex_data_value(&read, last, read.voxels.items[n].row);
    }
    (void)value;
    return 0;
}

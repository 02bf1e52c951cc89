#include "formats/json.h"
#include "formats/points/point_file.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    SCRATCH(scratch);
    Error error = {0};
    fuzz_check(json_read(&scratch, fuzz_file(data, size, ".json"), &(Json){0}, &error), &error);
    for (int is_nodes = 0; is_nodes < 2; is_nodes++) {
        PointFile file;
        const char *path = fuzz_file(data, size, is_nodes ? ".node" : ".tsv");
        if (!fuzz_check(point_file_read(&scratch, path, &file, &error), &error)) continue;
        for (size_t i = 0; i < file.count; i++)
            assert(vec3_is_finite(file.positions[i]) && file.rows[i] < file.row_count);
    }
    return 0;
}

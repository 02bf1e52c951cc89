/* What the targets of the tract formats share. */
#pragma once

#include "formats/tracts/tract_file.h"
#include "tests/fuzz/fuzz.h"

static inline int fuzz_tract_file(const char *path) {
    SCRATCH(scratch);
    TractFile file;
    Error error = {0};
    Grid reference = {{9, 9, 9}, affine_identity()};
    if (!fuzz_check(tract_file_read(&scratch, path, &reference, &file, &error), &error)) return 0;
    Streamlines lines = tract_file_streamlines(&file);
    for (uint32_t s = 0; s < lines.count; s++) {
        Polyline line = streamlines_at(&lines, s);
        assert(line.count > 0);
        for (size_t i = 0; i < line.count; i++) assert(vec3_is_finite(line.points[i]));
    }
    for (size_t g = 0; g < file.groups.count; g++)
        for (size_t i = 0; i < file.groups.items[g].member_count; i++)
            assert(file.groups.items[g].members[i] < lines.count);
    return 0;
}

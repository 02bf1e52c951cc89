#include "formats/surface/surface.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    SCRATCH(scratch);
    Surface surface;
    Error error = {0};
    if (!fuzz_check(surface_read(&scratch, fuzz_file(data, size, ""), &surface, &error), &error))
        return 0;
    for (uint32_t f = 0; f < surface.face_count; f++)
        for (int c = 0; c < 3; c++)
            assert(vec3_is_finite(surface.positions[surface.faces[f].corner[c]]));
    assert(!surface.has_geometry || affine_is_valid(surface.geometry.world_from_voxel));
    return 0;
}

#include "formats/transforms/deformation.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    SCRATCH(arena);
    Deformation deformation;
    Error error = {0};
    const char *path = fuzz_file(data, size, size && data[0] == 'M' ? "_sn.mat" : ".nii");
    if (fuzz_check(deformation_read(&arena, path, &deformation, &error), &error))
        assert(affine_is_valid(deformation.grid.world_from_voxel) && deformation.positions);
    return 0;
}

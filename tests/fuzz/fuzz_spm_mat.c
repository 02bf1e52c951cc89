#include "formats/spm/spm_mat.h"
#include "tests/fuzz/fuzz.h"

/* Its seeds are of versions 6 and 7. Damage to the structure of HDF5 is that library's to find. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    SCRATCH(scratch);
    SpmModel model;
    Error error = {0};
    if (spm_mat_read(&scratch, fuzz_file(data, size, ".mat"), &model, &error))
        assert(affine_is_valid(model.grid.world_from_voxel) && model.error_degrees > 0);
    else
        assert(*error.message);
    return 0;
}

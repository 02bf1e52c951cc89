#include "formats/image/image_header.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Image image = {.format = IMAGE_ANALYZE};
    Error error = {0};
    if (fuzz_check(spm_sidecar_apply(fuzz_file(data, size, ".mat"), &image, &error), &error))
        assert(affine_is_valid(image.volume.grid.world_from_voxel));
    return 0;
}

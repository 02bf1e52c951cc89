#include "formats/image/afni.h"
#include "tests/fuzz/fuzz.h"

/* The data is its own .BRIK too. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    SCRATCH(scratch);
    fuzz_file(data, size, ".BRIK");
    Image image;
    ImageFrames *frames;
    Error error = {0};
    if (!fuzz_check(
            image_open_frames(&scratch, fuzz_file(data, size, ".HEAD"), &image, &frames, &error),
            &error))
        return 0;
    assert(affine_is_valid(image.volume.grid.world_from_voxel));
    afni_volumes(&scratch, &image);
    float *values = arena_array(&scratch, float, grid_count(&image.volume.grid));
    fuzz_check(image_read_frame(frames, image.frame_count - 1, values, &error), &error);
    return 0;
}

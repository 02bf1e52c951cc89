#include "formats/transforms/transform.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Transform transform;
    Error error = {0};
    if (fuzz_check(transform_read(fuzz_file(data, size, ""), &transform, &error), &error))
        assert(affine_is_valid(transform.target_from_source));
    return 0;
}

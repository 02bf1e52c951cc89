/* A .trk, a .tck or a zipped .trx. */
#include "tests/fuzz/tract_target.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    return fuzz_tract_file(fuzz_file(data, size, ""));
}

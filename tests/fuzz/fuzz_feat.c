#include "formats/feat.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    SCRATCH(scratch);
    const char *path = fuzz_file(data, size, "");
    Error error = {0};
    fuzz_check(feat_read_design(&scratch, path, &(FeatDesign){0}, &error), &error);
    fuzz_check(feat_read_contrasts(&scratch, path, &(TextList){0}, &error), &error);
    fuzz_check(feat_read_clusters(&scratch, path, &(FeatClusters){0}, &error), &error);
    return 0;
}

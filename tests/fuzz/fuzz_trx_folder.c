/* A zip's checksums stop nearly every mutation before it reaches the arrays, so this target cuts
 * its input into the files of an unzipped TRX, at each "|". */
#include <stdio.h>
#include <string.h>

#include "tests/fuzz/tract_target.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static const char *const names[] = {"header.json", "positions.3.float16", "offsets.uint32",
                                        "groups/a.int8"};
    SCRATCH(scratch);
    Error error;
    const char *folder = path_folder(&scratch, fuzz_file(data, 0, ""));
    if (!folder_create(path_join(&scratch, folder, "groups"), &error)) return -1;
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        const uint8_t *bar = size ? memchr(data, '|', size) : NULL;
        size_t length = bar ? (size_t)(bar - data) : size;
        FILE *file = fopen(path_join(&scratch, folder, names[i]), "wb");
        if (!file) return -1;
        fwrite(data, 1, length, file);
        fclose(file);
        data += length + (bar != NULL);
        size -= length + (bar != NULL);
    }
    fuzz_tract_file(folder);
    for (size_t i = 0; i < COUNT_OF(names); i++) remove(path_join(&scratch, folder, names[i]));
    remove(path_join(&scratch, folder, "groups"));
    return 0;
}

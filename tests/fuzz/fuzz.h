/* What every fuzz target includes. Each tests/fuzz/fuzz_NAME.c is one libFuzzer program. */
#pragma once

#include <assert.h>

#include "common/file.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* Writes the data to "input" + `ending`, in a folder of this process, and gives the path. It stays
 * valid for the rest of the run. */
const char *fuzz_file(const uint8_t *data, size_t size, const char *ending);

/* Passes a reader's result on, after checking that a refusal came with its one line. */
bool fuzz_check(bool is_read, const Error *error);

#include <string.h>

#include "tests/fuzz/fuzz.h"
#include "view/app/scene_file.h"

static bool read_scene(Arena *arena, const void *data, size_t size, Settings *settings) {
    Error error = {0};
    *settings = settings_default(arena);
    return fuzz_check(scene_file_read(arena, fuzz_file(data, size, ""), settings, &error), &error);
}

/* Whatever is read can be saved, and read again. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    SCRATCH(arena);
    Settings settings;
    if (!read_scene(&arena, data, size, &settings)) return 0;
    const char *saved = scene_file_text(&arena, &settings);
    bool reads_back = read_scene(&arena, saved, strlen(saved), &settings);
    assert(reads_back);
    return 0;
}

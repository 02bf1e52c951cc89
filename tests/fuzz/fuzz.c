#include "tests/fuzz/fuzz.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* libFuzzer gives a target no place for state but this. */
static Arena arena;
static const char *folder;
static TextList paths;

static void remove_files(void) {
    for (size_t i = 0; i < paths.count; i++) unlink(paths.items[i]);
    rmdir(folder);
}

static const char *path_for(const char *ending) {
    if (!folder) {
        const char *parent = path_is_folder("/dev/shm") ? "/dev/shm" : "/tmp";
        folder = mkdtemp(text_format(&arena, "%s/sulcus-fuzz-XXXXXX", parent));
        assert(folder);
        atexit(remove_files);
    }
    for (size_t i = 0; i < paths.count; i++)
        if (text_equal(path_name(paths.items[i]) + strlen("input"), ending)) return paths.items[i];
    list_push(&arena, &paths, text_format(&arena, "%s/input%s", folder, ending));
    return paths.items[paths.count - 1];
}

const char *fuzz_file(const uint8_t *data, size_t size, const char *ending) {
    const char *path = path_for(ending);
    FILE *file = fopen(path, "wb");
    if (!file || fwrite(data, 1, size, file) != size || fclose(file) != 0) abort();
    return path;
}

bool fuzz_check(bool is_read, const Error *error) {
    assert(is_read || (error->message[0] && !strchr(error->message, '\n')));
    return is_read;
}

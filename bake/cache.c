#include "bake/cache.h"

#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>
#include <xxhash.h>

#include "bake/log.h"
#include "common/file.h"
#include "common/program.h"

enum { USUAL_MEGABYTES = 2000, DEEPEST_FOLDER = 3, MOST_FILES = 20000, KEY_DIGITS = 16 };

/* ---- The place ---- */

/* NOLINTNEXTLINE(misc-no-recursion): no deeper than DEEPEST_FOLDER */
static void describe_file(TextBuilder *key, const char *path, int depth, size_t *count) {
    SCRATCH(scratch);
    struct stat status;
    TextList names = {0};
    if (++*count > MOST_FILES || stat(path, &status) != 0) return;
    if (!S_ISDIR(status.st_mode))
        text_append(key, "%s %ju %jd %jd.%ld\n", path, (uintmax_t)status.st_ino,
                    (intmax_t)status.st_size, (intmax_t)status.st_mtim.tv_sec,
                    status.st_mtim.tv_nsec);
    else if (depth < DEEPEST_FOLDER && folder_list(&scratch, path, &names, &(Error){0}))
        for (size_t n = 0; n < names.count; n++)
            describe_file(key, path_join(&scratch, path, names.items[n]), depth + 1, count);
}

/* A file is read with those beside it that share the start of its name, such as an .img's .hdr, and
 * with an SPM.mat. */
static void describe_companions(TextBuilder *key, const char *path, size_t *count) {
    SCRATCH(scratch);
    TextList names = {0};
    const char *folder = path_folder(&scratch, path), *own = path_name(path);
    if (!path_is_file(path) || !folder_list(&scratch, folder, &names, &(Error){0})) return;
    size_t stem = strcspn(own, ".");
    for (size_t n = 0; n < names.count; n++)
        if (strncmp(names.items[n], own, stem) == 0 || text_equal(names.items[n], "SPM.mat"))
            describe_file(key, path_join(&scratch, folder, names.items[n]), DEEPEST_FOLDER, count);
}

/* A file may be a link into a store, as under DataLad, and its companions lie beside the link. */
static const char *with_resolved_folder(Arena *arena, const char *path) {
    if (!path_is_file(path)) return path_resolved(arena, path);
    return path_join(arena, path_resolved(arena, path_folder(arena, path)), path_name(path));
}

bool cache_place(Arena *arena, TextList words, const char **path, Error *error) {
    SCRATCH(scratch);
    const char *folder;
    if (!program_cache_folder(&scratch, &folder, error)) return false;
    TextBuilder key = {.arena = &scratch};
    text_append(&key, "%" PRIx64 "\n", log_checksum(program_code_path()));
    for (size_t n = 0; n < words.count; n++) {
        size_t count = 0;
        const char *word = with_resolved_folder(&scratch, words.items[n]);
        text_append(&key, "%s\n", word);
        describe_file(&key, word, 0, &count);
        describe_companions(&key, word, &count);
    }
    *path = text_format(arena, "%s/%0*" PRIx64 ".h5", folder, KEY_DIGITS,
                        (uint64_t)XXH3_64bits(key.text, key.length));
    return true;
}

/* ---- Use ---- */

/* The time of access tells the use, since a viewer takes a new time of change for an overwriting.
 */
bool cache_use(const char *path) {
    SCRATCH(scratch);
    Bundle *bundle;
    if (!bundle_open(&scratch, path, &bundle, &(Error){0})) return false;
    utimensat(AT_FDCWD, path, (struct timespec[]){{.tv_nsec = UTIME_NOW}, {.tv_nsec = UTIME_OMIT}},
              0);
    return true;
}

static void close_lock(void *descriptor) {
    close(*(int *)descriptor);
}

/* Without a lock, as on some network disks, two processes only do the same work twice. */
void cache_hold(Arena *arena, const char *path) {
    int *descriptor = arena_new(arena, int);
    *descriptor = open(path_folder(arena, path), O_RDONLY | O_CLOEXEC);
    if (*descriptor < 0) return;
    arena_defer(arena, close_lock, descriptor);
    flock(*descriptor, LOCK_EX);
}

typedef struct {
    const char *path;
    struct stat status;
} Entry;

static int latest_first(const void *first, const void *second) {
    struct timespec a = ((const Entry *)first)->status.st_atim,
                    b = ((const Entry *)second)->status.st_atim;
    if (a.tv_sec != b.tv_sec) return a.tv_sec > b.tv_sec ? -1 : 1;
    return (a.tv_nsec < b.tv_nsec) - (a.tv_nsec > b.tv_nsec);
}

static bool is_own_name(const char *name) {
    return strspn(name, "0123456789abcdef") == KEY_DIGITS && text_equal(name + KEY_DIGITS, ".h5");
}

void cache_trim(const char *kept) {
    SCRATCH(scratch);
    double megabytes;
    const char *asked = getenv("SULCUS_CACHE_MB"), *folder = path_folder(&scratch, kept);
    if (!asked || !text_to_number(asked, &megabytes)) megabytes = USUAL_MEGABYTES;
    TextList names = {0};
    LIST(Entry) entries = {0};
    folder_list(&scratch, folder, &names, &(Error){0});
    for (size_t n = 0; n < names.count; n++) {
        Entry entry = {path_join(&scratch, folder, names.items[n])};
        if (!is_own_name(names.items[n]) || stat(entry.path, &entry.status) != 0) continue;
        if (text_equal(entry.path, kept))
            megabytes -= (double)entry.status.st_size / 1e6;
        else
            list_push(&scratch, &entries, entry);
    }
    if (entries.count) qsort(entries.items, entries.count, sizeof(Entry), latest_first);
    for (size_t n = 0; n < entries.count; n++)
        if ((megabytes -= (double)entries.items[n].status.st_size / 1e6) < 0)
            unlink(entries.items[n].path);
}

#include "common/file.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

bool path_is_file(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 && S_ISREG(status.st_mode);
}

bool path_is_folder(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

const char *path_name(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

char *path_folder(Arena *arena, const char *path) {
    size_t length = (size_t)(path_name(path) - path);
    return length ? text_copy(arena, path, length > 1 ? length - 1 : 1) : text_format(arena, ".");
}

char *path_last_name(Arena *arena, const char *path) {
    size_t length = strlen(path);
    while (length > 0 && path[length - 1] == '/') length--;
    return (char *)path_name(text_copy(arena, path, length));
}

static size_t extension_length(const char *path, const char *extensions) {
    SCRATCH(scratch);
    TextList each = text_split(&scratch, extensions, " ");
    for (size_t i = 0; i < each.count; i++)
        if (text_ends_with(path, each.items[i])) return strlen(each.items[i]);
    return 0;
}

bool path_has_extension(const char *path, const char *extensions) {
    return extension_length(path, extensions) > 0;
}

char *path_without_extension(Arena *arena, const char *path, const char *extensions) {
    return text_copy(arena, path, strlen(path) - extension_length(path, extensions));
}

char *path_join(Arena *arena, const char *folder, const char *name) {
    if (name[0] == '/') return text_format(arena, "%s", name);
    return text_format(arena, "%s%s%s", folder, text_ends_with(folder, "/") ? "" : "/", name);
}

char *path_resolved(Arena *arena, const char *path) {
    char *resolved = realpath(path, NULL),
         *copy = text_format(arena, "%s", resolved ? resolved : path);
    free(resolved);
    return copy;
}

static bool fail_to_read(Error *error, const char *path) {
    return fail(error, "%s: %s; check the path and its permissions", path, strerror(errno));
}

static bool fail_to_write(Error *error, const char *path) {
    return fail(error, "%s: cannot be written: %s; check the folder, its permissions and its space",
                path, strerror(errno));
}

static int compare_names(const void *a, const void *b) {
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

bool folder_list(Arena *arena, const char *folder, TextList *names, Error *error) {
    DIR *listing = opendir(folder);
    if (!listing) return fail_to_read(error, folder);
    *names = (TextList){0};
    for (const struct dirent *entry; (entry = readdir(listing));)
        if (entry->d_name[0] != '.')
            list_push(arena, names, text_format(arena, "%s", entry->d_name));
    closedir(listing);
    if (names->count) qsort(names->items, names->count, sizeof *names->items, compare_names);
    return true;
}

bool folder_create(const char *folder, Error *error) {
    if (path_is_folder(folder)) return true;
    SCRATCH(scratch);
    const char *parent = path_folder(&scratch, folder);
    if (!text_equal(parent, folder) && !folder_create(parent, error)) return false;
    return mkdir(folder, 0777) == 0 || path_is_folder(folder) || fail_to_write(error, folder);
}

static void unmap(void *resource) {
    const Bytes *bytes = resource;
    munmap((void *)bytes->data, bytes->size);
}

static bool map_open_file(Arena *arena, int descriptor, const char *path, Bytes *bytes,
                          Error *error) {
    struct stat status;
    if (fstat(descriptor, &status) != 0) return fail_to_read(error, path);
    if (!S_ISREG(status.st_mode))
        return fail(error, "%s: is a %s; name a file", path,
                    S_ISDIR(status.st_mode) ? "folder" : "pipe or a device");
    *bytes = (Bytes){(const uint8_t *)"", (size_t)status.st_size};
    if (!bytes->size) return true;
    bytes->data = mmap(NULL, bytes->size, PROT_READ, MAP_PRIVATE, descriptor, 0);
    if (bytes->data == MAP_FAILED) return fail_to_read(error, path);
    arena_defer(arena, unmap, arena_copy(arena, bytes, 1, sizeof *bytes));
    return true;
}

bool file_map(Arena *arena, const char *path, Bytes *bytes, Error *error) {
    int descriptor = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK); /* a pipe must not block */
    if (descriptor < 0) return fail_to_read(error, path);
    bool mapped = map_open_file(arena, descriptor, path, bytes, error);
    close(descriptor);
    return mapped;
}

static void abandon_output(void *resource) {
    const Output *output = resource;
    if (output->descriptor < 0) return;
    unlink(output->temporary_path);
    close(output->descriptor);
}

bool output_begin(Arena *arena, const char *path, Output **output, Error *error) {
    if (path_is_folder(path)) return fail(error, "%s: is a folder; name a file to write", path);
    Output *begun = *output = arena_new(arena, Output);
    begun->path = path;
    for (int attempt = 0;; attempt++) {
        begun->temporary_path = text_format(arena, "%s/.%s.%d-%d.partial", path_folder(arena, path),
                                            path_name(path), (int)getpid(), attempt);
        begun->descriptor =
            open(begun->temporary_path, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
        if (begun->descriptor >= 0) break;
        if (errno != EEXIST) return fail_to_write(error, path);
    }
    arena_defer(arena, abandon_output, begun);
    return true;
}

bool output_write(Output *output, const void *data, size_t size, Error *error) {
    for (size_t done = 0; done < size;) {
        ssize_t written = write(output->descriptor, (const char *)data + done, size - done);
        if (written < 0 && errno != EINTR) return fail_to_write(error, output->path);
        if (written > 0) done += (size_t)written;
    }
    return true;
}

bool output_commit(Output *output, Error *error) {
    struct stat earlier; /* a file that was private stays so */
    if (stat(output->path, &earlier) == 0) fchmod(output->descriptor, earlier.st_mode & 0777);
    if (fsync(output->descriptor) != 0 || rename(output->temporary_path, output->path) != 0)
        return fail_to_write(error, output->path);
    close(output->descriptor);
    output->descriptor = -1;
    return true;
}

static bool write_directly(const char *path, const void *data, size_t size, Error *error) {
    Output output = {.path = path, .descriptor = open(path, O_WRONLY | O_APPEND | O_CLOEXEC)};
    if (output.descriptor < 0) return fail_to_write(error, path);
    bool written = output_write(&output, data, size, error);
    close(output.descriptor);
    return written;
}

bool file_write(const char *path, const void *data, size_t size, Error *error) {
    bool is_special = access(path, F_OK) == 0 && !path_is_file(path) && !path_is_folder(path);
    if (is_special || text_equal(path, "/dev/stdout"))
        return write_directly(path, data, size, error);
    SCRATCH(scratch);
    Output *output;
    return output_begin(&scratch, path, &output, error) &&
           output_write(output, data, size, error) && output_commit(output, error);
}

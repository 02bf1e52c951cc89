#include "common/program.h"

#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <sys/auxv.h>
#include <sys/stat.h>
#include <unistd.h>

#include "common/file.h"

/* The portable archive's launcher runs the dynamic loader as a program, so the kernel loads no
 * other and takes that one for us. The launcher gives its own path as the first argument. */
static bool was_launched(void) {
    return getauxval(AT_BASE) == 0;
}

const char *program_path(Arena *arena) {
    char *path = arena_array(arena, char, PATH_MAX + 1);
    if (was_launched() || readlink("/proc/self/exe", path, PATH_MAX) <= 0)
        return program_invocation_name;
    return path;
}

const char *program_code_path(void) {
    /* NOLINTNEXTLINE(performance-no-int-to-ptr): the loader hands an address over as a number */
    return was_launched() ? (const char *)getauxval(AT_EXECFN) : "/proc/self/exe";
}

const char *program_data_path(Arena *arena, const char *name) {
    return text_format(arena, "%s/../share/sulcus/%s", path_folder(arena, program_path(arena)),
                       name);
}

/* Bundles show a person's brain, so the folder must be the user's own. */
static bool make_private(Arena *arena, const char *folder) {
    struct stat status;
    if (!folder_create(path_folder(arena, folder), &(Error){0})) return false;
    mkdir(folder, S_IRWXU);
    return stat(folder, &status) == 0 && S_ISDIR(status.st_mode) && status.st_uid == geteuid() &&
           access(folder, W_OK) == 0;
}

static const char *variable(const char *name, const char *fallback) {
    const char *value = getenv(name);
    return value && *value == '/' ? value : fallback;
}

bool program_cache_folder(Arena *arena, const char **folder, Error *error) {
    const char *caches =
        variable("XDG_CACHE_HOME", path_join(arena, variable("HOME", "/dev/null"), ".cache"));
    const char *usual = *folder = path_join(arena, caches, "sulcus");
    if (make_private(arena, usual)) return true;
    *folder = text_format(arena, "%s/sulcus-%u", variable("TMPDIR", "/tmp"), (unsigned)geteuid());
    return make_private(arena, *folder) ||
           fail(error, "%s: cannot be written to; set XDG_CACHE_HOME to a folder that can", usual);
}

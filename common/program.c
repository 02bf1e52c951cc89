#include "common/program.h"

#include <errno.h>
#include <limits.h>
#include <sys/auxv.h>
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

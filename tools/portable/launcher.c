/* Starts a program of the portable archive. It is linked statically, and copied into bin/ under
 * each program's name.
 *
 * The programs and their libraries are Debian's own files. The launcher runs them through a dynamic
 * loader that is told on its command line where the libraries are, so no child inherits them.
 *
 * A system's graphics driver is loaded into the viewer, and must agree with the libraries there.
 * Only a trial tells whether it does, so sulcus-driver is run in each of the ways below until one
 * works. A driver that crashes or hangs takes only the trial with it. */
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "common/file.h"
#include "common/program.h"

#define TRIAL_PROGRAM "sulcus-driver"
#define SYSTEM_LOADER "/lib64/ld-linux-x86-64.so.2"

enum { TRIAL_SECONDS = 30 };

typedef struct {
    const char *folders; /* under lib/, in the order of search; pack.py says what each holds */
    bool has_system_driver, has_system_glibc;
} Way;

/* A driver runs on any glibc that is no older than its own system's, and so do the programs. */
static const Way on_older_system = {"glibc programs shared", .has_system_driver = true};
static const Way on_newer_system = {"programs", .has_system_driver = true,
                                    .has_system_glibc = true};
static const Way self_contained = {"glibc programs shared mesa"};

typedef struct {
    Arena *arena;
    const char *root;
} Archive;

static const char *inside(Archive archive, const char *folder, const char *name) {
    return text_format(archive.arena, "%s/%s/%s", archive.root, folder, name);
}

static const char *library_path(Archive archive, const Way *way) {
    TextBuilder path = {.arena = archive.arena};
    TextList folders = text_split(archive.arena, way->folders, " ");
    for (size_t n = 0; n < folders.count; n++)
        text_append(&path, "%s%s", n ? ":" : "", inside(archive, "lib", folders.items[n]));
    /* Containers and environment modules offer a driver this way. */
    const char *offered = getenv("LD_LIBRARY_PATH");
    if (way->has_system_driver && offered && *offered) text_append(&path, ":%s", offered);
    return path.text;
}

/* Returns only if it fails. The loader goes by the program's name, which `top` then shows. */
static void become(Archive archive, const Way *way, const char *name, char *const *arguments) {
    const char *start[] = {way->has_system_glibc ? SYSTEM_LOADER
                                                 : inside(archive, "lib/glibc", name),
                           "--library-path",
                           library_path(archive, way),
                           "--argv0",
                           inside(archive, "bin", name),
                           inside(archive, "libexec", name)};
    TextList words = {0};
    for (size_t n = 0; n < COUNT_OF(start); n++) list_push(archive.arena, &words, start[n]);
    do list_push(archive.arena, &words, *arguments);
    while (*arguments++);
    execv(words.items[0], (char *const *)words.items);
}

static bool passes_trial(Archive archive, const Way *way) {
    pid_t child = fork();
    if (child == 0) {
        int nowhere = open("/dev/null", O_WRONLY);
        dup2(nowhere, STDOUT_FILENO);
        dup2(nowhere, STDERR_FILENO);
        setrlimit(RLIMIT_CORE, &(struct rlimit){0});
        alarm(TRIAL_SECONDS);
        become(archive, way, TRIAL_PROGRAM, (char *[]){NULL});
        _exit(STATUS_FAILED);
    }
    int status;
    return child > 0 && waitpid(child, &status, 0) == child && status == 0;
}

/* Mesa and the library that dispatches to it can be told this only by the environment. */
static void offer_own_driver(Archive archive) {
    setenv("__EGL_VENDOR_LIBRARY_FILENAMES", inside(archive, "lib/mesa", "egl.json"), true);
    setenv("__GLX_VENDOR_LIBRARY_NAME", "mesa", true);
    setenv("LIBGL_DRIVERS_PATH", inside(archive, "lib", "mesa"), true);
    setenv("LIBGL_ALWAYS_SOFTWARE", "1", true);
    unsetenv("LIBGL_ALWAYS_INDIRECT");
    unsetenv("GALLIUM_DRIVER");
}

/* In a read-only home Mesa would complain, and compile every shader anew at each start. */
static void offer_shader_cache(Arena *arena) {
    const char *folder;
    if (program_cache_folder(arena, &folder, &(Error){0}))
        setenv("MESA_SHADER_CACHE_DIR", folder, false);
}

static bool choose_driver(Archive archive, const Way **way, Error *error) {
    const char *asked = getenv("SULCUS_DRIVER");
    if (!asked || !*asked) asked = "auto";
    if (!text_equal(asked, "auto") && !text_equal(asked, "own"))
        return fail_usage(error, "SULCUS_DRIVER: cannot be '%.200s'; it takes auto or own", asked);
    offer_shader_cache(archive.arena);
    if (text_equal(asked, "auto") && (passes_trial(archive, *way = &on_older_system) ||
                                      passes_trial(archive, *way = &on_newer_system)))
        return true;
    *way = &self_contained;
    offer_own_driver(archive);
    return true;
}

static bool launch(Arena *arena, char *const *arguments, Error *error) {
    const char *own = path_resolved(arena, "/proc/self/exe"), *name = path_name(own);
    if (!path_is_file(own))
        return fail(error, "/proc: is not mounted, and tells where Sulcus is; mount it");
    Archive archive = {arena, path_folder(arena, path_folder(arena, own))};
    if (!path_is_file(inside(archive, "libexec", name)))
        return fail(error, "%s: has been parted from its folder; link to it rather than copy it",
                    own);
    if (strpbrk(archive.root, ":;"))
        return fail(error, "%s: no library can be loaded from a path with ':' or ';'; rename it",
                    archive.root);
    const Way *way = &self_contained;
    if (!text_equal(name, "sulcus-bake") && !choose_driver(archive, &way, error)) return false;
    become(archive, way, name, arguments);
    return fail(error, "%s: cannot be run (%s); unpack the archive again", own, strerror(errno));
}

int main(int count, char **arguments) {
    SCRATCH(arena);
    Error error;
    launch(&arena, arguments + (count > 0), &error);
    return error_report(&error, count ? path_name(arguments[0]) : "sulcus");
}

/* Noticing that an open bundle was written into, as cp does to a file that exists. The mapping then
 * shows the new bytes, which no check has passed, and reading beyond the new end raises SIGBUS. So
 * does reading a file that an NFS server has lost. */
#include <errno.h>
#include <signal.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "formats/bundle/dataset.h"

struct Watch {
    const Bundle *bundle;
    struct stat opened, checked; /* the file then, and when its arrays were last found whole */
    const char *last_words;      /* made beforehand, since a signal's handler cannot format */
    Watch *older;
};

/* A signal's handler can be given its state in no other way. */
static Watch *newest;
static struct sigaction earlier_on_bus, earlier_on_segv;

/* ---- Asking ---- */

/* A file that has only lost its name to another is as it was. */
static bool has_changed(const Watch *watch, const struct stat *then, struct stat *now) {
    return stat(watch->bundle->path, now) == 0 && now->st_dev == then->st_dev &&
           now->st_ino == then->st_ino &&
           (now->st_size != then->st_size || now->st_mtim.tv_sec != then->st_mtim.tv_sec ||
            now->st_mtim.tv_nsec != then->st_mtim.tv_nsec);
}

bool watch_sees_change(const Watch *watch) {
    return has_changed(watch, &watch->opened, &(struct stat){0});
}

void watch_set_error(const Watch *watch, Error *error) {
    error_set(error, false,
              "%s: was overwritten or lost while it was open; open it again, and replace a bundle "
              "with mv, not cp",
              watch->bundle->path);
}

/* A change may be harmless, such as a dataset that a user has added with h5py. */
bool bundle_check_unchanged(Bundle *bundle, Error *error) {
    LOCKED(bundle);
    Watch *watch = bundle->watch;
    struct stat now;
    if (!watch || !has_changed(watch, &watch->checked, &now)) return true;
    if ((size_t)now.st_size < bundle->bytes.size)
        return bundle_fail(bundle, error, "it has shrunk");
    for (size_t i = 0; i < bundle->datasets.count; i++) {
        const Dataset *dataset = bundle->datasets.items[i];
        if (dataset->is_stored && dataset->array.data &&
            !bundle_check(bundle, dataset->path, error))
            return false;
    }
    watch->checked = now;
    return true;
}

/* ---- Crashes ---- */

static bool explains(const Watch *watch, int number, const void *address) {
    Bytes bytes = watch->bundle->bytes;
    bool is_within = (uintptr_t)address - (uintptr_t)bytes.data < bytes.size;
    return (number == SIGBUS && is_within) || watch_sees_change(watch);
}

static void on_crash(int number, siginfo_t *fault, void *context) {
    (void)context;
    for (const Watch *watch = newest; watch; watch = watch->older) {
        if (!explains(watch, number, fault->si_addr)) continue;
        static bool is_ending; /* several threads may crash at once */
        while (__atomic_test_and_set(&is_ending, __ATOMIC_RELAXED)) pause();
        (void)!write(STDERR_FILENO, watch->last_words, strlen(watch->last_words));
        _exit(STATUS_FAILED);
    }
    /* Any other takes its usual course. A fault recurs by itself, but a signal that was sent not.
     */
    sigaction(number, number == SIGBUS ? &earlier_on_bus : &earlier_on_segv, NULL);
    if (fault->si_code <= 0) raise(number);
}

static void watch_end(void *resource) {
    Watch **link = &newest;
    while (*link != resource) link = &(*link)->older;
    *link = (*link)->older;
    if (newest) return;
    sigaction(SIGBUS, &earlier_on_bus, NULL);
    sigaction(SIGSEGV, &earlier_on_segv, NULL);
}

void watch_begin(Bundle *bundle) {
    Watch *watch = bundle->watch = arena_new(bundle->arena, Watch);
    *watch = (Watch){bundle, .older = newest};
    stat(bundle->path, &watch->opened);
    watch->checked = watch->opened;
    Error error;
    watch_set_error(watch, &error);
    watch->last_words =
        text_format(bundle->arena, "%s: %s\n", program_invocation_short_name, error.message);
    if (!newest) {
        struct sigaction action = {.sa_sigaction = on_crash, .sa_flags = SA_SIGINFO | SA_ONSTACK};
        sigaction(SIGBUS, &action, &earlier_on_bus);
        sigaction(SIGSEGV, &action, &earlier_on_segv);
    }
    newest = watch;
    arena_defer(bundle->arena, watch_end, watch);
}

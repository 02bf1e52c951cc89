#include "bake/destination.h"

#include <dirent.h>
#include <errno.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "common/file.h"
#include "formats/bundle/bundle.h"

/* ---- Leftovers ---- */

/* The process that began a file named as output_begin names them: ".NAME.PID-N.partial". Else 0. */
static pid_t writer_of(const char *entry, const char *name) {
    size_t length = strlen(name);
    if (entry[0] != '.' || strncmp(entry + 1, name, length) != 0 || entry[length + 1] != '.')
        return 0;
    char *rest;
    long writer = strtol(entry + length + 2, &rest, 10);
    return writer > 0 && text_equal(rest + strspn(rest, "-0123456789"), ".partial") ? (pid_t)writer
                                                                                    : 0;
}

static void remove_leftovers(const char *path, bool (*is_abandoned)(pid_t writer)) {
    SCRATCH(scratch);
    DIR *folder = opendir(path_folder(&scratch, path));
    if (!folder) return;
    for (const struct dirent *entry; (entry = readdir(folder));) {
        pid_t writer = writer_of(entry->d_name, path_name(path));
        if (writer && (!is_abandoned || is_abandoned(writer)))
            unlinkat(dirfd(folder), entry->d_name, 0);
    }
    closedir(folder);
}

static bool has_ended(pid_t writer) {
    return kill(writer, 0) != 0 && errno == ESRCH;
}

static bool is_this_process(pid_t writer) {
    return writer == getpid();
}

void destination_clear(const char *path) {
    remove_leftovers(path, NULL);
}

void destination_clear_abandoned(const char *path) {
    remove_leftovers(path, has_ended);
}

/* ---- Interruptions ---- */

sigset_t destination_interruptions(void) {
    const int numbers[] = {SIGINT, SIGTERM, SIGHUP};
    sigset_t signals;
    sigemptyset(&signals);
    for (size_t i = 0; i < COUNT_OF(numbers); i++) {
        struct sigaction action;
        if (sigaction(numbers[i], NULL, &action) == 0 && action.sa_handler != SIG_IGN)
            sigaddset(&signals, numbers[i]);
    }
    return signals;
}

static void *await_interruption(void *path) {
    sigset_t signals = destination_interruptions();
    int number;
    if (sigwait(&signals, &number) != 0) return NULL;
    remove_leftovers(path, is_this_process);
    pthread_sigmask(SIG_UNBLOCK, &signals, NULL);
    raise(number);
    return NULL;
}

static void clear_on_interruption(const char *path) {
    sigset_t signals = destination_interruptions(), before;
    pthread_sigmask(SIG_BLOCK, &signals, &before);
    pthread_t thread;
    if (pthread_create(&thread, NULL, await_interruption, (void *)path) == 0)
        pthread_detach(thread);
    else
        pthread_sigmask(SIG_SETMASK, &before, NULL);
}

/* ---- Checks ---- */

bool destination_is(const char *path, const char *other) {
    struct stat a, b;
    return stat(path, &a) == 0 && stat(other, &b) == 0 && a.st_dev == b.st_dev &&
           a.st_ino == b.st_ino;
}

static bool may_be_replaced(const char *path) {
    struct stat status;
    if (stat(path, &status) != 0 || S_ISDIR(status.st_mode)) return true; /* told of later */
    if (!S_ISREG(status.st_mode)) return false;
    SCRATCH(scratch);
    Bundle *bundle;
    Error ignored;
    return !status.st_size || text_ends_with(path, ".h5") ||
           bundle_open(&scratch, path, &bundle, &ignored);
}

bool destination_prepare(const char *path, Error *error) {
    if (!may_be_replaced(path))
        return fail(error, "%s: exists and is not a bundle; choose another name, such as brain.h5",
                    path);
    destination_clear_abandoned(path);
    clear_on_interruption(path);
    SCRATCH(scratch);
    Output *trial;
    return output_begin(&scratch, path, &trial, error);
}

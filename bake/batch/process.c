#include "bake/batch/process.h"

#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "common/file.h"
#include "common/program.h"

enum { STATUS_NOT_FOUND = 127, STATUS_SIGNALLED = 128 };

pid_t process_fork(void) {
    fflush(NULL);
    pid_t parent = getpid(), child = fork();
    if (child) return child;
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    if (getppid() != parent) _exit(STATUS_FAILED);
    sigset_t none;
    sigemptyset(&none);
    sigprocmask(SIG_SETMASK, &none, NULL);
    return 0;
}

static char *read_to_end(Arena *arena, int descriptor) {
    TextBuilder text = {.arena = arena};
    text_append(&text, "%s", "");
    char block[4096];
    for (ssize_t size; (size = read(descriptor, block, sizeof block)) > 0;)
        text_append(&text, "%.*s", (int)size, block);
    return text.text;
}

int process_run(Arena *arena, TextList words, char **output) {
    char **arguments = arena_array(arena, char *, words.count + 1);
    for (size_t i = 0; i < words.count; i++) arguments[i] = (char *)words.items[i];
    int ends[2];
    if (!words.count || pipe2(ends, O_CLOEXEC) != 0) return STATUS_NOT_FOUND;
    pid_t child = process_fork();
    if (child == 0) {
        dup2(ends[1], STDOUT_FILENO);
        execvp(arguments[0], arguments);
        _exit(STATUS_NOT_FOUND);
    }
    close(ends[1]);
    char *text = read_to_end(arena, ends[0]);
    close(ends[0]);
    if (output) *output = text;
    int status;
    if (child < 0 || waitpid(child, &status, 0) != child) return STATUS_NOT_FOUND;
    return WIFEXITED(status) ? WEXITSTATUS(status) : STATUS_SIGNALLED + WTERMSIG(status);
}

const char *process_viewer_path(Arena *arena) {
    const char *own = program_path(arena);
    const char *name = text_equal(path_name(own), "bake") ? "view" : "sulcus-view";
    return path_join(arena, path_folder(arena, own), name);
}

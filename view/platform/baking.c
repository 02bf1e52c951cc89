#include "view/platform/baking.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "common/file.h"
#include "common/program.h"

#define PROGRAM "sulcus-bake"

/* One of the child's two outputs. */
typedef struct {
    int descriptor; /* -1 once it has ended */
    TextBuilder text;
} Stream;

typedef struct {
    Baking baking;
    pid_t child; /* 0 once it has ended */
    Stream result, remarks;
    size_t told; /* of the remarks' text */
    bool is_summing_up;
} Run;

static void close_stream(Stream *stream) {
    if (stream->descriptor >= 0) close(stream->descriptor);
    stream->descriptor = -1;
}

/* On SIGTERM a bake removes its unfinished file. */
static void stop(void *resource) {
    Run *run = resource;
    if (run->child) {
        kill(run->child, SIGTERM);
        waitpid(run->child, NULL, 0);
    }
    close_stream(&run->result);
    close_stream(&run->remarks);
}

/* ---- Listening ---- */

static void take_line(Run *run, const char *line) {
    if (text_starts_with(line, PROGRAM ": ")) {
        error_set(&run->baking.error, false, "%s", line + strlen(PROGRAM ": "));
        return;
    }
    fprintf(stderr, "%s\n", line);
    run->is_summing_up |= !*line;
    if (!run->is_summing_up && !text_starts_with(line, "warning: ")) run->baking.stage = line;
}

static void read_stream(Stream *stream) {
    char block[4096];
    ssize_t size = read(stream->descriptor, block, sizeof block);
    if (size > 0)
        text_append(&stream->text, "%.*s", (int)size, block);
    else if (size == 0 || errno != EINTR)
        close_stream(stream);
}

static void finish(Run *run) {
    int status = -1;
    waitpid(run->child, &status, 0);
    run->child = 0;
    run->baking.is_over = true;
    if (status == 0 && run->result.text.length > 1)
        run->baking.bundle =
            text_copy(run->result.text.arena, run->result.text.text, run->result.text.length - 1);
    else if (!run->baking.error.message[0])
        error_set(&run->baking.error, false,
                  PROGRAM ": was stopped before it had finished; open the files again");
}

static void listen_to(Baking *baking, bool waits) {
    Run *run = (Run *)baking;
    while (!baking->is_over) {
        struct pollfd ends[] = {{run->result.descriptor, POLLIN},
                                {run->remarks.descriptor, POLLIN}};
        if (poll(ends, COUNT_OF(ends), waits ? -1 : 0) == 0) return;
        if (ends[0].revents) read_stream(&run->result);
        if (ends[1].revents) read_stream(&run->remarks);
        const TextBuilder *said = &run->remarks.text;
        for (const char *end; said->text && (end = strchr(said->text + run->told, '\n'));) {
            take_line(run, text_copy(said->arena, said->text + run->told,
                                     (size_t)(end - said->text) - run->told));
            run->told = (size_t)(end + 1 - said->text);
        }
        if (run->result.descriptor < 0 && run->remarks.descriptor < 0) finish(run);
    }
}

/* ---- Starting ---- */

static const char *find_program(Arena *arena) {
    const char *own = program_path(arena);
    const char *name = text_equal(path_name(own), "view") ? "bake" : PROGRAM;
    const char *beside = path_join(arena, path_folder(arena, own), name);
    return path_is_file(beside) ? beside : PROGRAM;
}

/* Gives an errno. */
static int spawn(Run *run, char *const *words) {
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    Stream *streams[] = {&run->result, &run->remarks};
    int written[] = {-1, -1}, fault = 0;
    for (int n = 0; n < 2 && !fault; n++) {
        int ends[2];
        if (pipe2(ends, O_CLOEXEC) != 0) {
            fault = errno;
            break;
        }
        streams[n]->descriptor = ends[0];
        written[n] = ends[1];
        fault = posix_spawn_file_actions_adddup2(&actions, ends[1], STDOUT_FILENO + n);
    }
    if (!fault) fault = posix_spawnp(&run->child, words[0], &actions, NULL, words, environ);
    if (fault) run->child = 0;
    for (int n = 0; n < 2; n++)
        if (written[n] >= 0) close(written[n]);
    posix_spawn_file_actions_destroy(&actions);
    return fault;
}

bool baking_start(Arena *arena, TextList paths, const char *onto, Baking **baking, Error *error) {
    Run *run = arena_new(arena, Run);
    *run = (Run){{listen_to}, .result = {-1, {arena}}, .remarks = {-1, {arena}}};
    arena_defer(arena, stop, run);
    *baking = &run->baking;
    TextList words = {0};
    list_push(arena, &words, find_program(arena));
    list_push(arena, &words, "open");
    if (onto) list_push(arena, &words, text_format(arena, "--onto=%s", onto));
    list_push(arena, &words, "--");
    for (size_t n = 0; n <= paths.count; n++)
        list_push(arena, &words, n < paths.count ? paths.items[n] : NULL);
    int fault = spawn(run, (char *const *)words.items);
    return !fault || fail(error,
                          "%s: is no bundle, and " PROGRAM
                          " cannot be run to bake it (%s); install that beside the viewer",
                          paths.items[0], strerror(fault));
}

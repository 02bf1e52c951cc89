#include "bake/log.h"

#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <xxhash.h>

#include "bake/terminal.h"
#include "common/clock.h"
#include "common/file.h"
#include "common/text_file.h"

struct Log {
    Arena *arena;
    bool quiet, is_silent, is_terminal;
    pthread_mutex_t mutex;
    const char *stage; /* NULL between stages */
    double start, stage_start;
    TextList found, assumed, warnings;
    LoggedInputs inputs;
};

/* Declares `line`: what a function's format and the arguments after it give. */
#define FORMATTED_LINE(log, format)                                                                \
    va_list arguments;                                                                             \
    va_start(arguments, format);                                                                   \
    const char *line = text_make_printable(text_format_list((log)->arena, format, arguments));     \
    va_end(arguments)

Log *log_create(Arena *arena, bool quiet) {
    Log *log = arena_new(arena, Log);
    *log = (Log){.arena = arena,
                 .quiet = quiet,
                 .is_terminal = terminal_is_watched(),
                 .mutex = PTHREAD_MUTEX_INITIALIZER,
                 .start = clock_seconds()};
    return log;
}

Log *log_create_silent(Arena *arena) {
    Log *log = log_create(arena, true);
    log->is_silent = true;
    return log;
}

Log *log_create_within(Arena *arena, Log *outer) {
    log_interrupt(outer);
    Log *log = log_create(arena, outer->quiet);
    log->is_silent = outer->is_silent;
    return log;
}

/* ---- Progress. On a terminal the running stage's line stays open until its time is known. ---- */

static void show_stage(const Log *log) {
    if (!log->stage) return;
    fprintf(stderr, log->is_terminal ? "         %.68s" : "%s\n", log->stage);
}

static void end_stage(Log *log) {
    if (log->stage && log->is_terminal)
        fprintf(stderr, TERMINAL_ERASE_LINE "%5.1f s  %s\n", clock_seconds() - log->stage_start,
                log->stage);
    log->stage = NULL;
}

void log_stage(Log *log, const char *format, ...) {
    if (log->quiet) return;
    FORMATTED_LINE(log, format);
    pthread_mutex_lock(&log->mutex);
    end_stage(log);
    log->stage = line;
    log->stage_start = clock_seconds();
    show_stage(log);
    pthread_mutex_unlock(&log->mutex);
}

void log_interrupt(Log *log) {
    end_stage(log);
}

/* ---- Remarks ---- */

/* False if the line was there already. */
static bool remember(Log *log, TextList *lines, const char *line) {
    pthread_mutex_lock(&log->mutex);
    bool is_new = !texts_contain(*lines, line);
    if (is_new) list_push(log->arena, lines, line);
    pthread_mutex_unlock(&log->mutex);
    return is_new;
}

void log_found(Log *log, const char *format, ...) {
    FORMATTED_LINE(log, format);
    remember(log, &log->found, line);
}

void log_assumed(Log *log, const char *format, ...) {
    FORMATTED_LINE(log, format);
    remember(log, &log->assumed, line);
}

void log_warning(Log *log, const char *format, ...) {
    FORMATTED_LINE(log, format);
    if (!remember(log, &log->warnings, line) || log->is_silent) return;
    pthread_mutex_lock(&log->mutex);
    fprintf(stderr, "%swarning: %s\n", log->is_terminal ? TERMINAL_ERASE_LINE : "", line);
    if (log->is_terminal) show_stage(log);
    pthread_mutex_unlock(&log->mutex);
}

static void print_section(const char *heading, TextList lines) {
    if (lines.count) fprintf(stderr, "\n%s\n", heading);
    for (size_t i = 0; i < lines.count; i++) fprintf(stderr, "  %s\n", lines.items[i]);
}

void log_finish(Log *log, const char *wrote) {
    if (log->quiet) return;
    end_stage(log);
    print_section("Found", log->found);
    print_section("Assumed", log->assumed);
    print_section("Warnings", log->warnings);
    fprintf(stderr, "\nWrote %s in %.1f s\n", wrote, clock_seconds() - log->start);
}

/* ---- Provenance. It is sorted, since threads may have logged in any order. ---- */

uint64_t log_checksum(const char *path) {
    FILE *file = path_is_file(path) ? fopen(path, "rbe") : NULL;
    if (!file) return 0;
    XXH3_state_t *state = XXH3_createState();
    XXH3_64bits_reset(state);
    char block[1 << 16]; /* read, not mapped: a long series would fill the memory */
    for (size_t size; (size = fread(block, 1, sizeof block, file));)
        XXH3_64bits_update(state, block, size);
    uint64_t checksum = XXH3_64bits_digest(state);
    XXH3_freeState(state);
    fclose(file);
    return checksum;
}

void log_input(Log *log, const char *role, const char *path) {
    LoggedInput input = {text_format(log->arena, "%s", role), text_format(log->arena, "%s", path),
                         log_checksum(path)};
    pthread_mutex_lock(&log->mutex);
    list_push(log->arena, &log->inputs, input);
    pthread_mutex_unlock(&log->mutex);
}

void log_text_input(Log *log, const char *role, const char *path) {
    log_input(log, role, path);
    if (text_file_is_guessed(path))
        log_assumed(log,
                    "the file of %s is in Windows-1252, since it is not UTF-8; if its words come "
                    "out wrong, save it as UTF-8",
                    role);
}

static int compare_inputs(const void *first, const void *second) {
    const LoggedInput *a = first, *b = second;
    int by_role = strverscmp(a->role, b->role);
    return by_role ? by_role : (a->checksum > b->checksum) - (a->checksum < b->checksum);
}

LoggedInputs log_inputs(Log *log) {
    if (log->inputs.count)
        qsort(log->inputs.items, log->inputs.count, sizeof *log->inputs.items, compare_inputs);
    return log->inputs;
}

static void store_lines(Bundle *bundle, TextList lines, const char *group, const char *name) {
    if (!lines.count) return; /* h5repack cannot compress a file with an empty dataset */
    SCRATCH(scratch);
    lines.items = arena_copy(&scratch, lines.items, lines.count, sizeof *lines.items);
    texts_sort_naturally(lines);
    bundle_put_texts(bundle, lines.items, lines.count, "%s/%s", group, name);
}

void log_store(Log *log, Bundle *bundle, const char *group) {
    LoggedInputs inputs = log_inputs(log);
    const char **roles = arena_array(log->arena, const char *, inputs.count);
    uint64_t *checksums = arena_array(log->arena, uint64_t, inputs.count);
    for (size_t i = 0; i < inputs.count; i++) {
        roles[i] = inputs.items[i].role;
        checksums[i] = inputs.items[i].checksum;
    }
    bundle_put_texts(bundle, roles, inputs.count, "%s/input_role", group);
    bundle_put(bundle, checksums, SHAPE(inputs.count), "%s/input_xxh3", group);
    store_lines(bundle, log->assumed, group, "assumed");
    store_lines(bundle, log->warnings, group, "warnings");
}

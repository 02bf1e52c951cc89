/* What a bake tells: progress while it runs, and at the end what it found, what it assumed and
 * what it wrote. Threads may share a log. */
#pragma once

#include "formats/bundle/bundle.h"

typedef struct Log Log;

Log *log_create(Arena *arena, bool quiet);

/* For a bake within a bake: it tells its stages and warnings if the outer one does. */
Log *log_create_within(Arena *arena, Log *outer);

/* For a trial: not even warnings are printed. */
Log *log_create_silent(Arena *arena);

/* Names the stage that starts now. */
void log_stage(Log *log, const char *format, ...) PRINTF_LIKE(2, 3);

/* Assumptions and warnings are also stored in the bundle, which gets shared: they name inputs by
 * role ("map 2"), never by path. What was found is only printed, and may name files. Warnings are
 * printed even when quiet. */
void log_found(Log *log, const char *format, ...) PRINTF_LIKE(2, 3);
void log_assumed(Log *log, const char *format, ...) PRINTF_LIKE(2, 3);
void log_warning(Log *log, const char *format, ...) PRINTF_LIKE(2, 3);

/* Records that a file was read, for the provenance: its role ("lh.pial") and its checksum. */
void log_input(Log *log, const char *role, const char *path);

/* The same for a text file whose words are kept. It also tells if its encoding was a guess. */
void log_text_input(Log *log, const char *role, const char *path);

typedef struct {
    const char *role, *path;
    uint64_t checksum;
} LoggedInput;

typedef LIST(LoggedInput) LoggedInputs;

/* The files that were read, in the order of their roles. */
LoggedInputs log_inputs(Log *log);

/* XXH3 of a file's bytes; 0 if it cannot be read. */
uint64_t log_checksum(const char *path);

/* Puts the inputs, assumptions and warnings in a group of /provenance. */
void log_store(Log *log, Bundle *bundle, const char *group);

/* Ends the last stage, so that an error may follow. */
void log_interrupt(Log *log);

/* Ends the last stage, and prints the summary. */
void log_finish(Log *log, const char *wrote);

/* What a bake tells: progress while it runs, and at the end what it found, what it assumed and
 * what it wrote. Threads may share a log. */
#pragma once

#include "common/text.h"

typedef struct Log Log;

Log *log_create(Arena *arena, bool quiet);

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

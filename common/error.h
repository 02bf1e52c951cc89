/* The one error type. A function that can meet bad input takes an Error last and returns false
 * after filling it with one line: "FILE: cause; remedy". Bugs are asserted instead. */
#pragma once

#include <stdbool.h>

#define PRINTF_LIKE(format_at, arguments_at)                                                       \
    __attribute__((format(printf, format_at, arguments_at)))

typedef enum { STATUS_DONE = 0, STATUS_FAILED = 1, STATUS_USAGE = 2 } ExitStatus;

typedef struct {
    char message[2048];
    bool is_usage; /* the command line is at fault, not a file */
} Error;

/* Each is false, so that `return fail(error, "%s: is empty; copy it again", path);` ends a
 * function. fail_within puts "CONTEXT: " before the message that a callee has left. */
#define fail(error, ...) (error_set(error, false, __VA_ARGS__), false)
#define fail_usage(error, ...) (error_set(error, true, __VA_ARGS__), false)
#define fail_within(error, ...) (error_prefix(error, __VA_ARGS__), false)

/* Control characters in the result become '?', so a file's text cannot break the line. */
void error_set(Error *error, bool is_usage, const char *format, ...) PRINTF_LIKE(3, 4);
void error_prefix(Error *error, const char *format, ...) PRINTF_LIKE(2, 3);

/* Prints "PROGRAM: message" on stderr and returns the exit status that goes with it. */
ExitStatus error_report(const Error *error, const char *program);

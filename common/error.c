#include "common/error.h"

#include <stdarg.h>
#include <stdio.h>

#include "common/text.h"

void error_set(Error *error, bool is_usage, const char *format, ...) {
    Error filled = {.is_usage = is_usage}; /* an argument may be the old message */
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(filled.message, sizeof filled.message, format, arguments);
    va_end(arguments);
    text_make_printable(filled.message);
    *error = filled;
}

void error_prefix(Error *error, const char *format, ...) {
    char context[sizeof error->message];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(context, sizeof context, format, arguments);
    va_end(arguments);
    error_set(error, error->is_usage, "%s: %s", context, error->message);
}

ExitStatus error_report(const Error *error, const char *program) {
    fprintf(stderr, "%s: %s\n", program, error->message);
    return error->is_usage ? STATUS_USAGE : STATUS_FAILED;
}

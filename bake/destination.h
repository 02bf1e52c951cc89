/* Looking after the place where a bundle is to be written. */
#pragma once

#include <signal.h>

#include "common/error.h"

/* Call before the long work, and before any thread is started. Checks that a bundle can be written
 * there without destroying a file of another kind, clears what killed bakes left of it, and sees to
 * it that Ctrl-C leaves nothing. `path` must last to the end of the program. */
bool destination_prepare(const char *path, Error *error);

/* Removes every unfinished copy of the file: for one who knows that nobody is writing it. */
void destination_clear(const char *path);

/* Removes those whose process has ended. */
void destination_clear_abandoned(const char *path);

/* Whether both paths lead to one existing file or folder. */
bool destination_is(const char *path, const char *other);

/* The signals that ask a bake to stop, without any that it was told to ignore, as by nohup. */
sigset_t destination_interruptions(void);

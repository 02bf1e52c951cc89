/* Starting other programs, always without a shell, so that no word is ever interpreted. */
#pragma once

#include <sys/types.h>

#include "common/text.h"

/* Like fork, but the child ends when this process does, and has no signal blocked. */
pid_t process_fork(void);

/* Runs words[0], found on the PATH, to its end. Returns its exit status: 127 if it is not there.
 * `output`, unless NULL, receives its stdout; stderr is this process's. */
int process_run(Arena *arena, TextList words, char **output);

/* The viewer stands beside this program. It is not looked for on the PATH, where view is vi. */
const char *process_viewer_path(Arena *arena);

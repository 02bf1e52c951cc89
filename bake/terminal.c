#include "bake/terminal.h"

#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

bool terminal_is_watched(void) {
    const char *kind = getenv("TERM");
    return isatty(STDERR_FILENO) && !(kind && text_equal(kind, "dumb"));
}

char *terminal_file_size(Arena *arena, const char *path) {
    struct stat status;
    double bytes = stat(path, &status) == 0 ? (double)status.st_size : 0;
    if (bytes < 1e6) return text_format(arena, "%.0f kB", bytes / 1e3);
    if (bytes < 1e9) return text_format(arena, "%.1f MB", bytes / 1e6);
    return text_format(arena, "%.2f GB", bytes / 1e9);
}

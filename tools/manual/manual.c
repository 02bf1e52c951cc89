#include "tools/manual/manual.h"

int main(int count, char **words) {
    SCRATCH(arena);
    Manual manual = manual_describe(&arena);
    if (count == 2 && text_equal(words[1], "page")) {
        manual_print_page(&manual);
    } else if (count == 2 && text_equal(words[1], "completion")) {
        manual_print_completion(&manual);
    } else {
        fputs("usage: manual page|completion\n", stderr);
        return STATUS_USAGE;
    }
    return fflush(stdout) == 0 ? STATUS_DONE : STATUS_FAILED;
}

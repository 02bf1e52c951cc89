/* sulcus-bake: picks the command, and turns its result into the exit status. */
#include <errno.h>
#include <signal.h>
#include <string.h>

#include "bake/commands/commands.h"
#include "common/version.h"

static const Command *find_command(const char *word) {
    for (size_t i = 1; commands[i]; i++)
        if (text_equal(word, commands[i]->name)) return commands[i];
    return &bake_command;
}

static bool has_flag(TextList words, const char *flag) {
    for (size_t i = 0; i < words.count && !text_equal(words.items[i], "--"); i++)
        if (text_equal(words.items[i], flag)) return true;
    return false;
}

static void print_help(const Command *command) {
    for (size_t i = 0; commands[i]; i++)
        if (command == commands[i] || command == &bake_command)
            printf(BAKE_PROGRAM " %s%s%s\n    %s.\n", commands[i]->name, i ? " " : "",
                   commands[i]->usage, commands[i]->summary);
    for (int i = 0; i < COMMAND_MOST_TABLES && command->tables[i]; i++)
        options_print_help(*command->tables[i], stdout);
}

static bool run(Arena *arena, TextList words, Error *error) {
    const Command *command = find_command(words.count ? words.items[0] : "");
    if (command != &bake_command) words.items++, words.count--;
    if (has_flag(words, "--help") || has_flag(words, "-h"))
        print_help(command);
    else if (has_flag(words, "--version"))
        puts(BAKE_PROGRAM " " SULCUS_VERSION);
    else if (!command->run(arena, words, error))
        return false;
    return (fflush(stdout) == 0 && !ferror(stdout)) ||
           fail(error, "the output cannot be written: %s; check its space", strerror(errno));
}

int main(int count, char **arguments) {
    signal(SIGXFSZ, SIG_IGN); /* a limit on file size is then an error like a full disk */
    SCRATCH(arena);
    TextList words = {(const char **)arguments + 1, count ? (size_t)count - 1 : 0};
    Error error = {0};
    if (run(&arena, words, &error)) return STATUS_DONE;
    return error.message[0] ? (int)error_report(&error, BAKE_PROGRAM) : STATUS_FAILED;
}

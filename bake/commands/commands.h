/* The commands of sulcus-bake. main.c picks one by the first word, and answers --help for it. */
#pragma once

#include "common/options.h"

#define BAKE_PROGRAM "sulcus-bake"

enum { COMMAND_MOST_TABLES = 4 };

typedef struct {
    const char *name;                               /* "" for the bake itself */
    const char *usage;                              /* what follows the name */
    const char *summary;                            /* one sentence, without its full stop */
    const OptionTable *tables[COMMAND_MOST_TABLES]; /* for the help, the manual and completion */

    /* Takes the words after the name. One that has already told of its failures leaves the
     * error's message empty. */
    bool (*run)(Arena *arena, TextList words, Error *error);
} Command;

extern const Command bake_command, open_command, info_command, table_command, verify_command,
    pack_command, unpack_command, web_command, batch_command;

/* All of them, the bake itself first, and then NULL. */
extern const Command *const commands[];

/* Parses the words of a command that takes one bundle and the options of `target`. */
bool command_parse_bundle(Arena *arena, OptionTarget target, TextList words, const char **path,
                          Error *error);

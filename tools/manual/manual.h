/* Man pages and bash completion, made from the option tables when the programs are installed. Each
 * program has a file here that describes it; manual.c is their main. */
#pragma once

#include "common/options.h"

typedef struct {
    const char *name; /* the first word, or "" for the program itself */
    const char *usage, *summary;
    LIST(OptionTable) tables;
} ManualCommand;

typedef struct {
    const char *program, *purpose;
    const char *opening, *closing; /* whole sections in roff, before and after the options */
    LIST(ManualCommand) commands;  /* the program itself first */
} Manual;

Manual manual_describe(Arena *arena);

void manual_print_page(const Manual *manual);
void manual_print_completion(const Manual *manual);

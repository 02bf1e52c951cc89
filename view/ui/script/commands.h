/* What the commands of a script do. script.c reads their lines. */
#pragma once

#include "view/ui/script/script.h"

typedef struct {
    App *app;
    ScriptOptions options;
    int modifiers;
    Error *error;

    /* The line being run. */
    Arena *arena;
    const char *text; /* all that follows the command */
    float numbers[4];
    Button button;
} Script;

enum { TAKES_TEXT = -1 };

typedef struct {
    const char *name, *syntax;
    int number_count; /* or TAKES_TEXT; a button may follow the numbers if the syntax says so */
    bool (*run)(Script *script);
} ScriptCommand;

/* Ends with {0}. */
extern const ScriptCommand script_commands[];

/* Lets time pass until every smooth change has ended. */
bool script_settle(Script *script);

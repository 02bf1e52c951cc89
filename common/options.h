/* Option tables. One row gives a flag, its line in a scene file or column in a manifest, its
 * default, its help, its entry in the man page and its completion. */
#pragma once

#include <stdio.h>

#include "common/text.h"

typedef struct Option Option;

/* How a kind of value is read and written. */
typedef struct {
    /* Stores the text's value, keeping any memory in `arena`. False if the text is no such value:
     * the caller then says what the option takes. Fill `error` only to say something more exact. */
    bool (*parse)(const Option *option, const char *text, void *value, Arena *arena, Error *error);

    /* Appends text that parses to the value. An option that may repeat appends one line for each
     * use, or nothing. NULL for a type that is never printed. */
    void (*print)(const Option *option, const void *value, TextBuilder *out);

    const char *syntax; /* for help and errors, such as "X,Y,Z|none"; a row may override it */
} OptionType;

struct Option {
    const char *name; /* without dashes; an underscore stands for a hyphen */
    const OptionType *type;
    size_t offset;       /* of the value within the table's struct */
    const char *initial; /* the default, as text; NULL leaves the value zeroed */
    const char *help;    /* one short sentence, without its full stop */
    const char *group;   /* a heading in the help and the panel; rows of a group stand together */
    const char *syntax;  /* for option_choice, the choices in the order of their enum: "a|b|c" */
    float low, high;     /* the range of a number */
    char letter;         /* a short flag, or 0 */
    bool no_widget;      /* the panel shows it in a way of its own, or not at all */
    bool is_overlay;     /* it changes only what the viewer draws over its picture */
};

/* A row that fills the member of `Struct` of the same name. Its help may be followed by further
 * members of Option. */
#define OPTION_ROW(Struct, group_, name_, type_, initial_, ...)                                    \
    {                                                                                              \
        .name = #name_, .type = &option_##type_, .offset = offsetof(Struct, name_),                \
        .initial = (initial_), .group = (group_), .help = __VA_ARGS__                              \
    }

typedef struct {
    const Option *rows;
    size_t count;
} OptionTable;

extern const OptionType option_flag;    /* bool; takes no value on a command line */
extern const OptionType option_switch;  /* bool: on or off */
extern const OptionType option_integer; /* int, within low and high */
extern const OptionType option_number;  /* float, within low and high */
extern const OptionType option_auto;    /* float, within low and high; "auto" is NaN */
extern const OptionType option_choice;  /* int: an index into the row's syntax */
extern const OptionType option_text;    /* const char * */
extern const OptionType option_path;    /* const char *, completed as a file */
extern const OptionType option_point;   /* Vec3: X,Y,Z; "none" is NaN */
extern const OptionType option_color;   /* Color: #RRGGBB or a common name */

/* A table and the struct that it fills. */
typedef struct {
    OptionTable table;
    void *values;

    /* If not NULL, it may give each value other words before that is parsed. */
    bool (*rewrite)(void *values, const Option *option, Arena *arena, const char **text,
                    Error *error);
} OptionTarget;

/* Gives each option its default. */
void options_reset(OptionTarget target, Arena *arena);

/* NULL if the table has no such name. */
const Option *options_find(OptionTable table, const char *name);

/* Sets one option by name. An unknown name is a usage error that offers the likely name, and a
 * wrong value one that gives the valid values. */
bool options_set(OptionTarget target, const char *name, const char *text, Arena *arena,
                 Error *error);

/* Applies `--name value`, `--name=value` and `-l value` in order, looking each name up in the
 * targets in turn. Other words, and all after `--`, go to `operands`. */
bool options_parse(const OptionTarget *targets, size_t target_count, TextList words,
                   TextList *operands, Arena *arena, Error *error);

/* The name as users type it, with hyphens. */
const char *option_name(Arena *arena, const Option *option);

/* The option's value within its table's struct, as text; "" if it prints nothing. */
const char *option_value_text(Arena *arena, const Option *option, const void *values);

/* Appends a "name value" line for each option that can be printed. */
void options_print_values(OptionTarget target, TextBuilder *out);

/* The options by group, with their values, help and defaults. */
void options_print_help(OptionTable table, FILE *out);

/* What the option takes, as the help shows it: "0..1", "FILE", "a|b|c". Empty for a flag. */
const char *option_syntax(Arena *arena, const Option *option);

/* The index of a word in "a|b|c", ignoring case; -1 if it is not there. */
int option_choice_index(const char *choices, const char *word);

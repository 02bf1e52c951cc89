#include "common/options.h"

#include <assert.h>
#include <string.h>

#include "common/spelling.h"

/* ---- Names ---- */

static char as_typed(char letter) {
    return letter == '_' ? '-' : letter;
}

const char *option_name(Arena *arena, const Option *option) {
    char *name = text_copy(arena, option->name, strlen(option->name));
    for (char *letter = name; *letter; letter++) *letter = as_typed(*letter);
    return name;
}

static bool same_name(const char *a, const char *b) {
    while (*a && as_typed(*a) == as_typed(*b)) a++, b++;
    return !*a && !*b;
}

const Option *options_find(OptionTable table, const char *name) {
    for (size_t i = 0; i < table.count; i++)
        if (same_name(table.rows[i].name, name)) return &table.rows[i];
    return NULL;
}

static bool refuse_name(const OptionTarget *targets, size_t target_count, const char *dashes,
                        const char *name, Error *error) {
    SCRATCH(scratch);
    TextList names = {0};
    for (size_t t = 0; t < target_count; t++)
        for (size_t i = 0; i < targets[t].table.count; i++)
            list_push(&scratch, &names, option_name(&scratch, &targets[t].table.rows[i]));
    const char *likely = spelling_nearest(name, names);
    if (!likely) return fail_usage(error, "%s%s: unknown option; --help lists them", dashes, name);
    return fail_usage(error, "%s%s: unknown option; did you mean %s%s?", dashes, name,
                      *dashes ? "--" : "", likely);
}

/* ---- Values ---- */

static bool is_number(const Option *option) {
    return option->type == &option_number || option->type == &option_integer ||
           option->type == &option_auto;
}

const char *option_syntax(Arena *arena, const Option *option) {
    if (option->syntax) return option->syntax;
    if (!is_number(option) || !(option->low < option->high))
        return option->type->syntax ? option->type->syntax : "";
    return text_format(arena, "%.7g..%.7g%s", (double)option->low, (double)option->high,
                       option->type == &option_auto ? "|auto" : "");
}

/* The valid values, in words. */
static const char *describe_values(Arena *arena, const Option *option) {
    if (option->type == &option_flag) return "no value, or on or off";
    if (is_number(option) && option->low < option->high)
        return text_format(arena, "a %snumber from %.7g to %.7g%s",
                           option->type == &option_integer ? "whole " : "", (double)option->low,
                           (double)option->high, option->type == &option_auto ? ", or auto" : "");
    TextList forms = text_split(arena, option_syntax(arena, option), "|");
    TextBuilder words = {.arena = arena};
    for (size_t i = 0; i < forms.count; i++)
        text_append(&words, "%s%s",
                    i == 0                ? ""
                    : i + 1 < forms.count ? ", "
                                          : " or ",
                    forms.items[i]);
    return words.text ? words.text : "a value";
}

static void explain_value(const Option *option, const char *text, Error *error) {
    SCRATCH(scratch);
    TextList forms = text_split(&scratch, option_syntax(&scratch, option), "|");
    const char *likely =
        is_number(option) || forms.count < 2 ? NULL : spelling_nearest(text, forms);
    if (likely && strpbrk(likely, "ABCDEFGHIJKLMNOPQRSTUVWXYZ")) likely = NULL; /* a placeholder */
    error_set(error, true, "cannot be '%.200s'; it takes %s%s", text,
              describe_values(&scratch, option),
              likely ? text_format(&scratch, " (did you mean %s?)", likely) : "");
}

static bool set_value(OptionTarget target, const Option *option, const char *dashes,
                      const char *text, Arena *arena, Error *error) {
    Error detail = {0};
    const char *plain = text;
    if ((!target.rewrite || target.rewrite(target.values, option, arena, &plain, &detail)) &&
        option->type->parse(option, plain, (char *)target.values + option->offset, arena, &detail))
        return true;
    if (!detail.message[0]) explain_value(option, text, &detail);
    SCRATCH(scratch);
    *error = detail;
    return fail_within(error, "%s%s", dashes, option_name(&scratch, option));
}

bool options_set(OptionTarget target, const char *name, const char *text, Arena *arena,
                 Error *error) {
    const Option *option = options_find(target.table, name);
    if (!option) return refuse_name(&target, 1, "", name, error);
    return set_value(target, option, "", text, arena, error);
}

void options_reset(OptionTarget target, Arena *arena) {
    for (size_t i = 0; i < target.table.count; i++) {
        const Option *option = &target.table.rows[i];
        Error error;
        bool is_valid =
            !option->initial || set_value(target, option, "", option->initial, arena, &error);
        assert(is_valid && "a default must parse");
        (void)is_valid;
    }
}

const char *option_value_text(Arena *arena, const Option *option, const void *values) {
    TextBuilder value = {.arena = arena};
    if (option->type->print)
        option->type->print(option, (const char *)values + option->offset, &value);
    return value.text ? value.text : "";
}

void options_print_values(OptionTarget target, TextBuilder *out) {
    for (size_t i = 0; i < target.table.count; i++) {
        const Option *option = &target.table.rows[i];
        SCRATCH(scratch);
        TextList uses =
            text_split(&scratch, option_value_text(&scratch, option, target.values), "\n");
        for (size_t use = 0; use < uses.count; use++)
            text_append(out, "%s %s\n", option_name(&scratch, option), uses.items[use]);
    }
}

/* ---- Command lines ---- */

typedef struct {
    const OptionTarget *targets;
    size_t target_count;
    TextList words;
    size_t next;
} CommandLine;

static const Option *find_letter(OptionTable table, const char *name) {
    for (size_t i = 0; i < table.count; i++)
        if (name[0] && !name[1] && table.rows[i].letter == name[0]) return &table.rows[i];
    return NULL;
}

/* NULL at the end, or where the next word is plainly another option. */
static const char *take_value(CommandLine *line) {
    if (line->next == line->words.count || text_starts_with(line->words.items[line->next], "--"))
        return NULL;
    return line->words.items[line->next++];
}

static bool apply_option(CommandLine *line, const char *word, Arena *arena, Error *error) {
    SCRATCH(scratch);
    bool is_long = text_starts_with(word, "--");
    const char *dashes = is_long ? "--" : "-", *rest = word + strlen(dashes);
    const char *equals = strchr(rest, '=');
    const char *name = text_copy(&scratch, rest, strcspn(rest, "="));
    for (size_t t = 0; t < line->target_count; t++) {
        OptionTarget target = line->targets[t];
        const Option *option = (is_long ? options_find : find_letter)(target.table, name);
        if (!option) continue;
        const char *text = equals                         ? equals + 1
                           : option->type == &option_flag ? "on"
                                                          : take_value(line);
        if (!text)
            return fail_usage(error, "%s: has no value; it takes %s", word,
                              describe_values(&scratch, option));
        return set_value(target, option, "--", text, arena, error);
    }
    return refuse_name(line->targets, line->target_count, dashes, name, error);
}

bool options_parse(const OptionTarget *targets, size_t target_count, TextList words,
                   TextList *operands, Arena *arena, Error *error) {
    CommandLine line = {targets, target_count, words};
    bool only_operands = false;
    while (line.next < words.count) {
        const char *word = words.items[line.next++];
        if (only_operands || word[0] != '-' || !word[1])
            list_push(arena, operands, word);
        else if (text_equal(word, "--"))
            only_operands = true;
        else if (!apply_option(&line, word, arena, error))
            return false;
    }
    return true;
}

/* ---- Help ---- */

enum { HELP_COLUMN = 32, HELP_WIDTH = 100 };

/* Fills the right-hand column, starting on a line of which `column` characters are written. */
static void print_wrapped(const char *text, int column, FILE *out) {
    SCRATCH(scratch);
    TextList words = text_split(&scratch, text, " ");
    bool must_break = column >= HELP_COLUMN - 1;
    for (size_t i = 0; i < words.count; i++) {
        if (must_break || column + 1 + (int)strlen(words.items[i]) > HELP_WIDTH) {
            fputc('\n', out);
            column = 0;
        }
        int gap = column < HELP_COLUMN ? HELP_COLUMN - column : 1;
        column += fprintf(out, "%*s%s", gap, "", words.items[i]);
        must_break = false;
    }
    fputc('\n', out);
}

static void print_row(const Option *option, FILE *out) {
    SCRATCH(scratch);
    const char *syntax = option_syntax(&scratch, option);
    int column = option->letter ? fprintf(out, "  -%c, ", option->letter) : fprintf(out, "  ");
    column += fprintf(out, "--%s%s%s", option_name(&scratch, option), *syntax ? " " : "", syntax);
    TextBuilder help = {.arena = &scratch};
    text_append(&help, "%s", option->help ? option->help : "");
    if (option->initial && *option->initial && option->type != &option_flag)
        text_append(&help, " [%s]", option->initial);
    print_wrapped(help.text, column, out);
}

void options_print_help(OptionTable table, FILE *out) {
    const char *group = NULL;
    for (size_t i = 0; i < table.count; i++) {
        const Option *option = &table.rows[i];
        if (option->group && (!group || !text_equal(group, option->group))) {
            group = option->group;
            fprintf(out, "\n%s:\n", group);
        }
        print_row(option, out);
    }
}

/* The man page, in roff. */
#include "common/version.h"
#include "tools/manual/manual.h"

/* `before` is roff, and is never empty, so that no text can start a line as a request would. */
static void print_text(const char *before, const char *text, const char *after) {
    fputs(before, stdout);
    for (const char *c = text; *c; c++) {
        const char *escape = *c == '-' ? "\\-" : *c == '\\' ? "\\e" : *c == '|' ? "|\\:" : NULL;
        if (escape)
            fputs(escape, stdout);
        else
            putchar(*c);
    }
    fputs(after, stdout);
}

static void print_usage(const Manual *manual, const ManualCommand *command) {
    print_text(".TP\n\\fB", manual->program, "");
    if (*command->name) print_text(" ", command->name, "");
    print_text("\\fR ", command->usage, "\n");
    print_text("\\&", command->summary, ".\n");
}

static void print_option(const Option *option) {
    SCRATCH(scratch);
    const char *syntax = option_syntax(&scratch, option);
    fputs(".TP\n", stdout);
    if (option->letter) printf("\\fB\\-%c\\fR, ", option->letter);
    print_text("\\fB\\-\\-", option_name(&scratch, option), "\\fR");
    if (*syntax) print_text(" \\fI", syntax, "\\fR");
    print_text("\n\\&", option->help, ".\n");
    if (option->initial && *option->initial && option->type != &option_flag)
        print_text("The default is \\fB", option->initial, "\\fR.\n");
}

static void print_table(OptionTable table) {
    const char *group = "Options"; /* which the section's heading says already */
    for (const Option *option = table.rows; option < table.rows + table.count; option++) {
        if (option->group && !text_equal(group, option->group))
            print_text(".SS \"", group = option->group, "\"\n");
        print_option(option);
    }
}

static bool has_table(const ManualCommand *command, OptionTable table) {
    for (size_t i = 0; i < command->tables.count; i++)
        if (command->tables.items[i].rows == table.rows) return true;
    return false;
}

static void print_options(const Manual *manual, const ManualCommand *command) {
    const ManualCommand *first = manual->commands.items;
    bool shares_options = false;
    printf(".SH OPTIONS%s%s\n", command == first ? "" : " OF ", command->name);
    for (size_t i = 0; i < command->tables.count; i++) {
        OptionTable table = command->tables.items[i];
        if (command != first && has_table(first, table))
            shares_options = true;
        else
            print_table(table);
    }
    if (shares_options) puts(".PP\nIt also takes all that stand under OPTIONS.");
}

void manual_print_page(const Manual *manual) {
    printf(".TH %s 1 \"\" \"Sulcus " SULCUS_VERSION "\" \"User Commands\"\n.nh\n.ad l\n",
           manual->program);
    print_text(".SH NAME\n", manual->program, " \\- ");
    print_text("\\&", manual->purpose, "\n.SH SYNOPSIS\n");
    for (size_t i = 0; i < manual->commands.count; i++)
        print_usage(manual, &manual->commands.items[i]);
    fputs(manual->opening, stdout);
    for (size_t i = 0; i < manual->commands.count; i++)
        print_options(manual, &manual->commands.items[i]);
    puts(".SH EXIT STATUS\n0 when done, 1 after a failure, 2 after wrong usage.");
    fputs(manual->closing, stdout);
}

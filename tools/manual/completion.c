/* Completion for bash. Files are offered wherever a path may stand. */
#include <string.h>

#include "tools/manual/manual.h"

/* The parts of "left|right|YAW,PITCH" that are typed as they stand. */
static void print_choices(const char *syntax) {
    SCRATCH(scratch);
    TextList forms = text_split(&scratch, syntax, "|");
    for (size_t i = 0; i < forms.count; i++)
        if (!forms.items[i][strspn(forms.items[i], "abcdefghijklmnopqrstuvwxyz-")])
            printf(" %s", forms.items[i]);
}

static void print_values(const Option *option) {
    SCRATCH(scratch);
    const char *syntax = option_syntax(&scratch, option);
    if (option->type == &option_flag) return;
    printf("        --%s", option_name(&scratch, option));
    if (option->letter) printf(" | -%c", option->letter);
    printf(") words='");
    print_choices(syntax);
    bool takes_files =
        option->type == &option_path || strstr(syntax, "FILE") || strstr(syntax, "DIR");
    printf("'%s ;;\n", takes_files ? " files=yes" : "");
}

static void print_command(const ManualCommand *command) {
    SCRATCH(scratch);
    TextBuilder flags = {.arena = &scratch};
    text_append(&flags, "--help --version");
    printf("    %s)\n        case $previous in\n", *command->name ? command->name : "*");
    for (size_t t = 0; t < command->tables.count; t++) {
        OptionTable table = command->tables.items[t];
        for (size_t i = 0; i < table.count; i++) {
            print_values(&table.rows[i]);
            text_append(&flags, " --%s", option_name(&scratch, &table.rows[i]));
        }
    }
    printf("        *) [[ $current == -* ]] && words='%s' || files=yes ;;\n"
           "        esac ;;\n",
           flags.text);
}

void manual_print_completion(const Manual *manual) {
    printf("# Completion for %s, made from its option tables.\n"
           "_%s() {\n"
           "    local current=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]}\n"
           "    local words= files=\n"
           "    # Bash splits --name=value into three words.\n"
           "    [[ $previous == = ]] && previous=${COMP_WORDS[COMP_CWORD - 2]}\n"
           "    [[ $current == = ]] && current=\n"
           "    case ${COMP_WORDS[1]} in\n",
           manual->program, manual->program);
    for (size_t i = manual->commands.count; i--;) print_command(&manual->commands.items[i]);
    printf("    esac\n    ((COMP_CWORD == 1)) && words+='");
    for (size_t i = 1; i < manual->commands.count; i++)
        printf(" %s", manual->commands.items[i].name);
    printf("'\n"
           "    mapfile -t COMPREPLY < <(compgen -W \"$words\" -- \"$current\")\n"
           "    [[ $files ]] || return 0\n"
           "    compopt -o default -o filenames 2>/dev/null\n"
           "    ((${#COMPREPLY[@]})) || return 0\n"
           "    mapfile -t -O \"${#COMPREPLY[@]}\" COMPREPLY < <(compgen -f -- \"$current\")\n"
           "}\n"
           "complete -F _%s %s\n",
           manual->program, manual->program);
}

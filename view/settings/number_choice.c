#include "view/settings/number_choice.h"

#include <limits.h>

bool number_choice_has(const NumberChoice *choice, int number) {
    for (size_t i = 0; i < choice->numbers.count; i++)
        if (choice->numbers.items[i] == number) return true;
    return choice->is_all;
}

NumberChoice number_choice_toggled(Arena *arena, const NumberChoice *choice, int number,
                                   int count) {
    NumberChoice toggled = {0};
    for (int other = 0; other < count; other++)
        if (number_choice_has(choice, other) != (other == number))
            list_push(arena, &toggled.numbers, other);
    return toggled;
}

static bool parse_choice(const Option *option, const char *text, void *value, Arena *arena,
                         Error *error) {
    (void)option, (void)error;
    int word = option_choice_index("all|none", text);
    NumberChoice choice = {.is_all = word == 0};
    if (word < 0) {
        TextList words = text_split(arena, text, ",");
        for (size_t i = 0; i < words.count; i++) {
            long number;
            if (!text_to_integer(words.items[i], &number) || number < 0 || number > INT_MAX)
                return false;
            list_push(arena, &choice.numbers, (int)number);
        }
        if (!words.count) return false;
    }
    *(NumberChoice *)value = choice;
    return true;
}

static void print_choice(const Option *option, const void *value, TextBuilder *out) {
    (void)option;
    const NumberChoice *choice = value;
    if (!choice->numbers.count) text_append(out, "%s", choice->is_all ? "all" : "none");
    for (size_t i = 0; i < choice->numbers.count; i++)
        text_append(out, "%s%d", i ? "," : "", choice->numbers.items[i]);
}

const OptionType option_number_choice = {parse_choice, print_choice, "all|none|N,N..."};

/* A setting that picks among a bundle's numbered things. */
#pragma once

#include "common/options.h"

typedef struct {
    bool is_all;
    LIST(int) numbers; /* otherwise; never changed in place, since settings get copied */
} NumberChoice;

/* NumberChoice: all, none, or numbers with commas between. */
extern const OptionType option_number_choice;

bool number_choice_has(const NumberChoice *choice, int number);

/* With one of `count` things added or taken away. */
NumberChoice number_choice_toggled(Arena *arena, const NumberChoice *choice, int number, int count);

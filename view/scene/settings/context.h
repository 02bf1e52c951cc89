/* The setting that chooses among the context objects. */
#pragma once

#include "common/options.h"

typedef struct {
    bool is_all;
    LIST(int) numbers; /* otherwise; never changed in place, since settings get copied */
} ContextChoice;

extern const OptionType option_context_choice;

bool context_choice_has(const ContextChoice *choice, int number);

/* The same choice among `count` objects, but for one that is shown or hidden the other way. */
ContextChoice context_choice_toggled(Arena *arena, const ContextChoice *choice, int number,
                                     int count);

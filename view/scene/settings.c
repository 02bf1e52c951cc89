#include "view/scene/settings.h"

#define SETTING(name_, Type, type_, initial_, ...)                                                 \
    {.name = #name_,                                                                               \
     .type = &option_##type_,                                                                      \
     .offset = offsetof(Settings, name_),                                                          \
     .initial = (initial_),                                                                        \
     .group = GROUP,                                                                               \
     .help = __VA_ARGS__},

static const Option rows[] = {
#include "view/scene/settings/all.def"
};

const OptionTable settings_table = {rows, COUNT_OF(rows)};

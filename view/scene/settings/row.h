/* A row of an option table that fills the member of `Struct` of the same name. Its help may be
 * followed by further members of Option. */
#pragma once

#include "common/options.h"

#define OPTION_ROW(Struct, group_, name_, type_, initial_, ...)                                    \
    {                                                                                              \
        .name = #name_, .type = &option_##type_, .offset = offsetof(Struct, name_),                \
        .initial = (initial_), .group = (group_), .help = __VA_ARGS__                              \
    }

/* The small JSON files that describe BIDS data. Only the outermost object's members are kept. */
#pragma once

#include "common/text.h"

typedef struct {
    const char *key, *text; /* a number is printed; a list of numbers has commas between them */
} JsonMember;

typedef LIST(JsonMember) Json;

bool json_read(Arena *arena, const char *path, Json *json, Error *error);

/* NULL if there is no such member. */
const char *json_text(const Json *json, const char *key);

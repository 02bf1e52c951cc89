#include "common/option_keys.h"

#include <string.h>

bool option_keys_set(OptionTarget target, TextList words, Arena *arena, Error *error) {
    for (size_t n = 1; n < words.count; n++) {
        const char *word = words.items[n], *equals = strchr(word, '=');
        if (!equals) return fail_usage(error, "'%s' has no value; write KEY=VALUE", word);
        char *key = text_copy(arena, word, (size_t)(equals - word));
        char *given = text_copy(arena, equals + 1, strlen(equals));
        if (!options_set(target, text_trim(key), text_trim(given), arena, error)) return false;
    }
    return true;
}

const char *option_keys_changed(Arena *arena, OptionTarget target) {
    TextBuilder keys = {.arena = arena};
    for (size_t row = 0; row < target.table.count; row++) {
        const Option *key = &target.table.rows[row];
        TextBuilder value = {.arena = arena};
        key->type->print(key, (const char *)target.values + key->offset, &value);
        if (value.text && !text_equal(value.text, key->initial))
            text_append(&keys, ":%s=%s", option_name(arena, key), value.text);
    }
    return keys.text;
}

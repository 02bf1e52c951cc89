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
        const char *value = option_value_text(arena, key, target.values);
        if (*value && !text_equal(value, key->initial))
            text_append(&keys, ":%s=%s", option_name(arena, key), value);
    }
    return keys.text;
}

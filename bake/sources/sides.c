#include "bake/sources/sides.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "common/file.h"

typedef enum { WORD_LH, WORD_LETTER, WORD_LEFT } WordForm;

static bool has_form(const char *name, const char *word, size_t length, WordForm form) {
    bool is_bids = word - name >= 5 && strncasecmp(word - 5, "hemi-", 5) == 0;
    switch (form) {
    case WORD_LH: return length == 2 || is_bids;
    case WORD_LETTER: /* but not the R of "run-R" */
        return length == 1 && isupper((unsigned char)*word) && (word == name || word[-1] != '-');
    default: return length > 2 && (word[length] == '.' || !word[length]);
    }
}

/* In the same spelling. */
static const char *other_side(Arena *arena, const char *word, size_t length, Side side) {
    char *other = length > 2 ? text_format(arena, "%s", side == SIDE_LEFT ? "right" : "left")
                             : text_copy(arena, side == SIDE_LEFT ? "rh" : "lh", length);
    for (char *c = other; *c; c++)
        if (isupper((unsigned char)word[c > other])) *c = (char)toupper(*c);
    return other;
}

/* Looks in the part of the path that starts at `name`, up to the next slash. */
static bool find_word(Arena *arena, const char *path, const char *name, WordForm form,
                      NamedSide *named) {
    for (const char *word = name; *word && *word != '/'; word += strspn(word, "._- ")) {
        size_t length = strcspn(word, "._- /");
        Side side = side_of_word(word, length);
        if (side != SIDE_COUNT && has_form(name, word, length, form)) {
            const char *partner = text_format(arena, "%.*s%s%s", (int)(word - path), path,
                                              other_side(arena, word, length, side), word + length);
            named->side = side;
            named->partner = path_is_file(partner) ? partner : NULL;
            return true;
        }
        word += length;
    }
    return false;
}

NamedSide side_of_file(Arena *arena, const char *path) {
    NamedSide named = {SIDE_COUNT};
    const char *name = path_name(path);
    if (find_word(arena, path, name, WORD_LH, &named) ||
        find_word(arena, path, name, WORD_LETTER, &named))
        return named;
    named.is_weak = true;
    const char *whole = path_join(arena, path_resolved(arena, path_folder(arena, path)), name);
    const char *folder = path_name(whole);
    for (int level = 0; level < 2 && folder - whole > 1; level++) {
        for (folder--; folder > whole && folder[-1] != '/';) folder--;
        if (find_word(arena, whole, folder, WORD_LH, &named)) return named;
    }
    find_word(arena, path, name, WORD_LEFT, &named);
    return named;
}

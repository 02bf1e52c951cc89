#include "view/settings/places.h"

#include <string.h>
#include <strings.h>

static const char SEPARATORS[] = ",; \t()[]";

/* With plain minus signs and spaces. */
static char *in_ascii(Arena *arena, const char *text) {
    static const char *const wide[][2] = {{"−", "-"}, {"–", "-"}, {"\u00A0", " "}, {"\u2009", " "}};
    TextBuilder plain = {.arena = arena};
    text_append(&plain, "%s", "");
    while (*text) {
        size_t n = 0;
        while (n < COUNT_OF(wide) && !text_starts_with(text, wide[n][0])) n++;
        text_append(&plain, "%c", n < COUNT_OF(wide) ? *wide[n][1] : *text);
        text += n < COUNT_OF(wide) ? strlen(wide[n][0]) : 1;
    }
    return plain.text;
}

/* Steps past the name of a space, and its colon. */
static bool take_space(const char **text, const char *name) {
    size_t length = strlen(name);
    if (strncasecmp(*text, name, length) != 0) return false;
    *text += length + strspn(*text + length, ": ");
    return true;
}

static bool need_mni(Settings *settings, MniSpace *space, Error *error) {
    settings->has_unread_places |= !settings->mni;
    *space = settings->mni ? *settings->mni : mni_space_of(affine_identity());
    return space->is_known ||
           fail(error, "the bundle has no transform to MNI space; give the place "
                       "in scanner space, or bake it with --to-mni");
}

/* A level of MNI space is curved under a warp, so the plane is the affine's. */
static void append_level(TextBuilder *out, const MniSpace *space, int axis, float level) {
    const double *row = space->mni_from_world.m[axis];
    text_append_floats(out, (float[]){row[0], row[1], row[2], level - row[3]}, 4);
}

static bool rewrite_plane(Settings *settings, Arena *arena, const char **text, Error *error) {
    const char *rest = in_ascii(arena, *text);
    TextBuilder plane = {.arena = arena};
    MniSpace space;
    float level;
    if (!take_space(&rest, "mni")) return true;
    if (*rest < 'x' || *rest > 'z' || rest[1] != '=' || !text_to_floats(rest + 2, &level, 1) ||
        !need_mni(settings, &space, error))
        return false;
    append_level(&plane, &space, *rest - 'x', level);
    *text = plane.text;
    return true;
}

/* The point may follow a word and an equals sign, and be followed by more numbers, as in a zone. */
static bool rewrite_point(Settings *settings, Arena *arena, const char **text, Error *error) {
    const char *whole = in_ascii(arena, *text), *equals = strchr(whole, '=');
    const char *rest = equals ? equals + 1 : whole;
    TextBuilder out = {.arena = arena};
    text_append(&out, "%.*s", (int)(rest - whole), whole);
    bool is_mni = take_space(&rest, "mni");
    if (!is_mni) take_space(&rest, "scanner");
    TextList words = text_split(arena, rest, SEPARATORS);
    float *numbers = arena_array(arena, float, words.count);
    for (size_t n = 0; n < words.count; n++)
        if (!text_to_floats(words.items[n], &numbers[n], 1)) return true;
    if (words.count < 3 || (equals && !is_mni)) return true;
    MniSpace space;
    if (is_mni && !need_mni(settings, &space, error)) return false;
    if (is_mni)
        memcpy(numbers, mni_to_world(&space, vec3_of(numbers[0], numbers[1], numbers[2])).raw,
               sizeof(Vec3));
    text_append_floats(&out, numbers, words.count);
    *text = out.text;
    return true;
}

bool places_rewrite(void *settings, const Option *option, Arena *arena, const char **text,
                    Error *error) {
    const char *syntax = option_syntax(arena, option);
    if (option->type == &option_levels) *text = in_ascii(arena, *text);
    if (strstr(syntax, "mni:z=")) return rewrite_plane(settings, arena, text, error);
    return !strstr(syntax, "X,Y,Z") || rewrite_point(settings, arena, text, error);
}

TextList places_join_words(Arena *arena, TextList words) {
    TextList joined = {0};
    bool is_in_place = false;
    for (size_t n = 0; n < words.count; n++) {
        const char *word = words.items[n], *plain = in_ascii(arena, word);
        if (is_in_place && *plain && !plain[strspn(plain, "0123456789+-.,")]) {
            const char **last = &joined.items[joined.count - 1];
            *last = text_format(arena, "%s %s", *last, word);
            continue;
        }
        is_in_place = strcasestr(word, "mni:") != NULL;
        list_push(arena, &joined, word);
    }
    return joined;
}

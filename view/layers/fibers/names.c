/* The names of tracts and groups: their colours, and the setting `tracts`. */
#include <string.h>

#include "view/layers/fibers/fibers.h"

/* A clustering can have thousands of groups, which are not compared each with each. */
enum { MOST_NAMES_COMPARED = 500, MOST_NAMES_IN_ERROR = 30 };

/* Neighbours in the list are unlike, and each reads on both dark and light backgrounds. */
static const Color COLORS[] = {{255, 176, 46},  {64, 150, 255},  {72, 204, 112},  {246, 84, 84},
                               {178, 122, 250}, {38, 208, 214},  {250, 120, 190}, {186, 216, 58},
                               {255, 128, 60},  {112, 116, 250}, {150, 226, 190}, {222, 78, 214},
                               {244, 228, 96},  {150, 200, 250}, {200, 150, 112}, {28, 160, 150},
                               {255, 178, 168}, {204, 56, 112}};

static const char *without_side(Arena *arena, const char *name) {
    TextBuilder rest = {.arena = arena};
    text_append(&rest, "/");
    TextList words = text_split(arena, name, "_-. ");
    for (size_t w = 0; w < words.count; w++)
        if (side_of_word(words.items[w], strlen(words.items[w])) == SIDE_COUNT)
            text_append(&rest, "%s/", words.items[w]);
    return rest.text;
}

static void color_names(Fibers *fibers) {
    SCRATCH(scratch);
    TextList kinds = {0};
    for (size_t row = 0; row < fibers->names.count; row++) {
        const char *kind = without_side(&scratch, fibers->names.items[row].own_name);
        size_t k = 0;
        while (k < kinds.count && !text_equal(kinds.items[k], kind)) k++;
        if (k == MOST_NAMES_COMPARED)
            k = row;
        else if (k == kinds.count)
            list_push(&scratch, &kinds, kind);
        fibers->names.items[row].color = COLORS[k % COUNT_OF(COLORS)];
    }
}

void fiber_names_list(Arena *arena, Fibers *fibers) {
    for (size_t t = 0; t < fibers->tract_count; t++) {
        const Tract *tract = &fibers->tracts[t].tract;
        list_push(arena, &fibers->names, (FiberName){tract->name, tract->name, t, -1});
        for (size_t g = 0; g < tract->groups.count; g++) {
            const char *own = array_text(&tract->groups.name, g);
            list_push(arena, &fibers->names,
                      (FiberName){text_format(arena, "%s/%s", tract->name, own), own, t, (long)g});
        }
    }
    color_names(fibers);
}

static bool fail_unknown(const Fibers *fibers, const char *pattern, Error *error) {
    SCRATCH(scratch);
    if (fibers->names.count == 0)
        return fail_usage(error, "tracts: the bundle has none; bake it with --tracts");
    TextBuilder known = {.arena = &scratch};
    for (size_t row = 0; row < fibers->names.count && row < MOST_NAMES_IN_ERROR; row++)
        text_append(&known, "%s%s", row ? ", " : "", fibers->names.items[row].name);
    return fail_usage(error, "tracts: none is named \"%s\"; choose from %s%s", pattern, known.text,
                      fibers->names.count > MOST_NAMES_IN_ERROR ? ", ..." : "");
}

static bool is_meant(const Fibers *fibers, size_t row, const char *pattern) {
    const FiberName *name = &fibers->names.items[row];
    return text_matches(pattern, name->name) || text_matches(pattern, name->own_name);
}

static bool show_row(Fibers *fibers, size_t row) {
    FiberName *name = &fibers->names.items[row];
    size_t group_count = name->group < 0 ? fibers->tracts[name->tract].tract.groups.count : 0;
    for (size_t i = 0; i <= group_count; i++) name[i].is_shown = true;
    return true;
}

/* "@3" is the fourth row of the names, for those that text cannot tell from another. */
static bool show_matches(Fibers *fibers, const char *pattern) {
    long number;
    if (pattern[0] == '@' && text_to_integer(pattern + 1, &number))
        return number >= 0 && (size_t)number < fibers->names.count &&
               show_row(fibers, (size_t)number);
    bool is_found = false;
    for (size_t row = 0; row < fibers->names.count; row++)
        if (is_meant(fibers, row, pattern)) is_found = show_row(fibers, row);
    return is_found;
}

bool fiber_names_choose(Fibers *fibers, const char *setting, Error *error) {
    SCRATCH(scratch);
    FiberName *names = fibers->names.items;
    bool is_all = text_equal(setting, "all");
    for (size_t row = 0; row < fibers->names.count; row++) names[row].is_shown = is_all;
    if (is_all || text_equal(setting, "none")) return true;

    TextList patterns = text_split(&scratch, setting, ",");
    for (size_t p = 0; p < patterns.count; p++)
        if (!show_matches(fibers, patterns.items[p]))
            return fail_unknown(fibers, patterns.items[p], error);
    return true;
}

static bool is_told_by_name(const Fibers *fibers, size_t row) {
    const char *name = fibers->names.items[row].name;
    size_t length = strlen(name);
    if (fibers->names.count > MOST_NAMES_COMPARED || length == 0 || name[0] == ' ' ||
        name[length - 1] == ' ' || strpbrk(name, ",#@\t\r\n") || text_equal(name, "all") ||
        text_equal(name, "none"))
        return false;
    for (size_t other = 0; other < fibers->names.count; other++)
        if (other != row && is_meant(fibers, other, name)) return false;
    return true;
}

const char *fiber_names_setting(Arena *arena, const Fibers *fibers) {
    TextBuilder setting = {.arena = arena};
    bool is_all = true, has_tract = false;
    for (size_t row = 0; row < fibers->names.count; row++) {
        const FiberName *name = &fibers->names.items[row];
        is_all &= name->is_shown;
        if (name->group < 0) has_tract = name->is_shown;
        if (!name->is_shown || (name->group >= 0 && has_tract)) continue;
        if (setting.text) text_append(&setting, ",");
        if (is_told_by_name(fibers, row))
            text_append(&setting, "%s", name->name);
        else
            text_append(&setting, "@%zu", row);
    }
    return is_all ? "all" : setting.text ? setting.text : "none";
}

#include "view/settings/layout.h"

#include <math.h>
#include <string.h>
#include <strings.h>

#include "common/file.h"

/* ---- The layout ---- */

static bool parse_layout(const Option *option, const char *text, void *value, Arena *arena,
                         Error *error) {
    (void)option, (void)error;
    PageLayout *layout = value;
    int name = option_choice_index(LAYOUT_NAMES, text);
    if (name < 0 && !strpbrk(text, "./") && !path_is_file(text)) return false;
    layout->name = name < 0 ? LAYOUT_OWN : (LayoutName)name;
    layout->unread = name < 0 ? text_format(arena, "%s", text) : NULL;
    return true;
}

static void print_layout(const Option *option, const void *value, TextBuilder *out) {
    (void)option;
    SCRATCH(scratch);
    LayoutName name = ((const PageLayout *)value)->name;
    text_append(out, "%s", text_split(&scratch, LAYOUT_NAMES, "|").items[name]);
}

const OptionType option_layout = {parse_layout, print_layout,
                                  "single|surface|glass|slices|summary|FILE"};

/* ---- Views of the surface ---- */

static bool parse_views(const Option *option, const char *text, void *value, Arena *arena,
                        Error *error) {
    (void)option;
    TextList names = text_split(arena, text, ", \t");
    unsigned views = 0;
    for (size_t n = 0; n < names.count; n++) {
        int view = option_choice_index(SURFACE_VIEW_NAMES, names.items[n]);
        if (view < 0)
            return fail_usage(error,
                              "'%.200s' is no view; list any of lateral, medial, dorsal, ventral, "
                              "anterior and posterior",
                              names.items[n]);
        views |= 1U << view;
    }
    if (views) *(unsigned *)value = views;
    return views != 0;
}

static void print_views(const Option *option, const void *value, TextBuilder *out) {
    (void)option;
    SCRATCH(scratch);
    TextList names = text_split(&scratch, SURFACE_VIEW_NAMES, "|"), chosen = {0};
    for (size_t view = 0; view < names.count; view++)
        if (*(const unsigned *)value >> view & 1) list_push(&scratch, &chosen, names.items[view]);
    text_append(out, "%s", texts_join(&scratch, chosen, ","));
}

const OptionType option_views = {parse_views, print_views, "VIEW,VIEW..."};

/* ---- Levels of slices ---- */

static bool parse_levels(const Option *option, const char *text, void *value, Arena *arena,
                         Error *error) {
    (void)option;
    const float farthest_mm = 2000;
    size_t count = strcasecmp(text, "auto") == 0 ? 0 : text_split(arena, text, ",").count;
    if (count > MOST_LEVELS)
        return fail_usage(error, "has %zu levels; give at most %d", count, MOST_LEVELS);
    SliceLevels levels = {.count = (int)count};
    if (!*text || (count && !text_to_floats(text, levels.mm, count))) return false;
    for (size_t n = 0; n < count; n++)
        if (fabsf(levels.mm[n]) > farthest_mm)
            return fail_usage(error, "%g is far from any brain; give millimetres", levels.mm[n]);
    *(SliceLevels *)value = levels;
    return true;
}

static void print_levels(const Option *option, const void *value, TextBuilder *out) {
    (void)option;
    const SliceLevels *levels = value;
    if (levels->count)
        text_append_floats(out, levels->mm, (size_t)levels->count);
    else
        text_append(out, "auto");
}

const OptionType option_levels = {parse_levels, print_levels, "auto|MM,MM..."};

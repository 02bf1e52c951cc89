#include "bake/regions/spellings.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "bake/regions/lexicon.h"
#include "common/options.h"

enum { LONGEST_NAME = 200 };

/* What aparcstats2table and ENIGMA put after a region's name. */
static const char MEASURES[] = "thickness|thickavg|thicknessstd|thickstd|area|surfavg|surfarea|"
                               "volume|vol|grayvol|meancurv|gauscurv|foldind|curvind";

/* Two spellings of one region have the same title. This is its letters and digits. */
static const char *key_of(Arena *arena, const char *title) {
    TextBuilder key = {.arena = arena};
    for (const unsigned char *c = (const unsigned char *)title; *c; c++)
        if (isalnum(*c) || *c > 127) text_append(&key, "%c", tolower(*c));
    return key.text ? key.text : "";
}

RegionSpellings region_spellings_of(Arena *arena, const Regions *regions) {
    RegionSpellings names = {arena, *regions, arena_array(arena, const char *, regions->count)};
    for (size_t row = 0; row < regions->count; row++)
        names.keys[row] = key_of(arena, array_text(&regions->title, row));
    return names;
}

/* ENIGMA's "Lhippo" as "L_Hippocampus". */
static const char *spelled_out(Arena *arena, const char *name) {
    static const char *const whole[] = {"Lateral-Ventricle", "Thalamus",      "Caudate",
                                        "Putamen",           "Pallidum",      "Hippocampus",
                                        "Amygdala",          "Accumbens-area"};
    if (side_of_word(name, 1) == SIDE_COUNT) return name;
    char *rest = text_format(arena, "%s", name + 1 + strspn(name + 1, "_-. "));
    for (char *c = rest; *c; c++) *c = (char)tolower((unsigned char)*c);
    int found = option_choice_index("latvent|thal|caud|put|pal|hippo|amyg|accumb", rest);
    if (text_equal(rest, "accumbens")) found = COUNT_OF(whole) - 1;
    return found < 0 ? name : text_format(arena, "%c_%s", name[0], whole[found]);
}

/* `side` serves a name that has none of its own. */
static uint16_t find_exactly(const RegionSpellings *names, const char *name, Side side) {
    SCRATCH(scratch);
    RegionMeaning meaning = lexicon_look_up(&scratch, spelled_out(&scratch, name));
    if (meaning.is_bare_cortex) return 0;
    const char *key = key_of(&scratch, meaning.title);
    uint16_t found = 0;
    for (size_t row = 1; row < names->regions.count; row++) {
        int own = names->regions.side[row];
        if (strcasecmp(name, array_text(&names->regions.name, row)) == 0) return (uint16_t)row;
        if (!found && (own == meaning.side || (meaning.side == SIDE_COUNT && own == (int)side)) &&
            text_equal(key, names->keys[row]))
            found = (uint16_t)row;
    }
    return found;
}

const char *region_spelling_measure(const char *name) {
    const char *last = name + strlen(name);
    while (last > name && !strchr("_. ", last[-1])) last--;
    SCRATCH(scratch);
    return last > name && option_choice_index(MEASURES, key_of(&scratch, last)) >= 0 ? last : "";
}

uint16_t region_spellings_find(const RegionSpellings *names, const char *name, Side side) {
    SCRATCH(scratch);
    if (strlen(name) > LONGEST_NAME || text_to_number(name, &(double){0})) return 0;
    uint16_t row = find_exactly(names, name, side);
    size_t ending = strlen(region_spelling_measure(name));
    return row || !ending
               ? row
               : find_exactly(names, text_copy(&scratch, name, strlen(name) - ending - 1), side);
}

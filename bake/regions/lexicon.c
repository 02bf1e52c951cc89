#include "bake/regions/lexicon.h"

#include <ctype.h>
#include <string.h>

typedef struct {
    const char *name, *title;
    Lobe lobe;
    RegionKind kind;
} Term;

static const Term terms[] = {
#define TERM(name, title, lobe, kind) {name, title, LOBE_##lobe, REGION_##kind},
#include "bake/regions/lexicon.def"
#undef TERM
};

static const struct {
    const char *name, *title;
} lobes[LOBE_COUNT] = {
    [LOBE_FRONTAL] = {"frontal", "Frontal lobe"},
    [LOBE_PARIETAL] = {"parietal", "Parietal lobe"},
    [LOBE_TEMPORAL] = {"temporal", "Temporal lobe"},
    [LOBE_OCCIPITAL] = {"occipital", "Occipital lobe"},
    [LOBE_INSULA_CINGULATE] = {"insula-cingulate", "Insula and cingulate"},
    [LOBE_CORTEX] = {"cortex", "Cortical parcels"},
    [LOBE_CENTRAL] = {"central", "Central structures"},
    [LOBE_WHITE_MATTER] = {"white-matter", "White matter"},
    [LOBE_CALLOSUM] = {"callosum", "Corpus callosum"},
    [LOBE_VENTRICLES] = {"ventricles", "Ventricles"},
    [LOBE_POSTERIOR_FOSSA] = {"posterior-fossa", "Posterior fossa"},
    [LOBE_OTHER] = {"other", "Other regions"},
};

const char *lobe_name(Lobe lobe) {
    return lobes[lobe].name;
}

const char *lobe_title(Lobe lobe) {
    return lobes[lobe].title;
}

/* Lower case without punctuation. A doubled l counts once, since AAL's editions differ on
 * "Cerebelum", and "&" is the "and" of Destrieux's older spelling. */
static char *key_of(Arena *arena, const char *name) {
    char *key = arena_array(arena, char, 3 * strlen(name) + 1), *end = key;
    for (const unsigned char *c = (const unsigned char *)name; *c; c++) {
        if (*c == '&') end = stpcpy(end, "and");
        bool is_doubled = *c == 'l' && end > key && end[-1] == 'l';
        if ((isalnum(*c) || *c > 127) && !is_doubled) *end++ = (char)tolower(*c);
    }
    return key;
}

static const Term *find_term(const char *key) {
    SCRATCH(scratch);
    for (size_t t = 0; t < COUNT_OF(terms); t++)
        if (tolower((unsigned char)terms[t].name[0]) == key[0] &&
            text_equal(key_of(&scratch, terms[t].name), key))
            return &terms[t];
    return NULL;
}

/* The name without the first word that gives a side. A lone L or R does so only as the first or
 * the last word. */
static const char *take_side(Arena *arena, const char *name, int *side) {
    static const char separators[] = "-_. ()";
    for (const char *word = name; *word;) {
        size_t length = strcspn(word, separators);
        const char *next = word + length + strspn(word + length, separators);
        *side = length > 1 || word == name || !*next ? side_of_word(word, length) : SIDE_COUNT;
        if (*side != SIDE_COUNT && (word > name || *next)) {
            size_t before = (size_t)(word - name);
            while (!*next && before > 0 && strchr(separators, name[before - 1])) before--;
            return text_format(arena, "%.*s%s", (int)before, name, next);
        }
        word = next;
    }
    *side = SIDE_COUNT;
    return name;
}

static bool has_prefix(const char *name, const char *prefix) {
    size_t length = strlen(prefix);
    return text_starts_with(name, prefix) && (name[length] == '-' || name[length] == '_');
}

static char *guess_title(Arena *arena, const char *name) {
    char *title = text_format(arena, "%s", name);
    bool has_hyphens_for_spaces = !strpbrk(name, "_ ") && strchr(name, '-') != strrchr(name, '-');
    for (char *c = title; *c; c++)
        if (*c == '_' || (*c == '-' && has_hyphens_for_spaces)) *c = ' ';
    title = text_trim(title);
    title[0] = (char)toupper((unsigned char)title[0]);
    return title;
}

static RegionKind guess_kind(Arena *arena, const char *key) {
    static const struct {
        RegionKind kind;
        const char *stems;
    } hints[] = {
        {REGION_CORTEX, "parahip"},
        {REGION_HINDBRAIN, "cerebel vermis brainstem midbrain"},
        {REGION_FLUID, "ventricle csf plexus"},
        {REGION_WHITE_MATTER, "whitemat calosum fascicul capsule radiat peduncle tract lemniscus"},
        {REGION_DEEP, "thalam caudate putamen palid amygdal hippocamp accumbens nucleus nigra"},
    };
    for (size_t h = 0; h < COUNT_OF(hints); h++) {
        TextList stems = text_split(arena, hints[h].stems, " ");
        for (size_t s = 0; s < stems.count; s++)
            if (strstr(key, stems.items[s])) return hints[h].kind;
    }
    return REGION_CORTEX;
}

static bool names_no_parcel(const char *key) {
    return !key[0] || text_equal(key, "unknown") || text_equal(key, "cerebralcortex") ||
           text_equal(key, "cortex") || strstr(key, "medialwal");
}

RegionMeaning lexicon_look_up(Arena *arena, const char *name) {
    SCRATCH(scratch);
    RegionMeaning meaning = {.name = name, .lobe = LOBE_OTHER};
    const char *bare = take_side(&scratch, name, &meaning.side);
    bool is_sided = meaning.side != SIDE_COUNT,
         is_under_parcel = is_sided && has_prefix(bare, "wm");
    if (is_under_parcel) bare += strlen("wm-");
    if (is_sided && has_prefix(bare, "ctx")) {
        bare += strlen("ctx-");
        meaning.name = text_format(arena, "%s.%s", side_name(meaning.side), bare);
    }

    const char *key = key_of(&scratch, bare);
    const Term *term = find_term(key);
    meaning.is_bare_cortex = !is_under_parcel && names_no_parcel(key);
    meaning.is_known = term || meaning.is_bare_cortex;
    meaning.title = term ? term->title : guess_title(arena, bare);
    meaning.kind = term ? term->kind : guess_kind(&scratch, key);
    if (term) meaning.lobe = term->lobe;
    if (!meaning.is_known && meaning.kind == REGION_CORTEX) meaning.lobe = LOBE_CORTEX;
    if (is_under_parcel) {
        meaning.title = text_format(arena, "%s white matter", meaning.title);
        meaning.kind = REGION_WHITE_MATTER;
    }
    return meaning;
}

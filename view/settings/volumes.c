#include "view/settings/volumes.h"

#include <limits.h>
#include <strings.h>

#include "common/option_keys.h"

/* ---- Thresholds ---- */

static bool parse_extent(const Option *option, const char *text, void *value, Arena *arena,
                         Error *error) {
    return (strcasecmp(text, "auto") == 0 ? option_threshold : option_extent)
        .parse(option, text, value, arena, error);
}

static void print_threshold(const Option *option, const void *value, TextBuilder *out) {
    const Threshold *threshold = value;
    if (threshold->kind == THRESHOLD_DEFAULT)
        text_append(out, "auto");
    else if (threshold->kind == THRESHOLD_VALUE && option->type == &option_live_threshold)
        text_append_floats(out, &(float){(float)threshold->value}, 1);
    else
        option_threshold.print(option, value, out);
}

static bool parse_threshold(const Option *option, const char *text, void *value, Arena *arena,
                            Error *error) {
    return option_threshold.parse(option, text, value, arena, error);
}

const OptionType option_live_threshold = {parse_threshold, print_threshold,
                                          "VALUE|p=0.001|fwe=0.05|fdr=0.05|auto"};
const OptionType option_live_extent = {parse_extent, print_threshold,
                                       "VOXELS|fwe=0.05|fdr=0.05|auto"};

/* ---- The keys of a look ---- */

#define KEY(...) OPTION_ROW(VolumeLook, "Keys of --volume", __VA_ARGS__)

static const Option look_rows[] = {
    KEY(mode, choice, "auto", "How the volume is drawn",
        .syntax = "auto|plain|preintegrated|lit|iso"),
    KEY(opacity, auto, "auto", "How much light its densest millimetre, or its iso-surface, stops",
        .high = 1),
    KEY(level, auto, "auto", "The value of its iso-surface", .syntax = "VALUE|auto", .high = 1e30f),
    KEY(oversampling, integer, "1", "Samples for each usual one", .low = 1, .high = 4),
    KEY(signs, choice, "both", "Which values are shown", .syntax = "both|positive|negative"),
    KEY(threshold, live_threshold, "auto", "The lower bound; smaller values are clear"),
    KEY(extent, live_extent, "auto", "Smaller clusters are clear"),
    KEY(max, auto, "auto", "The upper bound, where the colours end", .syntax = "VALUE|auto",
        .high = 1e30f),
    KEY(negative_threshold, auto, "auto", "The same for negative values"),
    KEY(min, auto, "auto", "Where the colours start, for a map without a threshold"),
    KEY(negative_max, auto, "auto", "The same for negative values"),
    KEY(colors, ramp, "auto", "The colours from the lower bound to the upper"),
    KEY(negative_colors, ramp, "auto", "The same for negative values"),
    KEY(cut, choice, "auto", "Whether the cut removes it too", .syntax = "auto|on|off"),
    KEY(atlas, auto, "auto", "The atlas of its regions; auto is the subject's labels",
        .syntax = "N|auto", .high = 1e6f),
    KEY(regions, text, "", "The names or numbers of the regions that clip it"),
    KEY(clip, choice, "keep", "What happens inside those regions", .syntax = "keep|remove"),
};

const OptionTable volume_look_table = {look_rows, COUNT_OF(look_rows)};

static bool to_index(const char *text, int *index) {
    long integer;
    if (!text_to_integer(text, &integer) || integer < 0 || integer > INT_MAX) return false;
    *index = (int)integer;
    return true;
}

/* ---- Maps ---- */

bool map_choice_has(const MapChoice *choice, int map) {
    for (int n = 0; n < choice->count; n++)
        if (choice->maps[n] == map) return true;
    return false;
}

bool map_choice_set(MapChoice *choice, int map, bool is_shown) {
    if (is_shown && choice->count == MOST_SHOWN_MAPS) return map_choice_has(choice, map);
    MapChoice changed = {0};
    for (int n = 0; n < choice->count; n++)
        if (choice->maps[n] < map) changed.maps[changed.count++] = choice->maps[n];
    if (is_shown) changed.maps[changed.count++] = map;
    for (int n = 0; n < choice->count; n++)
        if (choice->maps[n] > map) changed.maps[changed.count++] = choice->maps[n];
    *choice = changed;
    return true;
}

static bool parse_maps(const Option *option, const char *text, void *value, Arena *arena,
                       Error *error) {
    MapChoice choice = {.is_auto = strcasecmp(text, "auto") == 0};
    if (!choice.is_auto && strcasecmp(text, "none") != 0) {
        TextList numbers = text_split(arena, text, ",");
        if (numbers.count == 0) return false;
        for (size_t n = 0; n < numbers.count; n++) {
            int map;
            if (!to_index(numbers.items[n], &map)) return false;
            if (!map_choice_set(&choice, map, true))
                return fail_usage(error, "--%s: at most %d maps are shown at once; leave some out",
                                  option->name, MOST_SHOWN_MAPS);
        }
    }
    *(MapChoice *)value = choice;
    return true;
}

static void print_maps(const Option *option, const void *value, TextBuilder *out) {
    (void)option;
    const MapChoice *choice = value;
    if (choice->is_auto || choice->count == 0) text_append(out, choice->is_auto ? "auto" : "none");
    for (int n = 0; !choice->is_auto && n < choice->count; n++)
        text_append(out, n ? ",%d" : "%d", choice->maps[n]);
}

const OptionType option_maps = {parse_maps, print_maps, "auto|none|N,N..."};

/* ---- The series ---- */

static bool parse_series(const Option *option, const char *text, void *value, Arena *arena,
                         Error *error) {
    (void)option, (void)arena, (void)error;
    if (strcasecmp(text, "auto") == 0)
        *(int *)value = SERIES_AUTO;
    else if (strcasecmp(text, "none") == 0)
        *(int *)value = SERIES_NONE;
    else
        return to_index(text, value);
    return true;
}

static void print_series(const Option *option, const void *value, TextBuilder *out) {
    (void)option;
    int series = *(const int *)value;
    if (series >= 0)
        text_append(out, "%d", series);
    else
        text_append(out, series == SERIES_AUTO ? "auto" : "none");
}

const OptionType option_series = {parse_series, print_series, "auto|none|N"};

/* ---- The selected area ---- */

static bool parse_area(const Option *option, const char *text, void *value, Arena *arena,
                       Error *error) {
    (void)option, (void)error;
    AreaChoice choice = {.map = -1};
    TextList parts = text_split(arena, text, ":");
    if (strcasecmp(text, "none") != 0 &&
        !(parts.count == 1 && to_index(parts.items[0], &choice.area)) &&
        !(parts.count == 2 && to_index(parts.items[0], &choice.map) &&
          to_index(parts.items[1], &choice.area)))
        return false;
    *(AreaChoice *)value = choice;
    return true;
}

static void print_area(const Option *option, const void *value, TextBuilder *out) {
    (void)option;
    const AreaChoice *choice = value;
    if (choice->area == 0)
        text_append(out, "none");
    else if (choice->map < 0)
        text_append(out, "%d", choice->area);
    else
        text_append(out, "%d:%d", choice->map, choice->area);
}

const OptionType option_area = {parse_area, print_area, "none|AREA|MAP:AREA"};

/* ---- Looks ---- */

static VolumeLook default_look(int volume) {
    SCRATCH(scratch);
    VolumeLook look = {0};
    options_reset((OptionTarget){volume_look_table, &look}, &scratch);
    look.volume = volume;
    look.regions = "";
    return look;
}

VolumeLook volume_look_get(const VolumeLookList *looks, int volume) {
    for (size_t n = 0; n < looks->count; n++)
        if (looks->items[n].volume == volume) return looks->items[n];
    return default_look(volume);
}

void volume_look_set(VolumeLookList *looks, const VolumeLook *look, Arena *arena) {
    VolumeLookList changed = {arena_array(arena, VolumeLook, looks->count + 1), 0,
                              looks->count + 1};
    for (size_t n = 0; n < looks->count; n++)
        if (looks->items[n].volume < look->volume) changed.items[changed.count++] = looks->items[n];
    changed.items[changed.count++] = *look;
    for (size_t n = 0; n < looks->count; n++)
        if (looks->items[n].volume > look->volume) changed.items[changed.count++] = looks->items[n];
    *looks = changed;
}

static bool parse_volume_name(const char *name, int *volume) {
    if (strcasecmp(name, "anatomy") == 0)
        *volume = VOLUME_ANATOMY;
    else if (strcasecmp(name, "series") == 0)
        *volume = VOLUME_SERIES;
    else
        return to_index(name, volume);
    return true;
}

static bool parse_volumes(const Option *option, const char *text, void *value, Arena *arena,
                          Error *error) {
    (void)option;
    TextList words = text_split(arena, text, ":");
    int volume;
    if (words.count < 2 || !parse_volume_name(words.items[0], &volume)) return false;
    VolumeLook look = volume_look_get(value, volume);
    if (!option_keys_set((OptionTarget){volume_look_table, &look}, words, arena, error))
        return false;
    volume_look_set(value, &look, arena);
    return true;
}

static void print_volumes(const Option *option, const void *value, TextBuilder *out) {
    (void)option;
    SCRATCH(scratch);
    const VolumeLookList *looks = value;
    for (size_t n = 0; n < looks->count; n++) {
        const char *keys =
            option_keys_changed(&scratch, (OptionTarget){volume_look_table, &looks->items[n]});
        int volume = looks->items[n].volume;
        if (!keys) continue;
        if (volume >= 0)
            text_append(out, "%d%s\n", volume, keys);
        else
            text_append(out, "%s%s\n", volume == VOLUME_ANATOMY ? "anatomy" : "series", keys);
    }
}

const OptionType option_volumes = {parse_volumes, print_volumes, "VOLUME:KEY=VALUE:..."};

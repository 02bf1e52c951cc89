#include "view/settings/ramp.h"

#include <string.h>
#include <strings.h>

typedef struct {
    const char *name;
    uint32_t stops[RAMP_MAX_STOPS];
    int count;
} NamedRamp;

/* The hues of the maps after the first follow warm and cool, most unlike first. Viridis, magma,
 * inferno and plasma (van der Walt and Smith 2015) and cividis (Nuñez et al. 2018) rise evenly in
 * lightness, also for colour-blind readers. */
static const NamedRamp named_ramps[] = {
    {"warm", {0xff6419, 0xffb81e, 0xffee3c, 0xffff82, 0xffffe1}, 5},
    {"cool", {0x2f62f5, 0x2fa8ff, 0x50dcff, 0x9bfaff, 0xe6ffff}, 5},
    {"green", {0x0ca53c, 0x4ce04a, 0xdcffb4}, 3},
    {"magenta", {0xd41eb4, 0xff64dc, 0xffdcf5}, 3},
    {"cyan", {0x00a5b4, 0x28ebe6, 0xdcfffa}, 3},
    {"violet", {0x6e32e6, 0xa578ff, 0xebdcff}, 3},
    {"yellow", {0xb4b400, 0xf0f01e, 0xffffd2}, 3},
    {"red", {0xc80a28, 0xff3c50, 0xffd2d2}, 3},
    {"blue", {0x143cc8, 0x5078ff, 0xd2dcff}, 3},
    {"brown", {0x8c501e, 0xc88c50, 0xfae6c8}, 3},
    {"mint", {0x3c9678, 0x82dcb4, 0xe6fff0}, 3},
    {"pink", {0xe66e8c, 0xffaabe, 0xfff0f0}, 3},
    {"olive", {0x5a7814, 0x96b43c, 0xe6f0b4}, 3},
    {"hot", {0x800000, 0xff0000, 0xff8000, 0xffff00, 0xffffff}, 5},
    {"gray", {0x000000, 0xffffff}, 2},
    {"tissue", {0x6e6866, 0x9c9793, 0xa9a5a1, 0xdcdad7}, 4},
    {"viridis",
     {0x440154, 0x472d7b, 0x3b528b, 0x2c728e, 0x21918c, 0x28ae80, 0x5ec962, 0xaddc30, 0xfde725},
     9},
    {"magma",
     {0x000004, 0x1d1147, 0x51127c, 0x832681, 0xb73779, 0xe75263, 0xfc8961, 0xfec488, 0xfcfdbf},
     9},
    {"inferno",
     {0x000004, 0x210c4a, 0x57106e, 0x8a226a, 0xbc3754, 0xe45a31, 0xf98e09, 0xf9cb35, 0xfcffa4},
     9},
    {"plasma",
     {0x0d0887, 0x4c02a1, 0x7e03a8, 0xaa2395, 0xcc4778, 0xe66c5c, 0xf89540, 0xfdc527, 0xf0f921},
     9},
    {"cividis",
     {0x00224e, 0x1a386f, 0x434e6c, 0x61656f, 0x7d7c78, 0x9b9476, 0xbcae6c, 0xdec958, 0xfee838},
     9},
    {"blue-red",
     {0x16418c, 0x2f74c0, 0x72addc, 0xbcdcf0, 0xf6f3ef, 0xf9cdb0, 0xee9068, 0xd24a38, 0x9a1428},
     9},
};

enum { WARM, COOL, FIRST_HUE, HUE_COUNT = 11 };

static Ramp ramp_of(const NamedRamp *named) {
    Ramp ramp = {.count = named->count};
    for (int stop = 0; stop < named->count; stop++) {
        uint32_t packed = named->stops[stop];
        ramp.stops[stop] = (Color){packed >> 16, packed >> 8 & 255, packed & 255};
    }
    return ramp;
}

const char *ramp_name(size_t index) {
    return index < COUNT_OF(named_ramps) ? named_ramps[index].name : NULL;
}

Ramp ramp_named(const char *name) {
    if (strcasecmp(name, "grey") == 0) name = "gray";
    for (size_t index = 0; index < COUNT_OF(named_ramps); index++)
        if (strcasecmp(name, named_ramps[index].name) == 0) return ramp_of(&named_ramps[index]);
    return (Ramp){0};
}

const char *ramp_name_of(const Ramp *ramp) {
    for (size_t index = 0; index < COUNT_OF(named_ramps); index++) {
        Ramp named = ramp_of(&named_ramps[index]);
        if (named.count == ramp->count &&
            memcmp(named.stops, ramp->stops, (size_t)ramp->count * sizeof(Color)) == 0)
            return named_ramps[index].name;
    }
    return ramp->count ? NULL : "auto";
}

static Color darkened(Color color, float share) {
    return (Color){color.red * share, color.green * share, color.blue * share};
}

Ramp ramp_for_map(size_t rank, bool is_negative, bool is_on_white) {
    static const NamedRamp on_white[] = {
        [WARM] = {NULL, {0xd62018, 0xff6419, 0xffac1e, 0xffec32}, 4},
        [COOL] = {NULL, {0x243cd0, 0x2f70f8, 0x2fb0ff, 0x5ae8ff}, 4}};
    if (rank == 0)
        return ramp_of(&(is_on_white ? on_white : named_ramps)[is_negative ? COOL : WARM]);
    Ramp hue = ramp_of(&named_ramps[FIRST_HUE + (rank - 1) % HUE_COUNT]);
    if (!is_negative) return hue;
    return (Ramp){{darkened(hue.stops[0], 0.6f), darkened(hue.stops[0], 0.15f)}, 2};
}

Vec3 ramp_at(const Ramp *ramp, float along) {
    float position = clamp_float(along, 0, 1) * (float)(ramp->count - 1);
    int stop = (int)position, next = clamp_int(stop + 1, 0, ramp->count - 1);
    return vec3_mix(color_shares(ramp->stops[stop]), color_shares(ramp->stops[next]),
                    position - (float)stop);
}

static bool parse_ramp(const Option *option, const char *text, void *value, Arena *arena,
                       Error *error) {
    Ramp ramp = ramp_named(text);
    if (ramp.count == 0 && strcasecmp(text, "auto") != 0) {
        TextList colors = text_split(arena, text, ",");
        if (colors.count == 0 || colors.count > RAMP_MAX_STOPS) return false;
        for (size_t n = 0; n < colors.count; n++)
            if (!option_color.parse(option, colors.items[n], &ramp.stops[ramp.count++], arena,
                                    error))
                return false;
    }
    *(Ramp *)value = ramp;
    return true;
}

static void print_ramp(const Option *option, const void *value, TextBuilder *out) {
    const Ramp *ramp = value;
    const char *name = ramp_name_of(ramp);
    if (name) text_append(out, "%s", name);
    for (int stop = 0; !name && stop < ramp->count; stop++) {
        if (stop > 0) text_append(out, ",");
        option_color.print(option, &ramp->stops[stop], out);
    }
}

const OptionType option_ramp = {
    parse_ramp, print_ramp,
    "auto|warm|cool|hot|gray|tissue|viridis|magma|inferno|plasma|cividis|HUE|#RRGGBB,#RRGGBB..."};

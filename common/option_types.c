/* The basic kinds of option value. None changes its value unless the whole text is good. */
#include <limits.h>
#include <string.h>
#include <strings.h>

#include "common/color.h"
#include "common/options.h"
#include "common/vec3.h"

/* Every parser has the same five parameters, and few need them all. */
#define PARSER(name)                                                                               \
    static bool name(const Option *option __attribute__((unused)), const char *text, void *value,  \
                     Arena *arena __attribute__((unused)), Error *error __attribute__((unused)))
#define PRINTER(name)                                                                              \
    static void name(const Option *option __attribute__((unused)), const void *value,              \
                     TextBuilder *out)

/* ---- Choices ---- */

int option_choice_index(const char *choices, const char *word) {
    for (int index = 0;; index++) {
        size_t length = strcspn(choices, "|");
        if (strlen(word) == length && strncasecmp(choices, word, length) == 0) return index;
        if (!choices[length]) return -1;
        choices += length + 1;
    }
}

PARSER(parse_choice) {
    int index = option_choice_index(option->syntax, text);
    if (index >= 0) *(int *)value = index;
    return index >= 0;
}

PRINTER(print_choice) {
    SCRATCH(scratch);
    text_append(out, "%s", text_split(&scratch, option->syntax, "|").items[*(const int *)value]);
}

PARSER(parse_switch) {
    int index = option_choice_index("off|on|no|yes|false|true|0|1", text);
    if (index >= 0) *(bool *)value = index % 2;
    return index >= 0;
}

PRINTER(print_switch) {
    text_append(out, *(const bool *)value ? "on" : "off");
}

const OptionType option_choice = {parse_choice, print_choice, NULL};
const OptionType option_switch = {parse_switch, print_switch, "on|off"};
const OptionType option_flag = {parse_switch, print_switch, NULL};

/* ---- Numbers ---- */

/* A row that gives no range takes any number. */
static bool is_in_range(const Option *option, double number) {
    return !(option->low < option->high) || (number >= option->low && number <= option->high);
}

PARSER(parse_integer) {
    long integer;
    if (!text_to_integer(text, &integer) || integer < INT_MIN || integer > INT_MAX ||
        !is_in_range(option, (double)integer))
        return false;
    *(int *)value = (int)integer;
    return true;
}

PRINTER(print_integer) {
    text_append(out, "%d", *(const int *)value);
}

PARSER(parse_number) {
    float number;
    if (!text_to_floats(text, &number, 1) || !is_in_range(option, number)) return false;
    *(float *)value = number;
    return true;
}

PRINTER(print_number) {
    text_append_floats(out, value, 1);
}

PARSER(parse_auto) {
    if (strcasecmp(text, "auto") != 0) return parse_number(option, text, value, arena, error);
    *(float *)value = NAN;
    return true;
}

PRINTER(print_auto) {
    if (isnan(*(const float *)value))
        text_append(out, "auto");
    else
        text_append_floats(out, value, 1);
}

PARSER(parse_point) {
    Vec3 point = vec3_of(NAN, NAN, NAN);
    if (strcasecmp(text, "none") != 0 && !text_to_floats(text, point.raw, 3)) return false;
    *(Vec3 *)value = point;
    return true;
}

PRINTER(print_point) {
    const Vec3 *point = value;
    if (vec3_is_finite(*point))
        text_append_floats(out, point->raw, 3);
    else
        text_append(out, "none");
}

const OptionType option_integer = {parse_integer, print_integer, "N"};
const OptionType option_number = {parse_number, print_number, "NUMBER"};
const OptionType option_auto = {parse_auto, print_auto, "NUMBER|auto"};
const OptionType option_point = {parse_point, print_point, "X,Y,Z|mni:X,Y,Z|none"};

/* ---- Text ---- */

PARSER(parse_text) {
    *(const char **)value = text_copy(arena, text, strlen(text));
    return true;
}

PARSER(parse_path) {
    return *text && parse_text(option, text, value, arena, error);
}

/* A line break would start another setting in a scene file. */
PRINTER(print_text) {
    for (const char *c = *(const char *const *)value; c && *c; c++)
        text_append(out, "%c", *c == '\n' || *c == '\r' ? ' ' : *c);
}

const OptionType option_text = {parse_text, print_text, "TEXT"};
const OptionType option_path = {parse_path, print_text, "FILE"};

/* ---- Colours ---- */

static const struct {
    const char *name;
    Color color;
} named_colors[] = {
    {"black", {0, 0, 0}},       {"white", {255, 255, 255}}, {"gray", {128, 128, 128}},
    {"grey", {128, 128, 128}},  {"red", {255, 0, 0}},       {"green", {0, 160, 0}},
    {"blue", {0, 0, 255}},      {"yellow", {255, 255, 0}},  {"cyan", {0, 255, 255}},
    {"magenta", {255, 0, 255}}, {"orange", {255, 165, 0}},  {"purple", {128, 0, 128}},
    {"pink", {255, 192, 203}},  {"brown", {139, 69, 19}},   {"teal", {0, 128, 128}},
};

PARSER(parse_color) {
    for (size_t i = 0; i < COUNT_OF(named_colors); i++) {
        if (strcasecmp(text, named_colors[i].name) != 0) continue;
        *(Color *)value = named_colors[i].color;
        return true;
    }
    return color_from_hex(text, value);
}

PRINTER(print_color) {
    const Color *color = value;
    text_append(out, "#%02x%02x%02x", color->red, color->green, color->blue);
}

const OptionType option_color = {parse_color, print_color, "#RRGGBB|COLOR-NAME"};

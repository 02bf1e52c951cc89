#include "common/text.h"

#include <ctype.h>
#include <errno.h>
#include <float.h>
#include <fnmatch.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "common/count.h"

PRINTF_LIKE(2, 0)
static void append_list(TextBuilder *builder, const char *format, va_list arguments) {
    va_list again;
    va_copy(again, arguments);
    int measured = vsnprintf(NULL, 0, format, again);
    va_end(again);
    size_t added = measured > 0 ? (size_t)measured : 0;
    if (builder->length + added >= builder->capacity) {
        builder->capacity = 2 * builder->length + added + 1;
        builder->text = arena_resize(builder->arena, builder->text, builder->capacity, 1);
    }
    vsnprintf(builder->text + builder->length, added + 1, format, arguments);
    builder->length += added;
}

void text_append(TextBuilder *builder, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    append_list(builder, format, arguments);
    va_end(arguments);
}

char *text_format_list(Arena *arena, const char *format, va_list arguments) {
    TextBuilder builder = {.arena = arena};
    append_list(&builder, format, arguments);
    return builder.text;
}

char *text_format(Arena *arena, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    char *text = text_format_list(arena, format, arguments);
    va_end(arguments);
    return text;
}

char *text_copy(Arena *arena, const char *text, size_t length) {
    length = strnlen(text, length);
    return memcpy(arena_array(arena, char, length + 1), text, length);
}

char *text_trim(char *text) {
    while (isspace((unsigned char)*text)) text++;
    char *end = text + strlen(text);
    while (end > text && isspace((unsigned char)end[-1])) end--;
    *end = '\0';
    return text;
}

TextList text_split(Arena *arena, const char *text, const char *separators) {
    TextList pieces = {0};
    char *rest = NULL;
    char *piece = strtok_r(text_copy(arena, text, strlen(text)), separators, &rest);
    for (; piece; piece = strtok_r(NULL, separators, &rest)) {
        piece = text_trim(piece);
        if (*piece) list_push(arena, &pieces, piece);
    }
    return pieces;
}

char *texts_join(Arena *arena, TextList texts, const char *between) {
    TextBuilder joined = {.arena = arena};
    for (size_t i = 0; i < texts.count; i++)
        text_append(&joined, "%s%s", i ? between : "", texts.items[i]);
    return joined.text ? joined.text : text_copy(arena, "", 0);
}

TextList texts_slice(TextList texts, size_t first, size_t count) {
    if (first >= texts.count) return (TextList){0};
    return (TextList){texts.items + first, min_size(count, texts.count - first)};
}

bool texts_contain(TextList texts, const char *text) {
    for (size_t i = 0; i < texts.count; i++)
        if (text_equal(texts.items[i], text)) return true;
    return false;
}

static int compare_naturally(const void *a, const void *b) {
    return strverscmp(*(const char *const *)a, *(const char *const *)b);
}

void texts_sort_naturally(TextList texts) {
    if (texts.count) qsort(texts.items, texts.count, sizeof *texts.items, compare_naturally);
}

char *text_make_printable(char *text) {
    for (char *c = text; *c; c++)
        if ((unsigned char)*c < ' ' || *c == 0x7f) *c = '?';
    return text;
}

bool text_equal(const char *a, const char *b) {
    return strcmp(a, b) == 0;
}

bool text_starts_with(const char *text, const char *prefix) {
    return strncmp(text, prefix, strlen(prefix)) == 0;
}

bool text_ends_with(const char *text, const char *suffix) {
    size_t length = strlen(text), suffix_length = strlen(suffix);
    return length >= suffix_length && strcasecmp(text + length - suffix_length, suffix) == 0;
}

bool text_matches(const char *pattern, const char *text) {
    return strcasecmp(pattern, text) == 0 ||
           (strpbrk(pattern, "*?[") && fnmatch(pattern, text, FNM_CASEFOLD) == 0);
}

bool text_to_number(const char *text, double *number) {
    char *end;
    *number = strtod(text, &end);
    return end != text && !*end && isfinite(*number);
}

bool text_to_integer(const char *text, long *integer) {
    char *end;
    errno = 0;
    *integer = strtol(text, &end, 10);
    return end != text && !*end && !errno;
}

bool text_to_floats(const char *text, float *numbers, size_t count) {
    for (size_t i = 0; i < count; i++) {
        char *end;
        numbers[i] = strtof(text, &end);
        if (end == text || !isfinite(numbers[i])) return false;
        end += strspn(end, " \t");
        if (*end != (i + 1 < count ? ',' : '\0')) return false;
        text = end + 1;
    }
    return true;
}

void text_append_floats(TextBuilder *builder, const float *numbers, size_t count) {
    for (size_t i = 0; i < count; i++) {
        char written[32];
        for (int digits = FLT_DIG; digits <= FLT_DECIMAL_DIG; digits++) {
            snprintf(written, sizeof written, "%.*g", digits, (double)numbers[i]);
            if (strtof(written, NULL) == numbers[i]) break;
        }
        text_append(builder, "%s%s", i ? "," : "", written);
    }
}

/* Strings. All text inside the programs is UTF-8, and numbers use the C locale. */
#pragma once

#include <stdarg.h>

#include "common/arena.h"
#include "common/error.h"

typedef LIST(const char *) TextList;

/* Start from {.arena = arena}. `text` is NULL until the first append. */
typedef struct {
    Arena *arena;
    char *text;
    size_t length, capacity;
} TextBuilder;

void text_append(TextBuilder *builder, const char *format, ...) PRINTF_LIKE(2, 3);

char *text_format(Arena *arena, const char *format, ...) PRINTF_LIKE(2, 3);
char *text_format_list(Arena *arena, const char *format, va_list arguments) PRINTF_LIKE(2, 0);

/* The first `length` bytes, or fewer if the text ends before. */
char *text_copy(Arena *arena, const char *text, size_t length);

/* Cuts white space from both ends, in place. */
char *text_trim(char *text);

/* The pieces between any of the separators, trimmed. Empty pieces are left out. */
TextList text_split(Arena *arena, const char *text, const char *separators);

/* The texts with `between` between them; "" for none. */
char *texts_join(Arena *arena, TextList texts, const char *between);

/* A view of at most `count` texts, from `first` on. */
TextList texts_slice(TextList texts, size_t first, size_t count);

bool texts_contain(TextList texts, const char *text);

/* In the order that people expect, with "frame2" before "frame10". */
void texts_sort_naturally(TextList texts);

/* Turns control characters into '?', in place, so that a file's text can neither break a line nor
 * steer a terminal. */
char *text_make_printable(char *text);

bool text_equal(const char *a, const char *b);
bool text_starts_with(const char *text, const char *prefix);

/* Ignores case, as file extensions need. */
bool text_ends_with(const char *text, const char *suffix);

/* Whether they are equal, or the text fits a shell's pattern with * ? or [. Ignores case. */
bool text_matches(const char *pattern, const char *text);

/* True only if the whole text is one finite number, or one whole number. */
bool text_to_number(const char *text, double *number);
bool text_to_integer(const char *text, long *integer);

/* True only if the text is exactly `count` finite numbers with commas between them. */
bool text_to_floats(const char *text, float *numbers, size_t count);

/* Appends the numbers with commas between, each as short as reads back to the same float. */
void text_append_floats(TextBuilder *builder, const float *numbers, size_t count);

/* Text as people save it, decoded in this one place for every text format. */
#pragma once

#include "common/file.h"

/* Returns UTF-8 with "\n" line ends. Takes UTF-8 or UTF-16 (either byte order, with or without a
 * byte-order mark) and any line ends; what is not valid UTF-8 is read as Windows-1252. */
char *text_decode(Arena *arena, const void *bytes, size_t size);

typedef struct {
    size_t bytes;       /* whole megabytes */
    const char *remedy; /* for a larger file */
} TextLimit;

/* Both read and decode a whole file, and refuse a workbook. The first takes up to 256 MB. */
bool text_file_read(Arena *arena, const char *path, char **text, Error *error);
bool text_file_read_within(Arena *arena, const char *path, TextLimit limit, char **text,
                           Error *error);

/* Whether some of the file is read as Windows-1252, whose bytes mean other letters in other code
 * pages. */
bool text_file_is_guessed(const char *path);

/* Turns no-break spaces, which come with text pasted from a page, into plain ones, in place. */
char *text_plain_spaces(char *text);

/* Cuts the next line off `*rest`, in place and without its end. NULL when none is left. */
char *text_next_line(char **rest);

/* Decodes one character and steps past it. A byte that is not UTF-8 is the missing character. */
enum { TEXT_MISSING_CHARACTER = 0xFFFD };
int text_next_character(const char **text);

/* Appends text, decoded likewise, so that it stays text in a page or in an attribute. */
void text_append_html(TextBuilder *out, const char *raw);

const char *text_base64(Arena *arena, Bytes bytes);

/* Appends text as one tab-separated cell, so that it neither ends the cell nor becomes a formula.
 */
void text_append_cell(TextBuilder *out, const char *raw);

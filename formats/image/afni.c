/* The extension is XML with an element for each attribute of AFNI's own header. BRICK_LABS has the
 * labels with "~" between them. BRICK_STATSYM has the statistics, as "Ftest(2,412);none", and
 * BRICK_STATAUX has the same in numbers; AFNI reads that only in a file without the first. */
#include "formats/image/afni.h"

#include <nifti1.h>
#include <stdlib.h>
#include <string.h>

#include "formats/xml.h"

static const char *attribute(const XmlElement *root, const char *name) {
    for (const XmlElement *each = xml_child(root, "AFNI_atr"); each; each = xml_next(each))
        if (text_equal(xml_attribute(each, "atr_name"), name)) return each->text;
    return "";
}

/* A long string is written as several quoted pieces. Empty items keep their place. */
static TextList items_of(Arena *arena, const char *quoted, const char *separator) {
    char *text = arena_array(arena, char, strlen(quoted) + 1), *end = text;
    for (bool is_inside = false; *quoted; quoted++) {
        if (*quoted == '"')
            is_inside = !is_inside;
        else if (is_inside)
            *end++ = *quoted;
    }
    TextList items = {0};
    while (text && *text) list_push(arena, &items, text_make_printable(strsep(&text, separator)));
    return items;
}

/* Its name's place in the list gives its code. */
static void parse_symbol(const char *symbol, AfniVolume *volume) {
    static const char *const names[] = {"Correl(", "Ttest(", "Ftest(", "Zscore(", "Chisq(",
                                        "Beta(",   "Binom(", "Gamma(", "Poisson("};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        if (!text_starts_with(symbol, names[i])) continue;
        char *end;
        volume->intent = NIFTI_INTENT_CORREL + (int)i;
        volume->parameters[0] = strtod(symbol + strlen(names[i]), &end);
        if (*end == ',') volume->parameters[1] = strtod(end + 1, NULL);
    }
}

static bool next_number(const char **text, double *number) {
    char *end;
    *number = strtod(*text, &end);
    bool is_there = end != *text && isfinite(*number);
    *text = end;
    return is_there;
}

/* Each record is a volume's number, its code, a count, and that many parameters. */
static bool parse_records(const char *text, AfniVolume *volumes, size_t count) {
    for (double index, code, length, parameter; next_number(&text, &index);) {
        if (!next_number(&text, &code) || !next_number(&text, &length) || index < 0 ||
            index >= (double)count || code < 0 || code > NIFTI_LAST_STATCODE)
            return false;
        AfniVolume *volume = &volumes[(size_t)index];
        volume->intent = (int)code;
        for (int n = 0; n < length && next_number(&text, &parameter); n++)
            if (n < 2) volume->parameters[n] = parameter;
    }
    return true;
}

const AfniVolume *afni_volumes(Arena *arena, const Image *image) {
    SCRATCH(scratch);
    const char *text = image_extension_text(&scratch, image, EXTENSION_AFNI);
    const XmlElement *root;
    if (!text || !xml_parse(&scratch, text, &root, &(Error){0})) return NULL;

    size_t count = image->frame_count;
    TextList labels = items_of(arena, attribute(root, "BRICK_LABS"), "~");
    TextList symbols = items_of(&scratch, attribute(root, "BRICK_STATSYM"), ";");
    const char *records = attribute(root, "BRICK_STATAUX");
    if ((labels.count && labels.count != count) || (symbols.count && symbols.count != count) ||
        (!labels.count && !symbols.count && !*records))
        return NULL;

    AfniVolume *volumes = arena_array(arena, AfniVolume, count);
    for (size_t n = 0; n < count; n++) {
        volumes[n].label = labels.count ? labels.items[n] : "";
        if (symbols.count) parse_symbol(symbols.items[n], &volumes[n]);
    }
    return symbols.count || parse_records(records, volumes, count) ? volumes : NULL;
}

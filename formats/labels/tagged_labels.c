#include "formats/labels/tagged_labels.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "common/vec3.h"

static bool parse_id(const char *text, int32_t *id) {
    double number;
    if (!text_to_number(text, &number) || fabs(number) > INT32_MAX || number != floor(number))
        return false;
    *id = (int32_t)number;
    return true;
}

static void add_named(Arena *arena, LabelTable *table, LabelEntry entry) {
    if (!*entry.name || text_equal(entry.name, "n/a")) return;
    entry.name = text_format(arena, "%s", entry.name);
    list_push(arena, table, entry);
}

/* ---- GIFTI and Workbench ---- */

static bool parse_channel(const XmlElement *label, const char *name, uint8_t *channel) {
    double share;
    if (!text_to_number(xml_attribute(label, name), &share)) return false;
    *channel = (uint8_t)lroundf(255 * clamp_float((float)share, 0, 1));
    return true;
}

bool tagged_labels_of_table(Arena *arena, const XmlElement *element, LabelTable *table,
                            Error *error) {
    for (const XmlElement *label = xml_child(element, "Label"); label; label = xml_next(label)) {
        LabelEntry entry = {.name = text_format(arena, "%s", label->text)};
        if (!parse_id(xml_attribute(label, "Key"), &entry.id) &&
            !parse_id(xml_attribute(label, "Index"), &entry.id)) /* as early files call it */
            return fail(error, "its label \"%.60s\" has no key; write it again", label->text);
        entry.has_color = parse_channel(label, "Red", &entry.color.red) &&
                          parse_channel(label, "Green", &entry.color.green) &&
                          parse_channel(label, "Blue", &entry.color.blue);
        list_push(arena, table, entry);
    }
    return true;
}

/* Workbench keeps one for each frame of a volume; the first is taken. */
static const XmlElement *find_label_table(const XmlElement *root) {
    if (strcasecmp(root->name, "LabelTable") == 0) return root;
    const XmlElement *frame = xml_child(root, "VolumeInformation");
    return xml_child(frame ? frame : root, "LabelTable");
}

static bool parse_label_table(Arena *arena, const XmlElement *element, LabelTable *table,
                              Error *error) {
    SCRATCH(scratch);
    LabelTable all = {0};
    if (!tagged_labels_of_table(&scratch, element, &all, error)) return false;
    for (size_t i = 0; i < all.count; i++) add_named(arena, table, all.items[i]);
    return true;
}

/* ---- SPM and FSL ---- */

/* SPM has an index and a name within each label. FSL has the index as an attribute; in a
 * probabilistic atlas that counts frames, and its summary image holds one more. */
static bool parse_atlas(Arena *arena, const XmlElement *root, LabelTable *table, Error *error) {
    bool counts_frames =
        strncasecmp(xml_child_text(xml_child(root, "header"), "type"), "prob", 4) == 0;
    const XmlElement *data = xml_child(root, "data");
    for (const XmlElement *label = xml_child(data ? data : root, "label"); label;
         label = xml_next(label)) {
        bool is_spm = xml_child(label, "index") != NULL;
        LabelEntry entry = {.name = is_spm ? xml_child_text(label, "name") : label->text};
        if (!parse_id(is_spm ? xml_child_text(label, "index") : xml_attribute(label, "index"),
                      &entry.id))
            return fail(error, "its label \"%.60s\" has no index; give each label one", entry.name);
        if (!is_spm && counts_frames && entry.id < INT32_MAX) entry.id++;
        add_named(arena, table, entry);
    }
    return true;
}

/* ---- AFNI ----
 * Its NIML is not always well-formed XML, and its quotes matter, so it is scanned as text. */

/* In place. */
static char *unescape(char *text) {
    static const char *const entities[] = {"&lt;",  "&gt;",   "&quot;", "&apos;",
                                           "&amp;", "&#x0a;", "&#x0d;"};
    static const char characters[] = "<>\"'&\n\r";
    char *to = text;
    for (const char *from = text; *from; to++) {
        size_t e = *from == '&' ? 0 : COUNT_OF(entities);
        while (e < COUNT_OF(entities) && strncasecmp(from, entities[e], strlen(entities[e])) != 0)
            e++;
        bool is_entity = e < COUNT_OF(entities);
        *to = *(is_entity ? &characters[e] : from);
        from += is_entity ? strlen(entities[e]) : 1;
    }
    *to = '\0';
    return text;
}

/* Takes the next text in quotes off `*rest`, as it stands. NULL at a tag, or at the end. */
static char *next_quoted(Arena *arena, const char **rest) {
    const char *open = *rest + strcspn(*rest, "\"'<");
    const char *close = *open && *open != '<' ? strchr(open + 1, *open) : NULL;
    if (!close) return NULL;
    *rest = close + 1;
    return text_copy(arena, open + 1, (size_t)(close - open - 1));
}

/* What follows the end of the tag that `mark` stands in; "" without one. */
static const char *after_tag(const char *text, const char *mark) {
    const char *found = strstr(text, mark), *end = found ? strchr(found, '>') : NULL;
    return end ? end + 1 : "";
}

/* A header's attribute holds a table as text, which may be cut into several quoted pieces. */
static const char *attribute_text(Arena *arena, const char *header, const char *quoted_name) {
    TextBuilder joined = {.arena = arena};
    const char *rest = after_tag(header, quoted_name);
    for (char *piece; (piece = next_quoted(arena, &rest));) text_append(&joined, "%s", piece);
    return joined.text ? unescape(joined.text) : "";
}

/* Pairs of quoted texts: a number, and its name. */
static void parse_value_labels(Arena *arena, const char *text, LabelTable *table) {
    SCRATCH(scratch);
    const char *rest = after_tag(text, "<VALUE_LABEL_DTABLE");
    for (char *id, *name;
         (id = next_quoted(&scratch, &rest)) && (name = next_quoted(&scratch, &rest));) {
        LabelEntry entry = {.name = text_trim(unescape(name))};
        if (parse_id(id, &entry.id)) add_named(arena, table, entry);
    }
}

static const char *tag_value(Arena *arena, const char *tag, const char *key_and_equals) {
    const char *rest = strstr(tag, key_and_equals);
    char *value = rest ? next_quoted(arena, &rest) : NULL;
    return value ? text_trim(unescape(value)) : "";
}

/* A tag for each region. */
static void parse_atlas_points(Arena *arena, const char *text, LabelTable *table) {
    while ((text = strstr(text, "<ATLAS_POINT"))) {
        SCRATCH(scratch);
        size_t length = strcspn(text, ">");
        const char *tag = text_copy(&scratch, text, length);
        LabelEntry entry = {.name = tag_value(&scratch, tag, "STRUCT=")};
        if (parse_id(tag_value(&scratch, tag, "VAL="), &entry.id)) add_named(arena, table, entry);
        text += length;
    }
}

/* False if the text is not AFNI's. */
static bool parse_afni(Arena *arena, const char *text, LabelTable *table) {
    SCRATCH(scratch);
    bool is_header = strstr(text, "<AFNI_attributes") != NULL;
    if (!is_header && !strstr(text, "<VALUE_LABEL_DTABLE") && !strstr(text, "<ATLAS_POINT"))
        return false;
    parse_atlas_points(
        arena, is_header ? attribute_text(&scratch, text, "\"ATLAS_LABEL_TABLE\"") : text, table);
    if (!table->count)
        parse_value_labels(
            arena, is_header ? attribute_text(&scratch, text, "\"VALUE_LABEL_DTABLE\"") : text,
            table);
    return true;
}

/* ---- Any of them ---- */

bool tagged_labels_parse(Arena *arena, const char *text, LabelTable *table, Error *error) {
    SCRATCH(scratch);
    const XmlElement *root;
    if (parse_afni(arena, text, table)) return true;
    if (!xml_parse(&scratch, text, &root, error)) return false;
    const XmlElement *label_table = find_label_table(root);
    return label_table ? parse_label_table(arena, label_table, table, error)
                       : parse_atlas(arena, root, table, error);
}

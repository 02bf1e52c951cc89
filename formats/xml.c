#include "formats/xml.h"

#include <expat.h>
#include <limits.h>
#include <string.h>
#include <strings.h>

#include "formats/limits.h"

#if XML_MAJOR_VERSION == 2 && XML_MINOR_VERSION < 9
#define XML_GetCurrentLineNumber64 XML_GetCurrentLineNumber
#endif

/* An element that has begun and not yet ended. */
typedef struct {
    XmlElement *element, *last_child;
    TextBuilder text;
} OpenElement;

typedef struct {
    Arena *arena;
    XML_Parser parser;
    LIST(OpenElement) open; /* the first stands for the document */
    size_t element_count;
    bool is_too_deep;
} TreeBuilder;

static void begin_element(void *context, const char *name, const char **attributes) {
    TreeBuilder *tree = context;
    OpenElement *parent = &tree->open.items[tree->open.count - 1];
    XmlElement *element = arena_new(tree->arena, XmlElement);
    element->name = text_format(tree->arena, "%s", name);
    for (; *attributes; attributes++)
        list_push(tree->arena, &element->attributes, text_format(tree->arena, "%s", *attributes));
    *(parent->last_child ? &parent->last_child->next : &parent->element->first_child) = element;
    parent->last_child = element;
    list_push(tree->arena, &tree->open, (OpenElement){element, .text.arena = tree->arena});
    tree->is_too_deep = tree->open.count - 1 > LIMIT_XML_DEPTH;
    if (++tree->element_count > LIMIT_XML_ELEMENTS || tree->is_too_deep)
        XML_StopParser(tree->parser, false);
}

static void add_text(void *context, const char *text, int length) {
    TreeBuilder *tree = context;
    text_append(&tree->open.items[tree->open.count - 1].text, "%.*s", length, text);
}

static void end_element(void *context, const char *name) {
    (void)name;
    TreeBuilder *tree = context;
    OpenElement *ended = &tree->open.items[--tree->open.count];
    ended->element->text = ended->text.text ? text_trim(ended->text.text) : "";
}

static void free_parser(void *parser) {
    XML_ParserFree(parser);
}

bool xml_recognize(const char *text, size_t size) {
    size_t at = 0;
    while (at < size && at < 64 && strchr(" \t\r\n\xef\xbb\xbf", text[at]) && text[at]) at++;
    return at < size && text[at] == '<';
}

bool xml_parse(Arena *arena, const char *text, const XmlElement **root, Error *error) {
    SCRATCH(scratch);
    text += strspn(text, " \t\n");
    size_t length = strlen(text);
    XML_Parser parser = length <= INT_MAX / 2 ? XML_ParserCreate("UTF-8") : NULL;
    if (!parser) return fail(error, "is too large to read as XML; compress its arrays");
    arena_defer(&scratch, free_parser, parser);

    XmlElement document = {0};
    TreeBuilder tree = {arena, parser};
    list_push(arena, &tree.open, (OpenElement){&document, .text.arena = arena});
    XML_SetUserData(parser, &tree);
    XML_SetElementHandler(parser, begin_element, end_element);
    XML_SetCharacterDataHandler(parser, add_text);
    enum XML_Status status = XML_Parse(parser, text, (int)length, true);
    if (tree.is_too_deep)
        return fail(error, "its XML is nested over %zu deep; check that it is the right file",
                    LIMIT_XML_DEPTH);
    if (tree.element_count > LIMIT_XML_ELEMENTS)
        return fail(error, "its XML has over %zu elements; check that it is the right file",
                    LIMIT_XML_ELEMENTS);
    if (status != XML_STATUS_OK)
        return fail(error, "its XML is cut short or damaged (line %lu: %s); copy it again",
                    (unsigned long)XML_GetCurrentLineNumber64(parser),
                    XML_ErrorString(XML_GetErrorCode(parser)));
    *root = document.first_child;
    return true;
}

static const XmlElement *first_named(const XmlElement *element, const char *name) {
    while (element && strcasecmp(element->name, name) != 0) element = element->next;
    return element;
}

const XmlElement *xml_child(const XmlElement *element, const char *name) {
    return element ? first_named(element->first_child, name) : NULL;
}

const XmlElement *xml_next(const XmlElement *element) {
    return element ? first_named(element->next, element->name) : NULL;
}

const char *xml_child_text(const XmlElement *element, const char *name) {
    const XmlElement *child = xml_child(element, name);
    return child ? child->text : "";
}

const char *xml_attribute(const XmlElement *element, const char *name) {
    for (size_t i = 0; i + 1 < element->attributes.count; i += 2)
        if (text_equal(element->attributes.items[i], name)) return element->attributes.items[i + 1];
    return "";
}

/* A whole XML file as a tree, through Expat. No outside entity is ever read. */
#pragma once

#include "common/file.h"

typedef struct XmlElement {
    const char *name;
    TextList attributes; /* a name, then its value */
    const char *text;    /* what stands directly within it, trimmed */
    struct XmlElement *first_child, *next;
} XmlElement;

/* Whether it starts with "<", after any byte-order mark and white space. */
bool xml_recognize(const char *text, size_t size);

/* `text` is UTF-8, whatever it declares. The error leaves out the file's name. */
bool xml_parse(Arena *arena, const char *text, const XmlElement **root, Error *error);

/* The first child, and the next sibling, of that name in any case. Each takes and may give NULL. */
const XmlElement *xml_child(const XmlElement *element, const char *name);
const XmlElement *xml_next(const XmlElement *element);

/* Both give "" for what is absent. */
const char *xml_child_text(const XmlElement *element, const char *name);
const char *xml_attribute(const XmlElement *element, const char *name);

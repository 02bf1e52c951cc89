/* The files built into the program: each of shaders/ by its name, and "font.ttf". */
#pragma once

#include <stddef.h>

typedef struct {
    const char *name;
    const unsigned char *data; /* followed by a NUL */
    size_t size;
} EmbeddedFile;

/* Ends with an entry whose name is NULL. */
extern const EmbeddedFile embedded_files[];

/* The name must be there. */
const EmbeddedFile *embedded_find(const char *name);

/* The files built into the program: each of shaders/ by its name, "font.ttf" and "stipple.bin". */
#pragma once

#include <assert.h>

#include "common/text.h"

typedef struct {
    const char *name;
    const unsigned char *data; /* aligned for any type, and followed by a NUL */
    size_t size;
} EmbeddedFile;

/* Ends with an entry whose name is NULL. */
extern const EmbeddedFile embedded_files[];

/* The name must be there. */
static inline const EmbeddedFile *embedded_find(const char *name) {
    const EmbeddedFile *file = embedded_files;
    while (file->name && !text_equal(file->name, name)) file++;
    assert(file->name);
    return file;
}

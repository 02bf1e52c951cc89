/* Writes PNG files. */
#pragma once

#include <stdint.h>

#include "common/file.h"

typedef enum {
    PNG_RGB,    /* alpha is dropped */
    PNG_RGBA,   /* alpha is not premultiplied */
    PNG_ONE_BIT /* black or white, whichever a pixel on white paper is nearer to */
} PngKind;

typedef struct {
    const uint8_t *rgba; /* sRGB, from the top row down */
    int width, height;
    PngKind kind;
    float dots_per_inch;               /* 0 leaves it unsaid */
    const char *description, *comment; /* texts that the file keeps; NULL for none */
} PngPicture;

/* The file's bytes; none if there is no memory for the compressor. */
Bytes png_encode(Arena *arena, PngPicture picture);

/* The file takes its name only once it is whole. */
bool png_save(const char *path, PngPicture picture, Error *error);

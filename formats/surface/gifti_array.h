/* The numbers of one GIFTI DataArray, in any encoding, byte order and array order. */
#pragma once

#include "formats/xml.h"

typedef struct {
    double *values; /* row by row */
    size_t rows, columns;
    const char *data_file; /* its path, if the data is external */
} GiftiArray;

/* External data is looked for in `folder`. The error leaves out the file's name. */
bool gifti_array_decode(Arena *arena, const XmlElement *element, const char *folder,
                        GiftiArray *array, Error *error);

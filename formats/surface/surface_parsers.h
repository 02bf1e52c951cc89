/* What surface.c and vertex_data.c ask of each format. Errors from here leave out the file's name.
 */
#pragma once

#include "formats/surface/surface.h"
#include "formats/surface/vertex_data.h"

/* These leave the checking of indices and positions to the caller. */
bool freesurfer_parse_surface(Arena *arena, Bytes bytes, Surface *surface, Error *error);
bool annot_parse(Arena *arena, Bytes bytes, SurfaceLabels *labels, Error *error);

/* An array's data may be in a file of its own in `folder`. */
bool gifti_recognize(Bytes bytes);
bool gifti_parse_surface(Arena *arena, Bytes bytes, const char *folder, Surface *surface,
                         Error *error);
bool gifti_parse_labels(Arena *arena, Bytes bytes, const char *folder, SurfaceLabels *labels,
                        Error *error);
bool gifti_parse_data(Arena *arena, Bytes bytes, const char *folder, VertexData *data,
                      Error *error);

/* For data whose header and values have been read. */
bool cifti_parse(Arena *arena, size_t value_count, VertexData *data, Error *error);

/* Each is VERTEX_NO_ROW. */
uint32_t *vertex_rows_empty(Arena *arena, size_t vertex_count);

/* What surface.c asks of each format. Errors from here leave out the file's name. */
#pragma once

#include "formats/surface/surface.h"

/* These leave the checking of indices and positions to the caller. */
bool freesurfer_parse_surface(Arena *arena, Bytes bytes, Surface *surface, Error *error);
bool annot_parse(Arena *arena, Bytes bytes, SurfaceLabels *labels, Error *error);

/* An array's data may be in a file of its own in `folder`. */
bool gifti_recognize(Bytes bytes);
bool gifti_parse_surface(Arena *arena, Bytes bytes, const char *folder, Surface *surface,
                         Error *error);
bool gifti_parse_labels(Arena *arena, Bytes bytes, const char *folder, SurfaceLabels *labels,
                        Error *error);

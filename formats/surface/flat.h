/* A flattened part of a hemisphere: a FreeSurfer patch, or a flat surface in any format that
 * surface.h reads. Gzipped or not; the content decides the format. */
#pragma once

#include "formats/surface/surface.h"

/* `whole` is the hemisphere that it was cut from. The result has as many vertices, and at least one
 * face; the positions of vertices that no face uses mean nothing. A patch has no faces of its own,
 * and gets those of `whole` whose corners it holds. */
bool flat_read(Arena *arena, const char *path, const Mesh *whole, Mesh *flat, Error *error);

/* How each dataset of a compact bundle is coded. Like the coder, each function here writes the
 * array that it is given, or fills it. */
#pragma once

#include "common/geometry.h"
#include "formats/bundle/compact/coder.h"
#include "formats/bundle/compact/links.h"
#include "formats/bundle/dataset.h"

#define COMPACT_SIGNATURE "Sulcus compact 2"

/* What a value is predicted from. */
typedef enum {
    METHOD_SCAN,      /* earlier neighbours in the array */
    METHOD_LABELS,    /* the same, for values that name things and so are never between */
    METHOD_TRIANGLES, /* the open edges of earlier triangles */
    METHOD_SAME,      /* nothing: they become the same triangles as another list has */
    METHOD_VERTICES,  /* neighbours among the faces of a mesh */
    METHOD_NORMALS,   /* the faces of a mesh, and its positions */
    METHOD_BRICKS,    /* the volume whose ranges they are */
    METHOD_RANKS,     /* the volume whose voxels they list, from the strongest down */
    METHOD_GATHERED,  /* a volume, at a list of voxels */
    METHOD_COUNT
} Method;

enum { MOST_GUIDES = 2 };

typedef struct {
    uint8_t method;
    uint8_t dropped_bits; /* from the end of each float32 */
    float step;           /* unless it is 0, each value is rounded to a multiple of it */

    /* The other datasets that the method needs, with their data, in the order above. Triangles may
     * have finer ones on the same vertices. */
    const Dataset *guides[MOST_GUIDES];
    Links *links; /* what is kept about the first guide; a new one has only its arena */
} Recipe;

/* Whether the method can code this dataset with these guides. */
bool recipe_fits(const Bundle *bundle, const Dataset *dataset, const Recipe *recipe);

/* One piece of a dataset, by a recipe that fits. Writing leaves in it what reading will give,
 * and reading needs it zeroed. */
void code_piece(Coder *coder, const Bundle *bundle, const Dataset *dataset, const Recipe *recipe,
                void *data);

/* `finer` is a mesh on the same vertices, or NULL. */
void code_triangles(Coder *coder, Face *faces, size_t face_count, uint32_t vertex_count,
                    Links *finer);

/* Into the order that is cheapest to code. Each keeps its first corner. */
void triangles_reorder(Face *faces, size_t face_count);

/* For a list of triangles, the rows of the dataset that has their vertices; otherwise 0. */
size_t triangles_vertex_count(const Bundle *bundle, const Dataset *dataset);

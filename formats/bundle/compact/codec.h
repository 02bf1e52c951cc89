/* How each dataset of a compact bundle is coded. Like the coder, each function here writes the
 * array that it is given, or fills it. */
#pragma once

#include "common/geometry.h"
#include "formats/bundle/compact/coder.h"
#include "formats/bundle/dataset.h"

#define COMPACT_SIGNATURE "Sulcus compact 1"

/* What a value is predicted from. */
typedef enum {
    METHOD_SCAN,      /* earlier neighbours in the array */
    METHOD_LABELS,    /* the same, for values that name things and so are never between */
    METHOD_TRIANGLES, /* the open edges of earlier triangles */
    METHOD_VERTICES,  /* neighbours on a mesh */
    METHOD_NORMALS,   /* the faces of a mesh, which has positions */
    METHOD_COUNT
} Method;

typedef struct {
    Method method;
    float step; /* float32 values are rounded to multiples of it; 0 keeps every bit */

    /* The last two methods need the faces of a mesh that has a vertex for each row. */
    Mesh mesh;
} Recipe;

/* One piece of a dataset. Writing leaves in it what reading will give. */
void code_piece(Coder *coder, const Dataset *dataset, Recipe recipe, void *data);

/* Every corner is below `vertex_count`. */
void code_triangles(Coder *coder, Face *faces, size_t face_count, uint32_t vertex_count);

/* Whether it is a list of triangles, and the dataset whose rows are their vertices. */
bool compact_holds_triangles(const Dataset *dataset);
const Dataset *compact_vertices_of(const Bundle *bundle, const Dataset *triangles);

/* Whether it has a float32 vector in each row. */
bool compact_holds_vectors(const Dataset *dataset);

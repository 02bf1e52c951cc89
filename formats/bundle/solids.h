/* What the hemispheres' surfaces leave out, as a bundle holds it. Every pointer leads into it. */
#pragma once

#include "formats/bundle/cortex.h"

/* The core joins the hemispheres. The hindbrain's solid holds the core too, so at most one is
 * drawn. */
typedef enum { SOLID_CORE, SOLID_HINDBRAIN, SOLID_COUNT } SolidKind;

static inline const char *solid_name(SolidKind kind) {
    return kind == SOLID_CORE ? "core" : "hindbrain";
}

/* It has one level of detail. */
typedef struct {
    CortexSurface surface;
    DetailLevel detail;
    Mesh mesh;
} Solid;

bool solid_exists(Bundle *bundle, SolidKind kind);
bool solid_get(Bundle *bundle, SolidKind kind, Solid *solid, Error *error);

/* Leaves the plane as it is if the bundle has none. */
bool solids_get_midline(Bundle *bundle, Plane *midline, Error *error);

/* Finds the space of a GIFTI surface that does not state it. */
#pragma once

#include "bake/sources/subject.h"
#include "formats/surface/surface.h"

typedef struct {
    const Surface *surface; /* as read */
    const char *role;       /* for the log: "lh.pial" */
    Affine world_from_tkr;
    const Surface *partner; /* another of its hemisphere, in world space; or NULL */
} SurfaceTrial;

/* Tries it as it stands and as moved from tkregister space: against the subject's volumes, the
 * partner, and the request's maps and atlases. Where none tells, its header's likelihood stands.
 * Logs what it took. */
bool surface_space_is_tkr(const SurfaceTrial *trial, const Subject *subject, const Request *request,
                          Log *log);

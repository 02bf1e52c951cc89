/* Puts a subject's surfaces in world space, and checks that they belong together. */
#pragma once

#include "bake/sources/subject.h"
#include "bake/sources/subject_files.h"
#include "formats/surface/surface.h"

typedef enum { SURFACE_PIAL, SURFACE_WHITE, SURFACE_INFLATED, SURFACE_KIND_COUNT } SurfaceKind;

/* As read; what is absent has no vertices. */
typedef struct {
    Surface surface[SURFACE_KIND_COUNT];
    SurfaceLabels labels;
} HemisphereSources;

const char *surface_kind_name(SurfaceKind kind);
const char *surface_path(const HemisphereFiles *files, SurfaceKind kind);

/* Moves the sources' vertices in place, and sets the subject's hemispheres and world_from_tkr. The
 * subject's volumes must be there already. */
bool subject_place_surfaces(const Request *request, const SubjectFiles *files,
                            HemisphereSources sources[SIDE_COUNT], Log *log, Subject *subject,
                            Error *error);

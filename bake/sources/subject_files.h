/* Which files make up a subject: those of a FreeSurfer, FastSurfer or fMRIPrep folder, with the
 * request's loose files over them. */
#pragma once

#include "bake/log.h"
#include "bake/request.h"

/* NULL for what is missing. */
typedef struct {
    const char *folder;
    HemisphereFiles hemisphere[SIDE_COUNT];
    const char *anatomy, *brain_mask, *segmentation;
    const char *conformed; /* a volume with the geometry that the surfaces were made in */
    const char *talairach;
    const char *parcellation; /* its name, or "" */
    bool anatomy_is_stripped; /* known from its name */

    /* Of a pipeline. */
    const char *to_mni;      /* by which it made its own maps */
    const char *from_folder; /* a transform from the space of the files in `folder` to the world */
    bool surfaces_are_placed;
} SubjectFiles;

bool subject_files_find(Arena *arena, const Request *request, Log *log, SubjectFiles *files,
                        Error *error);

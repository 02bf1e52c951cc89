/* Which files make up a subject: those of a FreeSurfer or FastSurfer folder, with the request's
 * loose files over them. */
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
} SubjectFiles;

bool subject_files_find(Arena *arena, const Request *request, Log *log, SubjectFiles *files,
                        Error *error);

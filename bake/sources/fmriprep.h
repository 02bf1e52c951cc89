/* A subject of fMRIPrep or sMRIPrep: the folder sub-LABEL, or one ses-LABEL within it. Its world is
 * the space of its preprocessed T1. */
#pragma once

#include "bake/sources/subject_files.h"

typedef struct {
    const char *anat;                     /* the folder of its anatomy */
    TextList names;                       /* of the files there */
    const char *freesurfer;               /* its FreeSurfer subject, or NULL */
    const char *from_freesurfer, *to_mni; /* transforms; either may be NULL */
} Fmriprep;

/* Whether it, one of its sessions or its subject has a preprocessed T1. */
bool fmriprep_is_subject(const char *folder);

/* The names of a subject's sessions, and whether any has an anatomy of its own. */
TextList fmriprep_sessions(Arena *arena, const char *folder, bool *have_anatomies);

bool fmriprep_open(Arena *arena, const char *folder, Fmriprep *subject, Error *error);

/* Fills what `files` lacks with its own GIFTI surfaces and volumes. */
void fmriprep_find_files(Arena *arena, const Fmriprep *subject, SubjectFiles *files);

/* Gives a bundle its transform to MNI152 space, and checks that against the brain which the bundle
 * holds so far. docs/spaces.md tells how. */
#pragma once

#include "bake/log.h"

typedef struct {
    const char *asked;    /* --to-mni: a file, "identity" or "fit"; or NULL */
    const char *found;    /* the subject's own file, such as talairach.xfm; or NULL */
    bool is_in_mni;       /* going by the header of the subject's volume */
    bool is_in_talairach; /* likewise */
    bool is_binding;      /* `found` made the pipeline's own maps, so no better fit replaces it */
} MniClues;

/* Puts the transform in /space, if there is one to be had. A warp is kept in `arena`. */
bool mni_find(Arena *arena, MniClues clues, Bundle *bundle, Log *log, Error *error);

/* The same for a finished bundle, which may have a transform and inputs that were placed by it.
 * With nothing asked, it checks a transform that an older bake did not. */
bool mni_revise(Arena *arena, const char *asked, const char *bundle_path, Bundle *bundle, Log *log,
                Error *error);

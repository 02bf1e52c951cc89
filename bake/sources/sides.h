/* The hemisphere that a file's name gives, and the name of the other hemisphere's file. */
#pragma once

#include "common/geometry.h"
#include "common/text.h"

typedef struct {
    Side side;           /* SIDE_COUNT if the name gives none */
    const char *partner; /* NULL if there is no such file */
    bool is_weak;        /* from a folder, or from a word that could mean a hand as well */
} NamedSide;

/* From the surest down: "lh" or BIDS's "hemi-L"; a lone "L"; "lh" in one of the two folders above,
 * as mri_glmfit has it; and "left" as the last word before the endings. */
NamedSide side_of_file(Arena *arena, const char *path);

/* What AFNI's NIfTI extension says of each volume of a file. */
#pragma once

#include "formats/image/image.h"

typedef struct {
    const char *label; /* such as "vis#0_Tstat", or "" */
    int intent;        /* NIfTI's code for its statistic, which is AFNI's too; 0 for none */
    double parameters[2];
} AfniVolume;

/* One for each of the image's frames. NULL if it has no such extension, or a damaged one, or one
 * that counts other frames, as when another program has cut a volume out of a bucket. */
const AfniVolume *afni_volumes(Arena *arena, const Image *image);

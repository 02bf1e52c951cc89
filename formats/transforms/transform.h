/* Linear transforms: an MNI .xfm, FreeSurfer's .lta and register.dat, ITK's, FLIRT's, or a plain
 * matrix of three or four rows. The content decides the format. */
#pragma once

#include "common/error.h"
#include "common/volume.h"

typedef enum {
    TRANSFORM_XFM,
    TRANSFORM_LTA,
    TRANSFORM_REGISTER_DAT,
    TRANSFORM_PLAIN,
    TRANSFORM_ITK,
    TRANSFORM_FLIRT
} TransformKind;

typedef struct {
    TransformKind kind;

    /* Valid, and from RAS millimetres to RAS millimetres. A register.dat's leads from the anatomy's
     * tkregister space to the functional volume's own. ITK's is turned to lead as its images do.
     * FLIRT's is as it is written: see flirt.h. */
    Affine target_from_source;

    /* The volumes that an .lta was made between, where it states them. */
    bool has_source, has_target;
    Grid source, target;
} Transform;

bool transform_read(const char *path, Transform *transform, Error *error);

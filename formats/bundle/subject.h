/* The subject's volumes and spaces as a bundle holds them. Every pointer leads into the bundle,
 * and is NULL for what the bundle lacks. */
#pragma once

#include "common/warp.h"
#include "formats/bundle/bundle.h"

/* Rows of /regions. */
bool subject_get_labels(Bundle *bundle, LabelVolume *labels, Error *error);

bool subject_get_anatomy(Bundle *bundle, ByteVolume *anatomy, Error *error);

bool subject_get_mni(Bundle *bundle, MniSpace *space, Error *error);

/* Keeps the pointers of the warp's fields, as bundle_put does. */
void subject_put_mni(Bundle *bundle, const MniSpace *space);

bool subject_get_tkr(Bundle *bundle, const Affine **world_from_tkr, Error *error);

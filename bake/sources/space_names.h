/* The spaces that pipelines name, and the fixed transforms between the standard ones. */
#pragma once

#include "bake/request.h"
#include "common/affine.h"

/* For a word of BIDS or of AFNI, such as "MNI152NLin2009cAsym", "T1w" or "TT_N27". SPACE_AUTO if it
 * says nothing that can be used. */
Space space_of_name(const char *name);

/* Whether such a word means MNI305, the space of fsaverage, which is within 3 mm of MNI152. */
bool space_is_mni305(const char *name);

/* Whether such a word names something that is neither the T1's space nor an adult standard one. */
bool space_is_foreign(const char *name);

extern const Affine MNI152_FROM_MNI305;

/* The pooled fit of Lancaster et al. (2007). */
Affine space_mni_from_talairach(void);

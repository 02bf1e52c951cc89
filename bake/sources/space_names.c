#include "bake/sources/space_names.h"

#include <strings.h>

/* FreeSurfer's own, from its page on coordinate systems. */
const Affine MNI152_FROM_MNI305 = {{{0.9975, -0.0073, 0.0176, -0.0429},
                                    {0.0146, 1.0009, -0.0024, 1.5496},
                                    {-0.0130, -0.0093, 0.9971, 1.1840},
                                    {0, 0, 0, 1}}};

Affine space_mni_from_talairach(void) {
    return affine_inverse((Affine){{{0.9357, 0.0029, -0.0072, -1.0423},
                                    {-0.0065, 0.9396, -0.0726, -1.3940},
                                    {0.0103, 0.0752, 0.8967, 3.6475},
                                    {0, 0, 0, 1}}});
}

bool space_is_mni305(const char *name) {
    return text_matches("fsaverage*", name) || strcasecmp(name, "MNI305") == 0;
}

Space space_of_name(const char *name) {
    if (text_matches("MNI*", name) || text_matches("ICBM*", name) ||
        text_matches("IXI549*", name) || text_matches("fsLR", name) || space_is_mni305(name))
        return SPACE_MNI;
    if (text_matches("TT_*", name) || option_choice_index("Talairach|TLRC", name) >= 0)
        return SPACE_TALAIRACH;
    return option_choice_index("T1w|anat|fsnative|individual|ScanRAS|ACPC|ORIG", name) >= 0
               ? SPACE_SUBJECT
               : SPACE_AUTO;
}

/* AFNI's MNI_ANAT has its origin 6 mm from MNI's. */
bool space_is_foreign(const char *name) {
    return (*name && space_of_name(name) == SPACE_AUTO) || text_matches("MNIInfant*", name) ||
           text_matches("MNIPediatric*", name) || text_matches("MNI_ANAT", name);
}

#pragma once

#include "common/volume.h"

/* Whether an anatomy shows a brain alone on a background of 0. In doubt it says no. */
bool anatomy_looks_stripped(const Volume *anatomy);

/* Whether the voxels that are not 0 take more room than any brain. */
bool segmentation_exceeds_brain(const Volume *segmentation);

#pragma once

#include "common/volume.h"

#define LARGEST_BRAIN_MM3 2.6e6 /* MNI152's brain with a loose mask has 2.1e6 */

/* Whether an anatomy shows a brain alone on a background of 0. In doubt it says no. */
bool anatomy_looks_stripped(const Volume *anatomy);

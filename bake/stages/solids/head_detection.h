#pragma once

#include "common/volume.h"

/* Whether an anatomy shows a brain alone on a background of 0. In doubt it says no. */
bool anatomy_looks_stripped(const Volume *anatomy);

#pragma once

#include "common/volume.h"

/* Changes a field so that its iso-surface at 0 is one sphere: each handle is cut where the field is
 * weakest, and islands go.  */
void handles_cut(const Grid *grid, float *field);

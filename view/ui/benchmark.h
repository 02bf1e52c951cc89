#pragma once

#include "view/ui/ui.h"

/* Orbits the arranged picture once, waiting for each frame, and prints the median milliseconds
 * last. A first frame, which compiles the shaders, is timed apart. */
bool benchmark_run(Ui *ui, int frame_count, Error *error);

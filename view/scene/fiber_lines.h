#include "view/scene/fibers/fiber_lines.h"

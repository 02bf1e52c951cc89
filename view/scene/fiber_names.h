#include "view/scene/fibers/fiber_names.h"

#include "view/scene/fibers/fibers.h"

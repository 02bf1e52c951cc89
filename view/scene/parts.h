#include "view/scene/parts/parts.h"

#include "view/scene/volumes/crosshair.h"

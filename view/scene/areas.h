#include "view/scene/volumes/areas.h"

#include "view/scene/volumes/volumes.h"

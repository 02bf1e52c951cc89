#include "view/scene/volumes/slice.h"

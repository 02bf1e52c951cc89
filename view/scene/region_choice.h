#include "view/scene/volumes/region_choice.h"

#include "view/scene/volumes/shown_volume.h"

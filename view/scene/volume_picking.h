#include "view/scene/volumes/volume_picking.h"

#include "view/scene/parts/parts_edit.h"

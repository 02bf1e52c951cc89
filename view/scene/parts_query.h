#include "view/scene/parts/parts_query.h"

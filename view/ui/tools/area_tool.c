/* The areas. */
#include "view/ui/tool.h"

const Tool area_tool = {"areas"};

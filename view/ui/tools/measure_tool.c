/* The measure. */
#include "view/ui/tool.h"

const Tool measure_tool = {"measure"};

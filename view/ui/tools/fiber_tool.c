/* The fibres and their selection. */
#include "view/ui/tool.h"

const Tool fiber_tool = {"fibers", .section = "Fibres"};

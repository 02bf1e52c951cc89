/* The cut. */
#include "view/ui/tool.h"

const Tool cut_tool = {"cut", .section = "Cut"};

/* The exploded view. */
#include "view/ui/tool.h"

const Tool parts_tool = {"parts", .section = "Exploded view"};

/* The pen-and-ink style. */
#include "view/ui/tool.h"

const Tool ink_tool = {"ink", .section = "Ink"};

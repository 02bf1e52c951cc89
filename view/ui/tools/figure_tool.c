/* The figure. */
#include "view/ui/tool.h"

const Tool figure_tool = {"figure"};

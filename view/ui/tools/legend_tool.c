/* The legend. */
#include "view/ui/tool.h"

const Tool legend_tool = {"legend"};

/* The three slices and their crosshair. */
#include "view/ui/tool.h"

const Tool slice_tool = {"slices"};

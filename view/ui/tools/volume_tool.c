/* The anatomy, the maps and the series. */
#include "view/ui/tool.h"

const Tool volume_tool = {"volumes", .section = "Volumes"};

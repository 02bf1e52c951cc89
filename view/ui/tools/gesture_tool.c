/* The frame gestures. */
#include "view/ui/tool.h"

const Tool gesture_tool = {"gestures"};

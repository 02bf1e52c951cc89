/* The labels. */
#include "view/ui/tool.h"

const Tool label_tool = {"labels"};

/* What another tool may ask of the ruler. */
#pragma once

#include "view/scene/ruler.h"
#include "view/ui/ui.h"

/* Shows or hides a ruler that starts at the peak and finds its own end. */
void measure_tool_toggle(Ui *ui, RulerKind kind);

/* The unit vector along which the ruler is seen to run; zero if there is none. */
Point measure_tool_way(Ui *ui);

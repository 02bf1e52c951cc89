/* The window's toolkit for the panel. */
#pragma once

#include "view/app/platform.h"

PanelResult widgets_run_panel(Platform *platform, Arena *arena, const PanelRun *run);

/* Writes a drawing as SVG 1.1. Text stays text, in the font Roboto or else the nearest. */
#pragma once

#include "view/canvas/canvas.h"

bool svg_save(const char *path, const Drawing *drawing, Error *error);

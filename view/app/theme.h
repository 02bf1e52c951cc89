/* The panel's colours and measures: dark and low in contrast, so that the picture leads. */
#pragma once

#include "view/canvas/canvas.h"

static const Rgba THEME_PANEL = {27, 29, 34, 255};
static const Rgba THEME_RAISED = {36, 39, 45, 255};
static const Rgba THEME_CONTROL = {43, 46, 54, 255};
static const Rgba THEME_TRACK = {62, 66, 77, 255};
static const Rgba THEME_FAINT = {112, 118, 132, 255};
static const Rgba THEME_MUTED = {163, 169, 182, 255};
static const Rgba THEME_TEXT = {230, 232, 237, 255};
static const Rgba THEME_ACCENT = {112, 168, 240, 255};
static const Rgba THEME_CHOSEN = {52, 80, 118, 255};
static const Rgba THEME_WARNING = {244, 150, 130, 255};

enum { PANEL_WIDTH = 300, CORNER_RADIUS = 5 }; /* in points */

/* The colours of surfaces and backgrounds, as sRGB from 0 to 1. */
#pragma once

#include "view/scene/settings.h"

/* A region's colour as drawn: its hue kept, its lightness and strength calmed so that activation
 * stands out. `strength` is the setting color_strength. */
Vec3 palette_region(Color source, float strength);

/* Cortex that has no label. */
Vec3 palette_unlabelled(void);

/* White where the background is transparent, since such figures end up on paper. */
Vec3 palette_background(const Settings *settings);
bool palette_is_light(const Settings *settings);

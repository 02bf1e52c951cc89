/* The sphere around what is shown, which the camera frames. */
#pragma once

#include "view/scene/scene.h"

/* Fills the scene's cortex_bounds, once. */
void bounds_open(Scene *scene);

Sphere bounds_of_scene(const Scene *scene);

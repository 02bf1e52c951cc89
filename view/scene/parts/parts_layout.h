/* The steps of parts_update that cut the parts and move them. */
#pragma once

#include "view/scene/parts/parts.h"

/* Makes the stacks and the pieces for the nodes that are shown, unless they are as before.
 * `has_changed` says that other nodes are shown or fixed than were. */
void parts_cut(Scene *scene, bool has_changed);

/* Gives each node and slab its goal, and then each node and piece its present place. */
void parts_place(Scene *scene);

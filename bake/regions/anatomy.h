#pragma once

#include "bake/steps/steps.h"

/* Writes /anatomy, if the subject has one: masked to the brain and cropped, unless the head is to
 * be kept. `labels` give the mask where nothing better does; they may have no values. */
void anatomy_put(Bake *bake, const LabelVolume *labels);

#include "bake/steps/steps.h"

bool step_cortex(Bake *bake, Error *error) {
    (void)bake;
    (void)error;
    return true;
}

#include "bake/steps/steps.h"

bool step_regions(Bake *bake, Error *error) {
    (void)bake;
    (void)error;
    return true;
}

#include "bake/steps/steps.h"

bool step_maps(Bake *bake, const Input *input, Error *error) {
    (void)bake;
    (void)input;
    (void)error;
    return true;
}

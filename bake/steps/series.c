#include "bake/steps/steps.h"

bool step_series(Bake *bake, const Input *input, Error *error) {
    (void)bake;
    (void)input;
    (void)error;
    return true;
}

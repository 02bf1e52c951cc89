#include "bake/steps/steps.h"

bool step_head(Bake *bake, Error *error) {
    (void)bake;
    (void)error;
    return true;
}

bool step_context(Bake *bake, const Input *input, Error *error) {
    (void)bake;
    (void)input;
    (void)error;
    return true;
}

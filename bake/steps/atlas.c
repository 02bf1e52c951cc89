#include "bake/steps/steps.h"

bool step_subject_atlas(Bake *bake, Error *error) {
    (void)bake;
    (void)error;
    return true;
}

bool step_atlas(Bake *bake, const Input *input, Error *error) {
    (void)bake;
    (void)input;
    (void)error;
    return true;
}

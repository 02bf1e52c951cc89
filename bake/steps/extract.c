#include "bake/steps/steps.h"

bool step_extract(Bake *bake, Error *error) {
    (void)bake;
    (void)error;
    return true;
}

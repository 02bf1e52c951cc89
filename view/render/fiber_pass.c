#include "view/render/passes.h"

static bool draw(void *state, Frame *frame, Error *error) {
    (void)state, (void)frame, (void)error;
    return true;
}

const Pass fiber_pass = {0, draw};

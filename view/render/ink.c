#include "view/render/ink.h"

bool ink_style_layer(Frame *frame, LayerName layer, float opacity, Error *error) {
    (void)frame, (void)layer, (void)opacity;
    return fail(error, "style: ink is not built yet; choose another");
}

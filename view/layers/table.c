/* The layers. Within one shelf of the panel, their sections stand in this order. */
#include "view/layers/layer.h"

#define EACH_LAYER(ROW)                                                                            \
    ROW(cortex_layer)                                                                              \
    ROW(marks_layer)                                                                               \
    ROW(volumes_layer)                                                                             \
    ROW(slices_layer)                                                                              \
    ROW(parts_layer)                                                                               \
    ROW(fibers_layer)                                                                              \
    ROW(points_layer)                                                                              \
    ROW(objects_layer)

#define DECLARED(layer) extern const Layer layer;
EACH_LAYER(DECLARED)

#define LISTED(layer) &(layer),
const Layer *const layers[] = {EACH_LAYER(LISTED) NULL};

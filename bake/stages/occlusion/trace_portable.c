#define LANE_COUNT 4
#include "bake/stages/occlusion/kernel.h"

int trace_portable(const Tracer *tracer, Ray up) {
    return trace(tracer, up);
}

/* tools/make/kernels.mk gives this file its instruction set. */
#ifdef __x86_64__

#define LANE_COUNT 8
#include "bake/stages/occlusion/kernel.h"

int trace_avx2(const Tracer *tracer, Ray up) {
    return trace(tracer, up);
}

#endif

/* tools/make/kernels.mk gives this file its instruction set. */
#ifdef __x86_64__

#define LANE_COUNT 16
#include "bake/stages/occlusion/kernel.h"

int trace_avx512(const Tracer *tracer, Ray up) {
    return trace(tracer, up);
}

#endif

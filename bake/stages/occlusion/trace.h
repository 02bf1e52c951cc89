/* The occlusion kernel, once for each instruction set. */
#pragma once

#include "bake/stages/occlusion/rays.h"
#include "bake/stages/occlusion/tree.h"

/* The part of the sky that a child can hide. */
typedef struct {
    uint32_t first, count; /* of the meridians that it crosses */
    uint32_t bottom, top; /* the first one's place in `lower_than`, for the steps that enclose it */
} SkyWindow;

/* A child that waits to be visited. */
typedef struct {
    SkyWindow window;
    uint32_t child, next;
} Visit;

typedef struct {
    const OccluderTree *tree;
    const RayFan *fan;
    bool is_closed;
    Visit *visits; /* one thread's own; room for every leaf and node, and one more */
} Tracer;

/* How many of the fan's rays escape, with its z axis along `up`. */
typedef int TraceFunction(const Tracer *tracer, Ray up);

TraceFunction trace_portable, trace_avx2, trace_avx512;

/* What a subject's own process does. */
#pragma once

#include "bake/batch/batch.h"

/* In memory that the process shares with its parent, so that it outlives a crash. */
typedef struct {
    uint64_t recipe;
    bool is_settled; /* what follows is final; only the pictures may be left to draw */
    Outcome outcome;
    Error error; /* why it failed, or why it is or was out of date */
} WorkerResult;

void worker_run(const Batch *batch, const Job *job, int threads, WorkerResult *result);

/* The report's pictures of a subject, each in job_file(job, ending). */
typedef struct {
    const char *ending, *caption;
    int width;
    const char *flags; /* the viewer's, with spaces between */
} Picture;

enum { PICTURE_COUNT = 3, PICTURE_HEIGHT = 140 };
extern const Picture worker_pictures[PICTURE_COUNT];

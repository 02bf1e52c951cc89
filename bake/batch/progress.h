/* A batch's progress on stderr: a line for each subject, and on a terminal a bar below them. */
#pragma once

#include "bake/batch/batch.h"

typedef struct {
    size_t total, finished, failed;
    size_t worked; /* those that took a bake's time, as subjects that are up to date do not */
    double work_seconds;
    int at_once;
    bool quiet, is_terminal;
} Progress;

Progress progress_start(const Batch *batch, int at_once);
void progress_count(Progress *progress, const Job *job, double seconds);

/* Redraws the bar. The running jobs have had `running_seconds` between them. */
void progress_show(const Progress *progress, double running_seconds);
void progress_end(const Progress *progress);

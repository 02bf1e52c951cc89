#include "bake/batch/progress.h"

#include <math.h>

#include "bake/terminal.h"

enum { BAR_WIDTH = 24 };

Progress progress_start(const Batch *batch, int at_once) {
    return (Progress){.total = batch->jobs.count,
                      .at_once = at_once,
                      .quiet = batch->request.quiet,
                      .is_terminal = terminal_is_watched() && !batch->request.quiet};
}

static const char *duration(Arena *arena, double seconds) {
    if (seconds < 90) return text_format(arena, "%.0f s", ceil(seconds));
    long minutes = lround(seconds / 60);
    return minutes < 90 ? text_format(arena, "%ld min", minutes)
                        : text_format(arena, "%ld h %02ld min", minutes / 60, minutes % 60);
}

static const char *time_left(Arena *arena, const Progress *progress, double running_seconds) {
    double left = (double)(progress->total - progress->finished);
    if (!progress->worked || !left) return "";
    double work = left * progress->work_seconds / (double)progress->worked - running_seconds;
    return text_format(arena, ", about %s left",
                       duration(arena, fmax(work / fmin(left, progress->at_once), 1)));
}

static const char *describe(Arena *arena, const Job *job, double seconds) {
    switch (job->outcome) {
    case OUTCOME_BAKED: return text_format(arena, "baked in %s", duration(arena, seconds));
    case OUTCOME_KEPT: return "up to date";
    case OUTCOME_USABLE: return text_format(arena, "would be baked (%s)", job->error);
    case OUTCOME_MISSING: return text_format(arena, "missing: %s", job->error);
    default: return text_format(arena, "failed: %s", job->error);
    }
}

void progress_count(Progress *progress, const Job *job, double seconds) {
    bool has_failed = job->outcome <= OUTCOME_FAILED;
    progress->finished++;
    progress->failed += has_failed;
    if (job->outcome == OUTCOME_BAKED || job->outcome == OUTCOME_USABLE) {
        progress->worked++;
        progress->work_seconds += seconds;
    }
    if (progress->quiet && !has_failed) return;
    SCRATCH(scratch);
    progress_end(progress);
    fprintf(stderr, "[%zu/%zu] %s: %s%s\n", progress->finished, progress->total, job->name,
            describe(&scratch, job, seconds),
            progress->is_terminal || has_failed ? "" : time_left(&scratch, progress, 0));
}

void progress_show(const Progress *progress, double running_seconds) {
    if (!progress->is_terminal) return;
    SCRATCH(scratch);
    TextBuilder bar = {.arena = &scratch};
    for (size_t i = 0; i < BAR_WIDTH; i++)
        text_append(&bar, "%c", i < BAR_WIDTH * progress->finished / progress->total ? '#' : '.');
    fprintf(stderr, TERMINAL_ERASE_LINE "%s %zu of %zu, %zu failed%s", bar.text, progress->finished,
            progress->total, progress->failed, time_left(&scratch, progress, running_seconds));
}

void progress_end(const Progress *progress) {
    if (progress->is_terminal) fputs(TERMINAL_ERASE_LINE, stderr);
}

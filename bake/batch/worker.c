#include "bake/batch/worker.h"

#include <fcntl.h>
#include <omp.h>
#include <stdlib.h>
#include <unistd.h>

#include "bake/batch/process.h"
#include "bake/batch/recipe.h"
#include "bake/batch/record.h"
#include "bake/steps/steps.h"
#include "common/file.h"
#include "common/program.h"

/* Those of the layout "summary". */
const Picture worker_pictures[PICTURE_COUNT] = {
    {"surface-png", "Each hemisphere from both sides", 560,
     "--layout=surface --columns=4 --width=120"},
    {"glass-png", "The glass brain", 340, "--layout=glass --columns=3 --width=75"},
    {"opening-png", "As it opens", 170, "--background=light"},
};

static bool draw_picture(const Job *job, const Picture *picture) {
    SCRATCH(scratch);
    const char *path = job_file(&scratch, job, picture->ending);
    if (path_is_file(path)) return true;
    const char *words[] = {process_viewer_path(&scratch), text_format(&scratch, "--png=%s", path),
                           text_format(&scratch, "--size=%dx%d", picture->width, PICTURE_HEIGHT),
                           "--legend=off", "--labels=off"};
    TextList command = {0};
    for (size_t i = 0; i < COUNT_OF(words); i++) list_push(&scratch, &command, words[i]);
    TextList own = text_split(&scratch, picture->flags, " ");
    for (size_t i = 0; i < own.count; i++) list_push(&scratch, &command, own.items[i]);
    list_push(&scratch, &command, "--");
    list_push(&scratch, &command, job->request.output);
    return process_run(&scratch, command, NULL) == 0;
}

static void draw_pictures(const Job *job, int threads) {
    SCRATCH(scratch);
    setenv("LP_NUM_THREADS", text_format(&scratch, "%d", threads), false); /* software drawing */
    for (int i = 0; i < PICTURE_COUNT; i++)
        if (!draw_picture(job, &worker_pictures[i])) return;
}

static void send_stderr_to(const char *path, int mode) {
    int descriptor = open(path, O_WRONLY | O_CREAT | O_CLOEXEC | mode, 0666);
    if (descriptor < 0) return;
    dup2(descriptor, STDERR_FILENO);
    close(descriptor);
}

static bool bake(const Job *job, uint64_t recipe, Error *error) {
    SCRATCH(scratch);
    send_stderr_to(job_file(&scratch, job, "log"), O_TRUNC);
    unlink(job_file(&scratch, job, "record"));
    unlink(job_page(&scratch, job));
    for (int i = 0; i < PICTURE_COUNT; i++)
        unlink(job_file(&scratch, job, worker_pictures[i].ending));
    Log *log = log_create(&scratch, false);
    if (steps_run(&job->request, log, error) && record_success(job, recipe, log_inputs(log), error))
        return true;
    error_report(error, "error");
    return false;
}

static bool write_page(const Job *job, Error *error) {
    SCRATCH(scratch);
    const char *path = job_page(&scratch, job), *log = job_file(&scratch, job, "log");
    if (path_is_file(path)) return true;
    const char *words[] = {program_path(&scratch), "web",
                           text_format(&scratch, "--output=%s", path), "--", job->request.output};
    send_stderr_to(log, O_APPEND);
    return folder_create(path_folder(&scratch, path), error) &&
           (process_run(&scratch, (TextList){words, COUNT_OF(words)}, NULL) == 0 ||
            fail(error, "%s: could not be made; %s says why", path, log));
}

static Outcome settle(const Batch *batch, const Job *job, uint64_t recipe, Error *error) {
    SCRATCH(scratch);
    Standing standing = record_standing(&scratch, job, recipe);
    if (standing.is_current) return OUTCOME_KEPT;
    error_set(error, false, "%s",
              standing.has_failed && !batch->options.report_only ? "it failed last time"
                                                                 : standing.reason);
    if (batch->options.report_only) return standing.has_failed ? OUTCOME_FAILED : OUTCOME_MISSING;
    if (batch->options.dry_run)
        return steps_rehearse(&job->request, log_create_silent(&scratch), error) ? OUTCOME_USABLE
                                                                                 : OUTCOME_FAILED;
    return bake(job, recipe, error) ? OUTCOME_BAKED : OUTCOME_FAILED;
}

void worker_run(const Batch *batch, const Job *job, int threads, WorkerResult *result) {
    SCRATCH(scratch);
    omp_set_num_threads(threads);
    result->recipe = recipe_checksum(job);
    result->outcome = settle(batch, job, result->recipe, &result->error);
    bool has_bundle = result->outcome == OUTCOME_BAKED || result->outcome == OUTCOME_KEPT;
    if (has_bundle && batch->options.web && !batch->options.dry_run &&
        !write_page(job, &result->error))
        result->outcome = OUTCOME_FAILED;
    result->is_settled = true;
    if (!has_bundle || !batch->options.pictures || batch->options.dry_run) return;
    send_stderr_to(job_file(&scratch, job, "log"), O_APPEND);
    draw_pictures(job, threads);
}

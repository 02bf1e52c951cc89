/* A batch: many bakes into one folder. Beside the bundles stand the report and a hidden folder,
 * .batch, that holds each subject's record, lock, log and pictures. */
#pragma once

#include "bake/request.h"

typedef enum {
    OUTCOME_MISSING, /* not baked, or out of date */
    OUTCOME_FAILED,
    OUTCOME_BAKED,
    OUTCOME_KEPT,   /* it was up to date */
    OUTCOME_USABLE, /* a dry run found that it would be baked */
} Outcome;

typedef struct {
    const char *name;
    Request request;
    size_t line; /* of the manifest */
    Outcome outcome;
    const char *error; /* why it failed or is missing */
} Job;

typedef LIST(Job) Jobs;

/* One of several equal shares of the jobs, counted from 1. A count of 0 means all the jobs. */
typedef struct {
    int number, count;
} Share;

typedef struct {
    int jobs;
    float timeout_minutes;
    bool pictures, web, dry_run, report_only;
    Share task;
    bool slurm, wait;
    int max_tasks, max_running;
} BatchOptions;

typedef struct {
    Arena *arena;
    BatchOptions options;
    Request request; /* the command line: what every job starts from. `output` is the folder */
    Jobs jobs;
} Batch;

/* ---- jobs.c and manifest.c ---- */

/* Lists the jobs of a subjects folder or a manifest, and refuses bad or repeated names. */
bool jobs_list(Batch *batch, const char *source, Error *error);
bool manifest_read(Batch *batch, const char *path, Error *error);

/* A job that has the command line's request, as a copy of its own. */
Job job_start(const Batch *batch);

/* DIR/.batch/NAME.ENDING */
char *job_file(Arena *arena, const Job *job, const char *ending);

/* Where --web puts its page. */
char *job_page(Arena *arena, const Job *job);
char *batch_state_folder(Arena *arena, const Batch *batch);

/* Every path that the request names. */
typedef struct {
    const char *flag, **place;
} PathPlace;

typedef LIST(PathPlace) PathPlaces;
PathPlaces job_paths(Arena *arena, Request *request);

/* ---- pool.c ---- */

/* Runs each job in a process of its own, and notes its outcome. False only if interrupted. */
bool pool_run(Batch *batch, Error *error);

/* ---- slurm.c ---- */

/* Submits tasks and a report job that run the program again with `words`. */
bool slurm_submit(const Batch *batch, TextList words, TextList sbatch_words, Error *error);

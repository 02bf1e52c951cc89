/* Runs a batch's jobs, each in a process of its own, so that a crash or a hang is one subject's
 * alone and memory does not grow. A subject is locked while it is worked on: another run on the
 * same folder takes other subjects meanwhile, and later finds this one up to date. */
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <string.h>
#include <sys/file.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include "bake/batch/process.h"
#include "bake/batch/progress.h"
#include "bake/batch/record.h"
#include "bake/batch/worker.h"
#include "bake/destination.h"
#include "bake/steps/steps.h"
#include "common/clock.h"

enum { POLL_NANOSECONDS = 200 * 1000 * 1000, NO_LOCK = -1 };

static const double BYTES_FOR_A_BAKE = 2e9; /* ample, for choosing how many run at once */

typedef struct {
    Job *job; /* NULL if the slot is free */
    pid_t process;
    int lock;
    double start;
    bool is_overdue;
    WorkerResult result;
} Slot;

typedef struct {
    Batch *batch;
    Slot *slots; /* shared with the workers */
    int slot_count, threads;
    bool *is_started; /* for each job */
    Progress progress;
} Pool;

/* ---- Locks ---- */

/* False if another run has the subject. Where the file system has no locks the work goes ahead
 * without: bundles still take their names only when whole. */
static bool try_lock(const Job *job, int *lock) {
    SCRATCH(scratch);
    *lock = open(job_file(&scratch, job, "lock"), O_RDWR | O_CREAT | O_CLOEXEC, 0666);
    if (*lock < 0 || flock(*lock, LOCK_EX | LOCK_NB) == 0) return true;
    bool is_held = errno == EWOULDBLOCK;
    close(*lock);
    *lock = NO_LOCK;
    return !is_held;
}

static void clear_leftovers(const Slot *slot) {
    if (slot->lock == NO_LOCK) return;
    SCRATCH(scratch);
    destination_clear(slot->job->request.output);
    destination_clear(job_file(&scratch, slot->job, "record"));
    for (int i = 0; i < PICTURE_COUNT; i++)
        destination_clear(job_file(&scratch, slot->job, worker_pictures[i].ending));
}

/* Clears what a killed worker left too, whether this run's or an earlier one's. */
static void release(Slot *slot) {
    clear_leftovers(slot);
    if (slot->lock != NO_LOCK) {
        flock(slot->lock, LOCK_UN); /* closing is not enough: other workers have inherited it */
        close(slot->lock);
    }
    slot->job = NULL;
}

/* ---- One job ---- */

static void explain_end(const Pool *pool, Slot *slot, int status) {
    Error *error = &slot->result.error;
    SCRATCH(scratch);
    if (slot->is_overdue)
        error_set(error, false, "timed out after %g minutes; check its files, or raise --timeout",
                  (double)pool->batch->options.timeout_minutes);
    else if (WIFSIGNALED(status) && WTERMSIG(status) == SIGKILL)
        error_set(error, false,
                  "was killed, perhaps for want of memory; run again with fewer --jobs");
    else
        error_set(error, false, "crashed (%s); see %s",
                  WIFSIGNALED(status) ? strsignal(WTERMSIG(status)) : "it ended early",
                  job_file(&scratch, slot->job, "log"));
    slot->result.outcome = OUTCOME_FAILED;
}

static void finish(Pool *pool, Slot *slot) {
    const BatchOptions *options = &pool->batch->options;
    Job *job = slot->job;
    job->outcome = slot->result.outcome;
    if (job->outcome != OUTCOME_BAKED && job->outcome != OUTCOME_KEPT)
        job->error = text_format(pool->batch->arena, "%s", slot->result.error.message);
    if (job->outcome == OUTCOME_FAILED && !options->dry_run && !options->report_only)
        record_failure(job, slot->result.recipe, job->error);
    progress_count(&pool->progress, job, clock_seconds() - slot->start);
    release(slot);
}

/* False if the job must wait for another run. */
static bool start(Pool *pool, Slot *slot, Job *job) {
    int lock = NO_LOCK;
    if (!pool->batch->options.dry_run && !try_lock(job, &lock)) return false;
    *slot = (Slot){.job = job, .lock = lock, .start = clock_seconds()};
    clear_leftovers(slot); /* first, since they may be what fills the disk */
    pid_t process = process_fork();
    if (process == 0) {
        worker_run(pool->batch, job, pool->threads, &slot->result);
        _exit(STATUS_DONE);
    }
    slot->process = process;
    if (process > 0) return true;
    slot->result.outcome = OUTCOME_FAILED;
    error_set(&slot->result.error, false, "cannot be started: %s; run again with fewer --jobs",
              strerror(errno));
    finish(pool, slot);
    return true;
}

static void look_after(Pool *pool, Slot *slot) {
    int status;
    double limit = 60.0 * pool->batch->options.timeout_minutes;
    if (waitpid(slot->process, &status, WNOHANG) == slot->process) {
        if (!slot->result.is_settled) explain_end(pool, slot, status);
        finish(pool, slot);
    } else if (limit > 0 && clock_seconds() - slot->start > limit) {
        slot->is_overdue = true;
        kill(slot->process, SIGKILL);
    }
}

/* ---- All jobs ---- */

static void fill(Pool *pool, Slot *slot) {
    Jobs jobs = pool->batch->jobs;
    for (size_t i = 0; i < jobs.count && !slot->job; i++)
        if (!pool->is_started[i]) pool->is_started[i] = start(pool, slot, &jobs.items[i]);
}

static void tend(Pool *pool) {
    double running_seconds = 0;
    for (Slot *slot = pool->slots; slot < pool->slots + pool->slot_count; slot++) {
        if (slot->job) look_after(pool, slot);
        if (!slot->job) fill(pool, slot);
        if (slot->job) running_seconds += clock_seconds() - slot->start;
    }
    progress_show(&pool->progress, running_seconds);
}

static void stop_all(Pool *pool) {
    for (Slot *slot = pool->slots; slot < pool->slots + pool->slot_count; slot++) {
        if (!slot->job) continue;
        kill(slot->process, SIGKILL);
        waitpid(slot->process, NULL, 0);
        release(slot);
    }
}

/* False if interrupted. */
static bool run_to_end(Pool *pool) {
    sigset_t signals = destination_interruptions(), before;
    sigaddset(&signals, SIGCHLD);
    signal(SIGCHLD, SIG_DFL); /* if the caller ignores it, workers' statuses are lost */
    sigprocmask(SIG_BLOCK, &signals, &before);
    for (tend(pool); pool->progress.finished < pool->progress.total; tend(pool)) {
        int number = sigtimedwait(&signals, NULL, &(struct timespec){.tv_nsec = POLL_NANOSECONDS});
        if (number > 0 && number != SIGCHLD) break;
    }
    stop_all(pool);
    progress_end(&pool->progress);
    sigprocmask(SIG_SETMASK, &before, NULL);
    return pool->progress.finished == pool->progress.total;
}

/* Whole bakes side by side use the cores better than threads do, so there is one for each two
 * cores, as far as the memory goes. A scheduler's task has asked for one bake's memory. */
static int choose_slot_count(const Batch *batch, int cores) {
    int count = batch->options.jobs;
    if (!count && !batch->options.task.count) {
        double memory = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
        count = cores / (batch->request.threads ? batch->request.threads : 2);
        if (count > memory / BYTES_FOR_A_BAKE) count = (int)(memory / BYTES_FOR_A_BAKE);
    }
    if ((size_t)count > batch->jobs.count) count = (int)batch->jobs.count;
    return count < 1 ? 1 : count;
}

bool pool_run(Batch *batch, Error *error) {
    int cores = steps_allowed_cores();
    Pool pool = {.batch = batch, .slot_count = choose_slot_count(batch, cores)};
    pool.threads = cores > pool.slot_count ? cores / pool.slot_count : 1;
    pool.is_started = arena_array(batch->arena, bool, batch->jobs.count);
    pool.progress = progress_start(batch, pool.slot_count);
    size_t size = (size_t)pool.slot_count * sizeof(Slot);
    pool.slots = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (pool.slots == MAP_FAILED) return fail(error, "there is no memory for so many --jobs");
    if (!batch->request.quiet)
        fprintf(stderr, "Subjects: %zu. At once: %d. Threads for each: %d.\n", batch->jobs.count,
                pool.slot_count, batch->request.threads ? batch->request.threads : pool.threads);
    bool is_complete = run_to_end(&pool);
    munmap(pool.slots, size);
    return is_complete || fail(error,
                               "interrupted after %zu of %zu subjects; run the same command "
                               "to carry on",
                               pool.progress.finished, pool.progress.total);
}

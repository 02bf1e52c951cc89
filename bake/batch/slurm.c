/* Hands a batch to Slurm: an array whose tasks each run `batch --task I/N`, and a job after it that
 * runs `batch --report-only`. The user's words reach both as arguments of a fixed script. */
#include <stdlib.h>
#include <string.h>

#include "bake/batch/batch.h"
#include "bake/batch/process.h"
#include "common/file.h"
#include "common/program.h"

enum { USUAL_ARRAY_SIZE = 1001, SBATCH_NOT_FOUND = 127 };

static const char script[] =
    "#!/bin/sh\n"
    "# Run by Slurm. Arguments: the program, the number of tasks or \"report\", the batch's "
    "words.\n"
    "program=$1 tasks=$2\n"
    "shift 2\n"
    "[ \"$tasks\" = report ] && exec \"$program\" batch --report-only \"$@\"\n"
    "exec \"$program\" batch --task \"$SLURM_ARRAY_TASK_ID/$tasks\" \"$@\"\n";

typedef struct {
    const Batch *batch;
    TextList words, sbatch_words;
    const char *script_path;
} Submission;

typedef struct {
    long job;            /* 0 if it was refused */
    const char *cluster; /* the one that sbatch chose with --clusters, or NULL */
} Receipt;

/* The number after `name` in the text of scontrol, or `usual`. */
static long setting(const char *config, const char *name, long usual) {
    const char *found = config ? strstr(config, name) : NULL;
    if (!found) return usual;
    found += strlen(name);
    return strtol(found + strspn(found, " ="), NULL, 10);
}

static long least(long a, long b) {
    return a < b ? a : b;
}

/* Tasks are numbered from 1, and the highest number must be below MaxArraySize. */
static long count_tasks(const Batch *batch) {
    char *config = NULL;
    const char *words[] = {"scontrol", "show", "config"};
    process_run(batch->arena, (TextList){words, COUNT_OF(words)}, &config);
    long count = (long)batch->jobs.count;
    count = least(count, setting(config, "MaxArraySize", USUAL_ARRAY_SIZE) - 1);
    count = least(count, setting(config, "max_array_tasks", count));
    return batch->options.max_tasks ? least(count, batch->options.max_tasks) : count;
}

/* In sbatch's file names a percent sign must be doubled, and a backslash cannot be had at all. */
static const char *log_option(const Batch *batch, const char *name) {
    const char *folder = batch_state_folder(batch->arena, batch);
    if (strchr(folder, '\\')) return "--output=/dev/null";
    TextBuilder option = {.arena = batch->arena};
    text_append(&option, "--output=");
    for (const char *c = folder; *c; c++) text_append(&option, *c == '%' ? "%c%%" : "%c", *c);
    text_append(&option, "/%s", name);
    return option.text;
}

static void add_words(Arena *arena, TextList *command, TextList words) {
    for (size_t i = 0; i < words.count; i++)
        if (words.items[i]) list_push(arena, command, words.items[i]);
}

/* sbatch prints "NUMBER" or "NUMBER;CLUSTER", on some sites among lines of their own. */
static Receipt read_receipt(Arena *arena, const char *output) {
    Receipt receipt = {0};
    TextList lines = text_split(arena, output, "\n");
    for (size_t i = 0; i < lines.count; i++) {
        TextList fields = text_split(arena, lines.items[i], ";");
        long job;
        if (fields.count && text_to_integer(fields.items[0], &job))
            receipt = (Receipt){job, fields.count > 1 ? fields.items[1] : NULL};
    }
    return receipt;
}

/* A quiet sbatch prints no job number, and the report's job needs the array's. The option may be
 * shortened, or stand in a bunch of letters that take no value, as in -HQ. */
static TextList without_quiet(Arena *arena, TextList words) {
    TextList kept = {0};
    for (size_t i = 0; i < words.count; i++) {
        const char *word = words.items[i];
        if (text_starts_with(word, "--qu") && text_starts_with("--quiet", word)) continue;
        size_t bunch = word[0] == '-' ? strspn(word + 1, "HOQWsv") : 0;
        for (const char *q; (q = memchr(word, 'Q', bunch ? 1 + bunch : 0)); bunch--)
            word = text_format(arena, "%.*s%s", (int)(q - word), word, q + 1);
        if (word == words.items[i] || word[1]) list_push(arena, &kept, word);
    }
    return kept;
}

/* Of an option that is given twice sbatch takes the last, so `defaults` yield to the user's options
 * and `essentials` do not. Gives sbatch's status, which with --wait is the job's. */
static int submit(const Submission *submission, TextList defaults, TextList essentials,
                  const char *tasks, Receipt *receipt) {
    Arena *arena = submission->batch->arena;
    const char *start[] = {"sbatch", "--parsable"};
    const char *run[] = {submission->script_path, program_path(arena), tasks};
    const TextList parts[] = {{start, COUNT_OF(start)}, defaults,
                              submission->sbatch_words, essentials,
                              {run, COUNT_OF(run)},     submission->words};
    TextList command = {0};
    for (size_t i = 0; i < COUNT_OF(parts); i++) add_words(arena, &command, parts[i]);
    char *output = NULL;
    int status = process_run(arena, command, &output);
    *receipt = read_receipt(arena, output ? output : "");
    return status;
}

static bool submit_array(const Submission *submission, Receipt *receipt, Error *error) {
    const Batch *batch = submission->batch;
    Arena *arena = batch->arena;
    long tasks = count_tasks(batch);
    if (tasks < 1)
        return fail(error, "this cluster allows no job arrays; submit jobs that use --task I/N");
    int threads = batch->request.threads, running = batch->options.max_running;
    const char *defaults[] = {"--job-name=sulcus-bake", log_option(batch, "slurm-%A_%a.out"),
                              threads ? text_format(arena, "--cpus-per-task=%d", threads) : NULL};
    const char *array = text_format(arena, "--array=1-%ld%s", tasks,
                                    running ? text_format(arena, "%%%d", running) : "");
    int status = submit(submission, (TextList){defaults, COUNT_OF(defaults)}, (TextList){&array, 1},
                        text_format(arena, "%ld", tasks), receipt);
    if (status == SBATCH_NOT_FOUND)
        return fail(error,
                    "sbatch: is not on the PATH; run this on a node of the cluster, or leave "
                    "out --slurm");
    if (status)
        return fail(error,
                    "sbatch: refused the array; mend the options after --, or lower --max-tasks");
    if (!receipt->job)
        return fail(error, "sbatch: gave no job number, so no report can follow; if squeue lists "
                           "the array, run the same command with --report-only when it has ended");
    if (!batch->request.quiet)
        fprintf(stderr, "Submitted %zu subjects as %ld tasks of job %ld\n", batch->jobs.count,
                tasks, receipt->job);
    printf("%ld\n", receipt->job);
    return true;
}

/* A job's number means something only on its own cluster. */
static bool submit_report(const Submission *submission, Receipt array, Error *error) {
    const Batch *batch = submission->batch;
    const char *defaults[] = {"--job-name=sulcus-report", log_option(batch, "slurm-%j.out")};
    const char *essentials[] = {
        text_format(batch->arena, "--dependency=afterany:%ld", array.job),
        array.cluster ? text_format(batch->arena, "--clusters=%s", array.cluster) : NULL,
        batch->options.wait ? "--wait" : NULL};
    Receipt receipt;
    int status = submit(submission, (TextList){defaults, COUNT_OF(defaults)},
                        (TextList){essentials, COUNT_OF(essentials)}, "report", &receipt);
    long job = receipt.job;
    if (!job)
        return fail(error,
                    "sbatch: refused the report's job; when job %ld has ended, run the same "
                    "command with --report-only",
                    array.job);
    printf("%ld\n", job);
    const char *report = path_join(batch->arena, batch->request.output, "report.html");
    if (status)
        return fail(error, "not every subject was baked; see %s, then run the same command again",
                    report);
    if (!batch->request.quiet)
        fprintf(stderr, "Job %ld %s %s\n", job, batch->options.wait ? "wrote" : "will write",
                report);
    return true;
}

bool slurm_submit(const Batch *batch, TextList words, TextList sbatch_words, Error *error) {
    const char *folder = batch_state_folder(batch->arena, batch);
    const char *path =
        text_format(batch->arena, "%s%s/slurm.sh", folder[0] == '-' ? "./" : "", folder);
    Submission submission = {batch, words, without_quiet(batch->arena, sbatch_words), path};
    Receipt array;
    return file_write(path, script, strlen(script), error) &&
           submit_array(&submission, &array, error) && submit_report(&submission, array, error);
}

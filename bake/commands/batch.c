#include <string.h>

#include "bake/batch/report.h"
#include "bake/commands/commands.h"
#include "bake/web/page.h"
#include "common/file.h"

static bool parse_share(const Option *option, const char *text, void *value, Arena *arena,
                        Error *error) {
    (void)option, (void)error;
    const char *slash = strchr(text, '/');
    long number, count;
    if (!slash || !text_to_integer(text_copy(arena, text, (size_t)(slash - text)), &number) ||
        !text_to_integer(slash + 1, &count))
        return false;
    if (number < 1 || number > count || count > INT32_MAX)
        return fail_usage(error, "cannot be '%s'; number the tasks from 1/N to N/N", text);
    *(Share *)value = (Share){(int)number, (int)count};
    return true;
}

static const OptionType share_type = {parse_share, NULL, "I/N"};

#define ROW(group, name, type, member, initial, help, ...)                                         \
    { name, &(type), offsetof(BatchOptions, member), initial, help, group, __VA_ARGS__ }
#define BATCH(...)                                                                                 \
    ROW("The batch; in any path, {subject} and {name} stand for each subject's", __VA_ARGS__)
#define SLURM(...) ROW("Slurm; words after -- go to sbatch", __VA_ARGS__)

/* clang-format off */
static const Option rows[] = {
    BATCH("jobs", option_integer, jobs, "0",
          "How many subjects share the cores at once; 0 chooses", "N", 0, 1024, 'j'),
    BATCH("timeout", option_number, timeout_minutes, "60",
          "Give up on a subject after this long; 0 never does", "MINUTES", 0, 1e6f),
    BATCH("pictures", option_switch, pictures, "on", "Draw pictures for the report", NULL),
    BATCH("web", option_flag, web, NULL,
          "Write a page for each subject into web/, and link it from the report", NULL),
    BATCH("dry-run", option_flag, dry_run, NULL, "Check every input, and write nothing", NULL),
    BATCH("task", share_type, task, NULL,
          "Bake only the Ith of N shares, counted from 1, and write no report", NULL),
    BATCH("report-only", option_flag, report_only, NULL,
          "Bake nothing, and write the report on what is there", NULL),
    SLURM("slurm", option_flag, slurm, NULL, "Submit a job array, and a job for the report", NULL),
    SLURM("wait", option_flag, wait, NULL, "Wait for the report, and end with its status", NULL),
    SLURM("max-tasks", option_integer, max_tasks, "0",
          "The most tasks in the array; 0 takes the cluster's limit", "N", 0, 1e7f),
    SLURM("max-running", option_integer, max_running, "0",
          "The most tasks that run at once; 0 sets no limit", "N", 0, 1e7f),
};
/* clang-format on */

static const OptionTable table = {rows, COUNT_OF(rows)};

/* Cuts the words after "--" off the list, and returns them. */
static TextList cut_sbatch_words(TextList *words) {
    for (size_t i = 0; i < words->count; i++) {
        if (!text_equal(words->items[i], "--")) continue;
        TextList rest = texts_slice(*words, i + 1, words->count);
        words->count = i;
        return rest;
    }
    return (TextList){0};
}

static bool parse(Batch *batch, TextList words, const char **source, Error *error) {
    OptionTarget targets[1 + REQUEST_TABLE_COUNT] = {{table, &batch->options}};
    TextList operands = {0};
    options_reset(targets[0], batch->arena);
    request_start(batch->arena, &batch->request, targets + 1);
    if (!options_parse(targets, COUNT_OF(targets), words, &operands, batch->arena, error))
        return false;
    request_finish(&batch->request);
    if (operands.count != 1)
        return fail_usage(error,
                          "batch takes one manifest or subjects folder, but has %zu; quote "
                          "any pattern, and see --help",
                          operands.count);
    *source = operands.items[0];
    return batch->request.output || fail_usage(error, "no output is named; add -o DIR");
}

/* Every Nth job, so that the shares stay alike however the subjects are sorted. */
static void keep_share(Jobs *jobs, Share share) {
    size_t kept = 0;
    for (size_t i = (size_t)share.number - 1; i < jobs->count; i += (size_t)share.count)
        jobs->items[kept++] = jobs->items[i];
    jobs->count = kept;
}

static bool prepare_folder(const Batch *batch, Error *error) {
    SCRATCH(scratch);
    Output *trial;
    return folder_create(batch_state_folder(&scratch, batch), error) &&
           output_begin(&scratch, path_join(&scratch, batch->request.output, "report.tsv"), &trial,
                        error);
}

static bool conclude(const Batch *batch, bool has_report, Error *error) {
    size_t counts[OUTCOME_USABLE + 1] = {0};
    for (size_t i = 0; i < batch->jobs.count; i++) counts[batch->jobs.items[i].outcome]++;
    size_t failed = counts[OUTCOME_FAILED] + counts[OUTCOME_MISSING];
    const char *report = path_join(batch->arena, batch->request.output, "report.html");
    if (!batch->request.quiet) {
        fprintf(stderr, "\n%zu %s, %zu up to date, %zu failed\n",
                counts[OUTCOME_BAKED] + counts[OUTCOME_USABLE],
                batch->options.dry_run ? "to bake" : "baked", counts[OUTCOME_KEPT], failed);
        if (has_report) fprintf(stderr, "Wrote %s\n", report);
    }
    return !failed || fail(error,
                           "%zu of %zu subjects failed; mend them, and run the same command "
                           "to redo only those",
                           failed, batch->jobs.count);
}

static bool run(Arena *arena, TextList words, Error *error) {
    Batch batch = {.arena = arena};
    const BatchOptions *options = &batch.options;
    TextList sbatch_words = cut_sbatch_words(&words);
    const char *source;
    if (!parse(&batch, words, &source, error)) return false;
    if (!options->slurm && (sbatch_words.count || options->wait))
        return fail_usage(error, "--wait and the words after -- are for Slurm; add --slurm");
    if (options->web && !page_check_program(error)) return false;
    if (!jobs_list(&batch, source, error) || (!options->dry_run && !prepare_folder(&batch, error)))
        return false;

    /* Slurm's jobs get the same words, --slurm among them, after --task or --report-only. */
    bool is_whole = !options->task.count && !options->dry_run;
    if (options->slurm && is_whole && !options->report_only)
        return slurm_submit(&batch, words, sbatch_words, error);
    if (options->task.count) keep_share(&batch.jobs, options->task);
    return (!batch.jobs.count || pool_run(&batch, error)) &&
           (!is_whole || report_write(&batch, error)) && conclude(&batch, is_whole, error);
}

const Command batch_command = {
    .name = "batch",
    .usage = "MANIFEST|SUBJECTS_DIR [INPUTS] -o DIR [--slurm [-- SBATCH_OPTIONS]]",
    .summary =
        "Bake a cohort and report on it; run again, redo only what is missing or out of date",
    .tables = {&table, &request_source_options, &request_input_options, &request_bake_options},
    .run = run,
};

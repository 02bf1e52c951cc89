/* Which subjects a batch has, and what each is called. */
#include <string.h>
#include <sys/stat.h>

#include "bake/batch/batch.h"
#include "bake/destination.h"
#include "bake/sources/fmriprep.h"
#include "common/file.h"

enum { LONGEST_NAME = 200 }; /* leaves room for the endings of temporary files */

Job job_start(const Batch *batch) {
    Job job = {.request = batch->request};
    job.request.inputs.items = NULL;
    job.request.inputs.count = 0;
    for (size_t i = 0; i < batch->request.inputs.count; i++)
        list_push(batch->arena, &job.request.inputs, batch->request.inputs.items[i]);
    return job;
}

char *batch_state_folder(Arena *arena, const Batch *batch) {
    return path_join(arena, batch->request.output, ".batch");
}

char *job_file(Arena *arena, const Job *job, const char *ending) {
    return text_format(arena, "%s/.batch/%s.%s", path_folder(arena, job->request.output), job->name,
                       ending);
}

char *job_page(Arena *arena, const Job *job) {
    return text_format(arena, "%s/web/%s.html", path_folder(arena, job->request.output), job->name);
}

static void add_paths(Arena *arena, OptionTable table, void *values, PathPlaces *places) {
    for (const Option *option = table.rows; option < table.rows + table.count; option++) {
        if (option->type != &option_path || text_equal(option->name, "output")) continue;
        const char **place = (const char **)((char *)values + option->offset);
        bool is_word = *place && text_equal(option->name, "to-mni") && request_is_mni_word(*place);
        if (*place && !is_word) list_push(arena, places, (PathPlace){option->name, place});
    }
}

PathPlaces job_paths(Arena *arena, Request *request) {
    PathPlaces places = {0};
    if (request->subject) list_push(arena, &places, (PathPlace){"subject", &request->subject});
    add_paths(arena, request_source_options, request, &places);
    add_paths(arena, request_bake_options, request, &places);
    add_paths(arena, request_input_options, &request->shared, &places);
    for (size_t i = 0; i < request->inputs.count; i++) {
        list_push(arena, &places, (PathPlace){"input", &request->inputs.items[i].path});
        add_paths(arena, request_input_options, &request->inputs.items[i].options, &places);
    }
    return places;
}

/* ---- A subjects folder ---- */

static bool has_subject_folders(const char *folder) {
    SCRATCH(scratch);
    const char *const names[] = {"surf", "mri", "label"};
    for (size_t i = 0; i < COUNT_OF(names); i++)
        if (path_is_folder(path_join(&scratch, folder, names[i]))) return true;
    return false;
}

/* An empty or unreadable folder and a broken link count, so that the report tells of them. The
 * links to its templates that FreeSurfer leaves in every subjects folder do not. */
static bool is_subject(const char *path) {
    struct stat status;
    bool is_link = lstat(path, &status) == 0 && S_ISLNK(status.st_mode);
    if (is_link &&
        (text_starts_with(path_name(path), "fsaverage") || text_ends_with(path, "h.EC_average")))
        return false;
    SCRATCH(scratch);
    TextList names;
    Error ignored;
    return has_subject_folders(path) || !folder_list(&scratch, path, &names, &ignored) ||
           !names.count;
}

static bool asks_for_sessions(const Batch *batch) {
    SCRATCH(scratch);
    Request request = batch->request;
    PathPlaces paths = job_paths(&scratch, &request);
    for (size_t i = 0; i < paths.count; i++)
        if (strstr(*paths.items[i].place, "{session}")) return true;
    return false;
}

static void add_job(Batch *batch, const char *subject) {
    Job job = job_start(batch);
    job.request.subject = subject;
    list_push(batch->arena, &batch->jobs, job);
}

/* Sessions that would give the same bundle are one job. */
static void add_sessions(Batch *batch, const char *subject) {
    bool have_anatomies;
    TextList sessions = fmriprep_sessions(batch->arena, subject, &have_anatomies);
    if (!have_anatomies && !asks_for_sessions(batch)) sessions.count = 0;
    if (!sessions.count) add_job(batch, subject);
    for (size_t i = 0; i < sessions.count; i++)
        add_job(batch, path_join(batch->arena, subject, sessions.items[i]));
}

static bool holds_fmriprep(const char *folder, TextList names) {
    SCRATCH(scratch);
    for (size_t i = 0; i < names.count; i++)
        if (fmriprep_is_subject(path_join(&scratch, folder, names.items[i]))) return true;
    return false;
}

static bool list_folder(Batch *batch, const char *folder, Error *error) {
    if (path_is_folder(path_join(batch->arena, folder, "surf")) || fmriprep_is_subject(folder))
        return fail(error, "%s: is one subject; name the folder that holds the subjects", folder);
    TextList names;
    if (!folder_list(batch->arena, folder, &names, error)) return false;
    bool is_derivatives = holds_fmriprep(folder, names);
    for (size_t i = 0; i < names.count; i++) {
        char *path = path_join(batch->arena, folder, names.items[i]);
        if (path_is_file(path) || destination_is(path, batch->request.output)) continue;
        if (is_derivatives) { /* whose other folders are logs and sources; a failed subject counts
                               */
            if (text_starts_with(names.items[i], "sub-")) add_sessions(batch, path);
        } else if (is_subject(path)) {
            add_job(batch, path);
        } else if (!batch->request.quiet) {
            fprintf(stderr, "Skipping %s, which is not a subject\n", text_make_printable(path));
        }
    }
    return true;
}

/* ---- Names and patterns ---- */

/* What a pattern's words stand for. */
typedef struct {
    const char *subject, *session, *name;
} Names;

/* The bundle of "sub-01/ses-2" is "sub-01_ses-2". */
static Names names_of(Arena *arena, const Job *job) {
    const char *path = job->request.subject, *given = job->name ? job->name : "";
    if (!path) return (Names){given, "", given};
    Names names = {path_without_extension(arena, path_last_name(arena, path), ".h5"), ""};
    names.name = names.subject;
    if (text_starts_with(names.subject, "ses-") && fmriprep_is_subject(path)) {
        names.session = names.subject;
        names.subject = path_name(path_folder(arena, path_resolved(arena, path)));
        names.name = text_format(arena, "%s_%s", names.subject, names.session);
    }
    if (job->name) names.name = job->name;
    return names;
}

static const char *fill_pattern(Arena *arena, const char *pattern, Names names) {
    if (!strchr(pattern, '{')) return pattern;
    TextBuilder filled = {.arena = arena};
    while (*pattern) {
        const char *value = text_starts_with(pattern, "{subject}")   ? names.subject
                            : text_starts_with(pattern, "{session}") ? names.session
                            : text_starts_with(pattern, "{name}")    ? names.name
                                                                     : NULL;
        text_append(&filled, "%.*s", value ? (int)strlen(value) : 1, value ? value : pattern);
        pattern += value ? strcspn(pattern, "}") + 1 : 1;
    }
    return filled.text;
}

static const char *fault_of_name(const char *name) {
    if (!name[0]) return "is empty";
    if (strchr(name, '/')) return "has a slash, and would leave the output folder";
    if (name[0] == '.') return "starts with a dot, and would leave the output folder or hide in it";
    if (strlen(name) > LONGEST_NAME) return "is too long";
    for (const char *c = name; *c; c++)
        if ((unsigned char)*c < ' ') return "has a tab, a line break or another control character";
    return NULL;
}

static bool complete(Batch *batch, Job *job, Error *error) {
    Arena *arena = batch->arena;
    Request *request = &job->request;
    Names names = names_of(arena, job);
    job->name = names.name;
    const char *fault = fault_of_name(job->name);
    if (fault)
        return fail(error, "the name '%.200s' %s; give a plain name in a manifest's name column",
                    job->name, fault);
    for (const Job *other = batch->jobs.items; other < job; other++)
        if (text_equal(other->name, job->name))
            return fail(error,
                        "the name '%s' is a duplicate of line %zu's; give each row its own "
                        "in a name column",
                        job->name, other->line);

    SCRATCH(scratch);
    PathPlaces paths = job_paths(&scratch, request);
    for (size_t i = 0; i < paths.count; i++)
        *paths.items[i].place = fill_pattern(arena, *paths.items[i].place, names);
    request->output = path_join(arena, request->output, text_format(&scratch, "%s.h5", job->name));
    if (request->subject && destination_is(request->subject, request->output))
        return fail(error, "%s would replace its own input; choose another folder",
                    request->output);
    return true;
}

bool jobs_list(Batch *batch, const char *source, Error *error) {
    if (!(path_is_folder(source) ? list_folder : manifest_read)(batch, source, error)) return false;
    for (Job *job = batch->jobs.items; job && job < batch->jobs.items + batch->jobs.count; job++) {
        if (complete(batch, job, error)) continue;
        return job->line ? fail_within(error, "%s: line %zu", source, job->line)
                         : fail_within(error, "%s", source);
    }
    return batch->jobs.count || fail(error,
                                     "%s: has no subjects; name a FreeSurfer subjects folder, "
                                     "fMRIPrep's output or a manifest",
                                     source);
}

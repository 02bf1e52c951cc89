/* A record is text. Its first line is a checksum of the recipe: the program's version, the options,
 * and the files that they name. Then comes "error MESSAGE", or a line "CHECKSUM PATH" for the
 * bundle and for each file that was read. Dates play no part: copying and restoring change them. */
#include "bake/batch/record.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <xxhash.h>

#include "bake/sources/analysis.h"
#include "bake/sources/subject.h"
#include "common/file.h"
#include "common/text_file.h"
#include "common/version.h"

/* The same from whichever folder the batch is run. */
static const char *full_path(Arena *arena, const char *path) {
    char *resolved = realpath(path, NULL);
    const char *full = text_format(arena, "%s", resolved ? resolved : path);
    free(resolved);
    return full;
}

/* So that a map or a tract that has appeared in an input's folder is noticed. */
static void append_listing(TextBuilder *recipe, const Input *input) {
    SCRATCH(scratch);
    TextList names = {0};
    Error ignored;
    if (!path_is_folder(input->path) ||
        !(input->kind == INPUT_SPM ? analysis_list_maps : folder_list)(&scratch, input->path,
                                                                       &names, &ignored))
        return;
    for (size_t i = 0; i < names.count; i++) {
        const char *path = path_join(&scratch, input->path, path_name(names.items[i]));
        text_append(recipe, "%s\n", full_path(&scratch, path));
    }
}

static const char *recipe_line(Arena *arena, const Job *job) {
    Request request = job->request;
    TextBuilder recipe = {.arena = arena};
    text_append(&recipe, "%s %d\n", SULCUS_VERSION, BUNDLE_FORMAT_VERSION);
    TextList parameters = request_parameters(arena, &request);
    for (size_t i = 0; i < parameters.count; i++) text_append(&recipe, "%s\n", parameters.items[i]);
    PathPlaces paths = job_paths(arena, &request);
    for (size_t i = 0; i < paths.count; i++)
        text_append(&recipe, "%s %s %" PRIx64 "\n", paths.items[i].flag,
                    full_path(arena, *paths.items[i].place), log_checksum(*paths.items[i].place));
    for (size_t i = 0; i < request.inputs.count; i++) {
        const Input *input = &request.inputs.items[i];
        text_append(&recipe, "%s\n", input->options.title ? input->options.title : "");
        append_listing(&recipe, input);
    }
    return text_format(arena, "recipe %016" PRIx64, XXH3_64bits(recipe.text, recipe.length));
}

static const char *file_line(Arena *arena, const char *path, uint64_t checksum) {
    return text_format(arena, "%016" PRIx64 " %s\n", checksum, full_path(arena, path));
}

bool record_success(const Job *job, LoggedInputs read, Error *error) {
    SCRATCH(scratch);
    TextBuilder record = {.arena = &scratch};
    text_append(&record, "%s\n%016" PRIx64 " bundle\n", recipe_line(&scratch, job),
                log_checksum(job->request.output));
    for (size_t i = 0; i < read.count; i++)
        text_append(&record, "%s", file_line(&scratch, read.items[i].path, read.items[i].checksum));
    return file_write(job_file(&scratch, job, "record"), record.text, record.length, error);
}

void record_failure(const Job *job, const char *message) {
    SCRATCH(scratch);
    const char *record =
        text_format(&scratch, "%s\nerror %s\n", recipe_line(&scratch, job), message);
    Error ignored; /* without a record the subject is baked again, as it should be */
    file_write(job_file(&scratch, job, "record"), record, strlen(record), &ignored);
}

/* Whether the subject now leads to a file that the bake did not read, such as a new surface. */
static bool has_new_files(const Job *job, const char *record) {
    if (job->request.subject && path_is_file(job->request.subject)) return false;
    SCRATCH(scratch);
    Log *log = log_create_silent(&scratch);
    Subject subject;
    Error error;
    if (!subject_load(&scratch, &job->request, log, &subject, &error)) return true;
    LoggedInputs found = log_inputs(log);
    for (size_t i = 0; i < found.count; i++)
        if (!strstr(record, file_line(&scratch, found.items[i].path, found.items[i].checksum)))
            return true;
    return false;
}

static const char *find_change(Arena *arena, const Job *job, const char *record, char *lines) {
    const char *line = text_next_line(&lines);
    if (!line || strtoull(line, NULL, 16) != log_checksum(job->request.output))
        return "the bundle is missing or damaged";
    while ((line = text_next_line(&lines))) {
        char *path;
        uint64_t checksum = strtoull(line, &path, 16);
        if (*path && checksum != log_checksum(path + 1))
            return text_format(arena, "%s has changed", path + 1);
    }
    return has_new_files(job, record) ? "the subject's files have changed" : NULL;
}

Standing record_standing(Arena *arena, const Job *job) {
    Bytes bytes;
    Error ignored;
    if (!file_map(arena, job_file(arena, job, "record"), &bytes, &ignored))
        return (Standing){.reason = "it has not been baked"};
    const char *record = text_copy(arena, (const char *)bytes.data, bytes.size);
    char *rest = text_format(arena, "%s", record);
    const char *recipe = text_next_line(&rest);
    if (!recipe || !text_equal(recipe, recipe_line(arena, job)))
        return (Standing){.reason = "its options, its inputs or the program have changed"};
    if (rest && text_starts_with(rest, "error "))
        return (Standing){.has_failed = true, .reason = text_next_line(&rest) + strlen("error ")};
    const char *change = find_change(arena, job, record, rest);
    return (Standing){.is_current = !change, .reason = change};
}

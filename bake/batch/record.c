/* A record is text: a line with the recipe, and then either "error MESSAGE", or a line
 * "CHECKSUM PATH" for the bundle and for each file that was read. Dates play no part, since copying
 * and restoring change them. */
#include "bake/batch/record.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <xxhash.h>

#include "bake/sources/analysis.h"
#include "bake/sources/subject_files.h"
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

static void append_file(TextBuilder *recipe, const char *role, const char *path) {
    if (path) text_append(recipe, "%s %s\n", role, full_path(recipe->arena, path));
}

/* So that a file that has appeared in the subject's folder is noticed, if a bake would read it. */
static void append_subject(TextBuilder *recipe, const Request *request) {
    SCRATCH(scratch);
    SubjectFiles files;
    Error ignored;
    if ((request->subject && path_is_file(request->subject)) ||
        !subject_files_find(&scratch, request, log_create_silent(&scratch), &files, &ignored))
        return;
    const HemisphereFiles *lh = &files.hemisphere[SIDE_LEFT], *rh = &files.hemisphere[SIDE_RIGHT];
    const char *paths[] = {lh->pial,       lh->white,        lh->inflated,       lh->annot,
                           rh->pial,       rh->white,        rh->inflated,       rh->annot,
                           files.anatomy,  files.brain_mask, files.segmentation, files.conformed,
                           files.talairach};
    for (size_t i = 0; i < COUNT_OF(paths); i++) append_file(recipe, "found", paths[i]);
}

uint64_t record_recipe(const Job *job) {
    SCRATCH(scratch);
    Request request = job->request;
    TextBuilder recipe = {.arena = &scratch};
    text_append(&recipe, "%s %d\n", SULCUS_VERSION, BUNDLE_FORMAT_VERSION);
    TextList parameters = request_parameters(&scratch, &request);
    for (size_t i = 0; i < parameters.count; i++) text_append(&recipe, "%s\n", parameters.items[i]);
    PathPlaces paths = job_paths(&scratch, &request);
    for (size_t i = 0; i < paths.count; i++)
        append_file(&recipe, paths.items[i].flag, *paths.items[i].place);
    append_subject(&recipe, &request);
    for (size_t i = 0; i < request.inputs.count; i++) {
        const Input *input = &request.inputs.items[i];
        text_append(&recipe, "%s\n", input->options.title ? input->options.title : "");
        append_listing(&recipe, input);
    }
    return XXH3_64bits(recipe.text, recipe.length);
}

static void append_line(TextBuilder *record, uint64_t checksum, const char *what) {
    text_append(record, "%016" PRIx64 " %s\n", checksum, what);
}

bool record_success(const Job *job, uint64_t recipe, LoggedInputs read, Error *error) {
    SCRATCH(scratch);
    TextBuilder record = {.arena = &scratch};
    append_line(&record, recipe, "recipe");
    append_line(&record, log_checksum(job->request.output), "bundle");
    for (size_t i = 0; i < read.count; i++)
        append_line(&record, read.items[i].checksum, full_path(&scratch, read.items[i].path));
    return file_write(job_file(&scratch, job, "record"), record.text, record.length, error);
}

void record_failure(const Job *job, uint64_t recipe, const char *message) {
    SCRATCH(scratch);
    TextBuilder record = {.arena = &scratch};
    append_line(&record, recipe, "recipe");
    text_append(&record, "error %s\n", message);
    Error ignored; /* without a record the subject is baked again, as it should be */
    file_write(job_file(&scratch, job, "record"), record.text, record.length, &ignored);
}

/* Takes the lines after the recipe. */
static const char *find_change(Arena *arena, const Job *job, char *lines) {
    const char *line = text_next_line(&lines);
    if (!line || strtoull(line, NULL, 16) != log_checksum(job->request.output))
        return "the bundle is missing or damaged";
    while ((line = text_next_line(&lines))) {
        char *path;
        uint64_t checksum = strtoull(line, &path, 16);
        if (*path && checksum != log_checksum(path + 1))
            return text_format(arena, "%s has changed", path + 1);
    }
    return NULL;
}

Standing record_standing(Arena *arena, const Job *job, uint64_t recipe) {
    Bytes bytes;
    Error ignored;
    if (!file_map(arena, job_file(arena, job, "record"), &bytes, &ignored))
        return (Standing){.reason = "it has no bundle on record"};
    char *rest = text_copy(arena, (const char *)bytes.data, bytes.size);
    const char *first = text_next_line(&rest);
    if (!first || strtoull(first, NULL, 16) != recipe)
        return (Standing){.reason = "its options, its inputs or the program have changed"};
    if (rest && text_starts_with(rest, "error "))
        return (Standing){.has_failed = true, .reason = text_next_line(&rest) + strlen("error ")};
    const char *change = find_change(arena, job, rest);
    return (Standing){.is_current = !change, .reason = change};
}

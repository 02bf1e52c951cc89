/* A record is text: a line with the recipe, and then either "error MESSAGE", or a line
 * "CHECKSUM PATH" for the bundle and for each file that was read. Dates play no part, since copying
 * and restoring change them. */
#include "bake/batch/record.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "common/file.h"
#include "common/text_file.h"

static void append_line(TextBuilder *record, uint64_t checksum, const char *what) {
    text_append(record, "%016" PRIx64 " %s\n", checksum, what);
}

bool record_success(const Job *job, uint64_t recipe, LoggedInputs read, Error *error) {
    SCRATCH(scratch);
    TextBuilder record = {.arena = &scratch};
    append_line(&record, recipe, "recipe");
    append_line(&record, log_checksum(job->request.output), "bundle");
    const char *earlier = job->request.subject; /* a bundle that was added to is in no provenance */
    if (earlier && path_is_file(earlier))
        append_line(&record, log_checksum(earlier), path_resolved(&scratch, earlier));
    for (size_t i = 0; i < read.count; i++)
        append_line(&record, read.items[i].checksum, path_resolved(&scratch, read.items[i].path));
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

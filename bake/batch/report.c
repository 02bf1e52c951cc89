#include "bake/batch/report.h"

#include <math.h>
#include <string.h>

#include "bake/destination.h"
#include "common/text_file.h"

static void append_sentences(TextBuilder *out, TextList sentences) {
    SCRATCH(scratch);
    text_append(out, "\t");
    text_append_cell(out, texts_join(&scratch, sentences, " | "));
}

static void append_check(TextBuilder *out, const Finding *finding, CheckKind kind) {
    int decimals = checks[kind].is_share ? 4 : checks[kind].is_length ? 2 : 0;
    text_append(out, "\t");
    if (!isnan(finding->value[kind])) text_append(out, "%.*f", decimals, finding->value[kind]);
}

/* Columns keep their places, so the checks from this one on stand after the sentences. */
static const CheckKind FIRST_AT_END = CHECK_MNI_ERROR;

static void append_row(TextBuilder *out, const Finding *finding) {
    text_append_cell(out, finding->job->name);
    text_append(out, "\t%s",
                finding->grade == GRADE_FAILED    ? "failed"
                : finding->grade == GRADE_MISSING ? "missing"
                                                  : "ok");
    for (CheckKind kind = 0; kind < FIRST_AT_END; kind++) append_check(out, finding, kind);
    const char *error = finding->job->error;
    append_sentences(out, (TextList){&error, error != NULL});
    append_sentences(out, finding->outliers);
    append_sentences(out, finding->warnings);
    for (CheckKind kind = FIRST_AT_END; kind < CHECK_COUNT; kind++)
        append_check(out, finding, kind);
    text_append(out, "\n");
}

static bool write_table(const Findings *findings, const char *path, Error *error) {
    SCRATCH(scratch);
    TextBuilder out = {.arena = &scratch};
    text_append(&out, "name\tstatus");
    for (CheckKind kind = 0; kind < CHECK_COUNT; kind++)
        text_append(&out, "%s\t%s", kind == FIRST_AT_END ? "\terror\toutliers\twarnings" : "",
                    checks[kind].column);
    text_append(&out, "\n");
    for (size_t i = 0; i < findings->count; i++) append_row(&out, &findings->findings[i]);
    return file_write(path, out.text, out.length, error);
}

bool report_write(const Batch *batch, Error *error) {
    SCRATCH(scratch);
    const char *table = path_join(&scratch, batch->request.output, "report.tsv");
    const char *page = path_join(&scratch, batch->request.output, "report.html");
    destination_clear_abandoned(table);
    destination_clear_abandoned(page);
    Findings findings = findings_gather(&scratch, batch->jobs);
    Output *output;
    return write_table(&findings, table, error) && output_begin(&scratch, page, &output, error) &&
           report_write_page(&findings, batch->options.pictures, output, error) &&
           output_commit(output, error);
}

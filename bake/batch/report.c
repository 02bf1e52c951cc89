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

static void append_row(TextBuilder *out, const Finding *finding) {
    text_append_cell(out, finding->job->name);
    text_append(out, "\t%s",
                finding->grade == GRADE_FAILED    ? "failed"
                : finding->grade == GRADE_MISSING ? "missing"
                                                  : "ok");
    for (int kind = 0; kind < CHECK_COUNT; kind++) {
        text_append(out, "\t");
        if (!isnan(finding->value[kind]))
            text_append(out, "%.*f", checks[kind].is_share ? 4 : 0, finding->value[kind]);
    }
    const char *error = finding->job->error;
    append_sentences(out, (TextList){&error, error != NULL});
    append_sentences(out, finding->outliers);
    append_sentences(out, finding->warnings);
    text_append(out, "\n");
}

static bool write_table(const Findings *findings, const char *path, Error *error) {
    SCRATCH(scratch);
    TextBuilder out = {.arena = &scratch};
    text_append(&out, "name\tstatus");
    for (int kind = 0; kind < CHECK_COUNT; kind++) text_append(&out, "\t%s", checks[kind].column);
    text_append(&out, "\terror\toutliers\twarnings\n");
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

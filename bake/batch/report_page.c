/* report.html: one page that needs no other file and no script. It is written a subject at a time,
 * so the pictures are never all in memory. */
#include <ctype.h>
#include <math.h>
#include <string.h>

#include "bake/batch/report.h"
#include "bake/batch/report_style.h"
#include "bake/batch/worker.h"
#include "common/text_file.h"
#include "common/version.h"

static const struct {
    const char *name; /* its class and its anchor */
    const char *title, *advice;
} grades[GRADE_COUNT] = {
    [GRADE_FAILED] = {"failed", "Failed",
                      "Mend these and run the same command again; it redoes only what it must."},
    [GRADE_MISSING] = {"missing", "Missing",
                       "These were not reached, or are out of date. Run the batch again."},
    [GRADE_OUTLIER] = {"outlier", "Look wrong",
                       "These were baked, but a check stands out. Open them and look."},
    [GRADE_WARNED] = {"warned", "With warnings",
                      "These were baked, and their checks are in line with the others'."},
    [GRADE_GOOD] = {"good", "Fine", "These were baked without a warning."},
};

/* ---- The cohort at a glance ---- */

static size_t count_grade(const Findings *findings, Grade grade) {
    size_t count = 0;
    for (size_t i = 0; i < findings->count; i++) count += findings->findings[i].grade == grade;
    return count;
}

static void append_tally(TextBuilder *out, const Findings *findings) {
    text_append(out, "<nav class=tally>");
    for (Grade grade = 0; grade < GRADE_COUNT; grade++)
        if (count_grade(findings, grade))
            text_append(out, "<a class=%s href=#%s><b>%zu</b>%s</a>", grades[grade].name,
                        grades[grade].name, count_grade(findings, grade), grades[grade].title);
    text_append(out, "</nav>\n<nav class=cells>");
    for (size_t i = 0; i < findings->count; i++) {
        const Finding *finding = &findings->findings[i];
        text_append(out, "<a class=%s href=#s%zu title=\"", grades[finding->grade].name, i);
        text_append_html(out, finding->job->name);
        text_append(out, "\"></a>");
    }
    text_append(out, "</nav>\n");
}

/* A dot for each subject along the check's range, which leads to the subject. */
static void append_dots(TextBuilder *out, const Findings *findings, CheckKind kind, double low,
                        double high) {
    for (size_t i = findings->count; i--;) { /* the worst last, and so on top */
        const Finding *finding = &findings->findings[i];
        if (isnan(finding->value[kind])) continue;
        double scatter = fmod(0.5 + 0.618034 * (double)i, 1); /* even, and the same every time */
        text_append(out, "<a %shref=#s%zu style=\"left:%.1f%%;top:%.0f%%\" title=\"",
                    finding->is_outlier[kind] ? "class=outlier " : "", i,
                    100 * (finding->value[kind] - low) / (high - low), 15 + 70 * scatter);
        text_append_html(out, finding->job->name);
        text_append(out, ": %s\"></a>", check_format(out->arena, kind, finding->value[kind]));
    }
}

static void append_plot(TextBuilder *out, const Findings *findings, CheckKind kind) {
    double low = INFINITY, high = 1;
    for (size_t i = 0; i < findings->count; i++) {
        low = fmin(low, findings->findings[i].value[kind]);
        high = fmax(high, findings->findings[i].value[kind]);
    }
    low = checks[kind].is_share ? fmin(floor(10 * low) / 10, 0.9) : 0;
    text_append(out, "<figure><h3>%s<small>median %s</small></h3><div class=dots>",
                checks[kind].title, check_format(out->arena, kind, findings->median[kind]));
    append_dots(out, findings, kind, low, high);
    text_append(out,
                "</div><div class=axis><span>%s</span><span>%s</span></div>"
                "<figcaption>%s</figcaption></figure>\n",
                check_format(out->arena, kind, low), check_format(out->arena, kind, high),
                checks[kind].meaning);
}

static void append_opening(TextBuilder *out, const Findings *findings) {
    size_t baked = findings->count - count_grade(findings, GRADE_FAILED) -
                   count_grade(findings, GRADE_MISSING);
    text_append(out,
                "<!DOCTYPE html>\n<html lang=en>\n<meta charset=utf-8>\n"
                "<meta name=viewport content=\"width=device-width,initial-scale=1\">\n"
                "<meta http-equiv=Content-Security-Policy "
                "content=\"default-src 'none'; img-src data:; style-src 'unsafe-inline'\">\n"
                "<title>Sulcus: %zu of %zu baked</title>\n<style>\n%s</style>\n"
                "<header><p>Sulcus " SULCUS_VERSION " cohort report</p>"
                "<h1>%zu of %zu subjects baked</h1></header>\n",
                baked, findings->count, report_style, baked, findings->count);
    append_tally(out, findings);
    text_append(out, "<div class=plots>\n");
    for (CheckKind kind = 0; kind < CHECK_COUNT; kind++)
        if (!isnan(findings->median[kind])) append_plot(out, findings, kind);
    text_append(out, "</div>\n");
}

/* ---- One subject ---- */

static void append_remarks(TextBuilder *out, const char *class, TextList remarks) {
    for (size_t i = 0; i < remarks.count; i++) {
        text_append(out, "<p class=%s>", class);
        text_append_html(out, remarks.items[i]);
        text_append(out, "</p>");
    }
}

static void append_values(TextBuilder *out, const Finding *finding) {
    text_append(out, "<dl>");
    for (CheckKind kind = 0; kind < CHECK_COUNT; kind++)
        if (!isnan(finding->value[kind]))
            text_append(out, "<div%s><dt>%s<dd>%s</div>",
                        finding->is_outlier[kind] ? " class=apart" : "", checks[kind].title,
                        check_format(out->arena, kind, finding->value[kind]));
    text_append(out, "</dl>");
}

static void append_pictures(TextBuilder *out, const Job *job) {
    text_append(out, "<div class=pictures>");
    for (const Picture *picture = worker_pictures; picture < worker_pictures + PICTURE_COUNT;
         picture++) {
        Bytes png;
        Error absent;
        if (file_map(out->arena, job_file(out->arena, job, picture->ending), &png, &absent))
            text_append(out,
                        "<img width=%d height=%d loading=lazy alt=\"%s\" title=\"%s\" "
                        "src=\"data:image/png;base64,%s\">",
                        picture->width, PICTURE_HEIGHT, picture->caption, picture->caption,
                        text_base64(out->arena, png));
    }
    text_append(out, "</div>");
}

static void append_link_to_page(TextBuilder *out, const Job *job) {
    if (!path_is_file(job_page(out->arena, job))) return;
    text_append(out, "<p><a href=\"web/");
    for (const unsigned char *c = (const unsigned char *)job->name; *c; c++)
        text_append(out, isalnum(*c) || *c == '-' ? "%c" : "%%%02X", *c);
    text_append(out, ".html\">Open in 3D</a></p>");
}

static void append_subject(TextBuilder *out, const Findings *findings, size_t index,
                           bool has_pictures) {
    const Finding *finding = &findings->findings[index];
    Grade grade = finding->grade;
    if (!index || finding[-1].grade != grade)
        text_append(out, "<h2 id=%s>%s<small>%s</small></h2>\n", grades[grade].name,
                    grades[grade].title, grades[grade].advice);
    text_append(out, "<article class=%s id=s%zu><div><h3>", grades[grade].name, index);
    text_append_html(out, finding->job->name);
    text_append(out, "</h3>");
    const char *error = finding->job->error;
    if (grade > GRADE_MISSING) append_values(out, finding);
    if (grade > GRADE_MISSING) append_link_to_page(out, finding->job);
    append_remarks(out, "error", (TextList){&error, error != NULL});
    append_remarks(out, "apart", finding->outliers);
    append_remarks(out, "warning", finding->warnings);
    text_append(out, "</div>");
    if (has_pictures && grade > GRADE_MISSING) append_pictures(out, finding->job);
    text_append(out, "</article>\n");
}

bool report_write_page(const Findings *findings, bool has_pictures, Output *output, Error *error) {
    for (size_t i = 0; i < findings->count; i++) {
        SCRATCH(scratch);
        TextBuilder out = {.arena = &scratch};
        if (!i) append_opening(&out, findings);
        append_subject(&out, findings, i, has_pictures);
        if (i + 1 == findings->count) text_append(&out, "</html>\n");
        if (!output_write(output, out.text, out.length, error)) return false;
    }
    return true;
}

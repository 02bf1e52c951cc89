/* The report on a batch: report.tsv and report.html, with what needs attention first. */
#pragma once

#include "bake/batch/batch.h"
#include "common/file.h"

bool report_write(const Batch *batch, Error *error);

/* ---- Shared by the report's own files ---- */

typedef enum {
    CHECK_AGREEMENT,
    CHECK_OVERLAP,
    CHECK_DEFECTS,
    CHECK_VERTICES,
    CHECK_MNI_ERROR,
    CHECK_COUNT
} CheckKind;

/* A number that tells good data from bad. */
typedef struct {
    const char *column, *title, *meaning;
    bool is_share;  /* from 0 to 1, and shown in per cent */
    bool is_length; /* in mm */
    bool low_is_bad, high_is_bad;
    double least_good;         /* below this it is wrong in any cohort */
    double least_spread;       /* so that a cohort of near twins has no outliers */
    double least_spread_share; /* the same, as a share of the median */
} Check;

extern const Check checks[CHECK_COUNT];

/* In the report's order. */
typedef enum {
    GRADE_FAILED,
    GRADE_MISSING,
    GRADE_OUTLIER,
    GRADE_WARNED,
    GRADE_GOOD,
    GRADE_COUNT
} Grade;

typedef struct {
    const Job *job;
    Grade grade;
    double value[CHECK_COUNT]; /* NaN where it cannot be had */
    bool is_outlier[CHECK_COUNT];
    TextList outliers, warnings; /* as sentences */
} Finding;

typedef struct {
    Finding *findings; /* the worst first */
    size_t count;
    double median[CHECK_COUNT];
} Findings;

Findings findings_gather(Arena *arena, Jobs jobs);

/* "97.2%", "1204" */
char *check_format(Arena *arena, CheckKind kind, double value);

bool report_write_page(const Findings *findings, bool has_pictures, Output *output, Error *error);

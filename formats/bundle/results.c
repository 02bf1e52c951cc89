#include "formats/bundle/results.h"

#include <string.h>

static const char *const RESULT_NAMES[RESULT_COUNT] = {
    "z_score", "p_unc", "p_fwe", "q_fdr", "cluster_p_unc", "cluster_p_fwe", "cluster_q_fdr"};

typedef struct {
    const char *name;
    size_t offset, count;
} FooterRow;

#define ENTRY(name, entry)                                                                         \
    { name, offsetof(Footer, of[entry]), 2 }
#define MEMBER(name)                                                                               \
    { #name, offsetof(Footer, name), sizeof((Footer){0}.name) / sizeof(double) }

static const FooterRow FOOTER_ROWS[] = {
    ENTRY("height", FOOTER_HEIGHT),
    ENTRY("height_p_unc", FOOTER_HEIGHT_P),
    ENTRY("height_p_fwe", FOOTER_HEIGHT_P_FWE),
    ENTRY("extent", FOOTER_EXTENT),
    ENTRY("extent_p_unc", FOOTER_EXTENT_P),
    ENTRY("extent_p_fwe", FOOTER_EXTENT_P_FWE),
    ENTRY("expected_voxels", FOOTER_EXPECTED_VOXELS),
    ENTRY("expected_clusters", FOOTER_EXPECTED_CLUSTERS),
    ENTRY("set_p", FOOTER_SET_P),
    ENTRY("fwe_peak", FOOTER_FWE_PEAK),
    ENTRY("fdr_peak", FOOTER_FDR_PEAK),
    ENTRY("fwe_cluster", FOOTER_FWE_CLUSTER),
    ENTRY("fdr_cluster", FOOTER_FDR_CLUSTER),
    MEMBER(resels),
    MEMBER(fwhm_voxels),
    MEMBER(fwhm_mm),
    {"search_voxels", offsetof(Footer, search_voxels), 1},
    {"search_mm3", offsetof(Footer, search_mm3), 1},
};

const char *result_name(Result result) {
    return RESULT_NAMES[result];
}

bool results_get_peaks(Bundle *bundle, size_t map, PeakResults *results, Error *error) {
    *results = (PeakResults){0};
    for (Result result = 0; result < RESULT_COUNT; result++) {
        Array column;
        if (!bundle_has(bundle, "/maps/%zu/peaks/%s", map, RESULT_NAMES[result])) continue;
        if (!bundle_get(bundle, &column, error, "/maps/%zu/peaks/%s", map, RESULT_NAMES[result]))
            return false;
        results->of[result] = column.data;
    }
    return true;
}

bool results_get_footer(Bundle *bundle, size_t map, Footer *footer, Error *error) {
    *footer = (Footer){bundle_has(bundle, "/maps/%zu/footer", map)};
    for (size_t i = 0; footer->exists && i < COUNT_OF(FOOTER_ROWS); i++) {
        const FooterRow *row = &FOOTER_ROWS[i];
        Array numbers;
        if (!bundle_get(bundle, &numbers, error, "/maps/%zu/footer/%s", map, row->name))
            return false;
        memcpy((char *)footer + row->offset, numbers.data, row->count * sizeof(double));
    }
    return true;
}

void results_put_peaks(Bundle *bundle, size_t map, const PeakResults *results, size_t count) {
    for (Result result = 0; result < RESULT_COUNT; result++)
        if (results->of[result])
            bundle_put(bundle, results->of[result], SHAPE(count), "/maps/%zu/peaks/%s", map,
                       RESULT_NAMES[result]);
}

void results_put_footer(Bundle *bundle, size_t map, const Footer *footer) {
    for (size_t i = 0; footer->exists && i < COUNT_OF(FOOTER_ROWS); i++) {
        const FooterRow *row = &FOOTER_ROWS[i];
        const double *numbers = (const double *)((const char *)footer + row->offset);
        if (row->count == 1)
            bundle_put_number(bundle, *numbers, "/maps/%zu/footer/%s", map, row->name);
        else
            bundle_put(bundle, numbers, SHAPE(row->count), "/maps/%zu/footer/%s", map, row->name);
    }
}

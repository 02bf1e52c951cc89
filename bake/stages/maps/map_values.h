/* What a map's values tell without any header: whether they number regions, whether they were
 * thresholded before, where a colour scale should end, and how deep the active voxels lie. */
#pragma once

#include "common/drawn_volume.h"
#include "common/sites.h"

typedef struct {
    Volume volume;
    const float *sizes; /* of the values that are finite and not 0, in rising order */
    size_t count;
    float lowest, highest; /* of the finite values and 0 */
    bool is_whole;
    const Sites *sites; /* whose row the volume is, or NULL; the survey leaves it so */
} MapValues;

MapValues map_values_survey(Arena *arena, const Volume *volume);

/* The size under which that share of the sizes lie. Needs at least one. */
float map_values_quantile(const MapValues *values, double share);

/* Whole numbers from 1 up: regions, or counts as in an overlap of lesions. */
bool map_values_are_counts(const MapValues *values);
bool map_values_are_regions(const MapValues *values);

bool map_values_fill_brain(const MapValues *values, double brain_mm3);

typedef struct {
    double brain_mm3;
    float least_cut;   /* nobody thresholds such a map lower; 0 if its scale is not known */
    bool has_one_sign; /* even its noise, as in an F map */
    enum { CUT_UNTOLD, CUT_HINTED, CUT_CERTAIN } told; /* by its name, or by its header */
} CutEvidence;

typedef struct {
    float size;       /* values of at least this size are what was kept; 0 if all was */
    bool is_resliced; /* its edges were blurred afterwards, so the first cut is not known */
} EarlierCut;

EarlierCut map_values_earlier_cut(const MapValues *values, CutEvidence evidence);

/* The size of the weakest value of that sign (1 or -1) which reaches `least`; 0 if none does. */
float map_values_weakest(const Volume *volume, float sign, float least);

/* The size of the strongest finite value of that sign, but for a few that lie far above the other
 * active ones; 0 if there is none. */
float map_values_top(const Volume *volume, float sign, float threshold);

/* The ends of a scale that colours every value. It leaves out that share of the values at each end,
 * and lies evenly about 0 if it spans it. */
void map_values_span(const Volume *volume, double share, float span[2]);

/* How far a line of sight that meets active voxels runs through them, on average. */
float map_values_depth_mm(const Volume *volume, Cutoffs cutoffs);

/* A tiny p is saved as 0, like the outside of the mask. In a map of -log10 p made from `p`, this
 * makes infinite those zeros that lie between very small p values. */
void map_values_restore_underflow(const Volume *p, float *levels);

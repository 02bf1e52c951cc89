/* What a map's values mean: as the user says, else its header, else its name, else its values. */
#pragma once

#include "bake/request.h"
#include "bake/stages/maps/map_values.h"
#include "formats/bundle/maps.h"
#include "formats/image/afni.h"
#include "formats/spm/spm_mat.h"

typedef struct {
    MapKind kind;
    const char *source; /* of the kind: "its header"; NULL if the user gave it, or it is unknown */
    double degrees[2];  /* of freedom: T has the first, F both; 0 where not known */
    bool has_one_tail;  /* F, and a Z made from it */
    bool is_signed_f;   /* each F was given the sign of its effect */
    Correction correction;
    const char *contrast; /* its name or that of the measure, or "" */
    const char *doubt;    /* a warning that follows the map's role, or NULL */

    long contrast_number;    /* in SPM's header, from 1; else 0 */
    const SpmModel *model;   /* see analysis_describe; NULL without one */
    const char *model_fault; /* "no SPM.mat lies beside it", or NULL if none was looked for */

    const char *unit; /* of a measure of the cortex, or NULL */
    bool is_thickness;

    bool is_named_thresholded;
    struct { /* by SPM, whose header then has the rule */
        bool is_filtered;
        char statistic;
        double height, extent;
    } saved;
} Meaning;

typedef struct {
    const char *path;
    const Image *image;
    const AfniVolume *afni; /* of this frame, or NULL */
    const MapValues *values;
    const InputOptions *options;
    const Sites *sites;   /* whose row the image is, or NULL */
    size_t file_vertices; /* with sites: how many its file has */
    bool is_parcelled;    /* many of those share each value */
} MeaningClues;

/* Fails if the user's words cannot be true of the values. The message lacks the file's name. */
bool meaning_find(Arena *arena, const MeaningClues *clues, Meaning *meaning, Error *error);

/* Whether a volume of a bucket is a statistic, by its code or else its label. */
bool meaning_is_statistic(const AfniVolume *volume);

/* Whether values of T, F or Z can be turned into p values. */
bool meaning_has_distribution(const Meaning *meaning);

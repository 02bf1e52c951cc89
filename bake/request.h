/* What one bake is asked to do: its command line, or its row of a manifest. Paths that were not
 * given are NULL. */
#pragma once

#include "common/geometry.h"
#include "common/statistics/threshold.h"

typedef enum { SPACE_AUTO, SPACE_SUBJECT, SPACE_MNI, SPACE_TALAIRACH } Space;

enum { SIGNS_ASKED_AUTO, SIGNS_ASKED_BOTH, SIGNS_ASKED_POSITIVE, SIGNS_ASKED_NEGATIVE };

/* Given after an input they apply to it; before any input, to all. */
typedef struct {
    int space;                /* a Space */
    const char *registration; /* --register */
    const char *names;        /* --names */
    const char *hierarchy;    /* --hierarchy */
    const char *reference;    /* --reference */
    const char *frame;        /* --frame: a number or a label */
    const char *column;       /* --column */
    const char *from_subject; /* --from-subject */
    int kind;                 /* a MapKind; MAP_UNKNOWN is auto */
    double degrees[2];        /* --df; 0 where not given */
    int signs;                /* one of SIGNS_ASKED */
    Threshold threshold;
    Threshold extent; /* the fewest voxels of a cluster, or a corrected test of its size */
    float pre_flood;  /* the watershed's pre-flood height, as a share of the peak */
    const char *title;
    bool ignores_palette; /* of an atlas; no flag sets it */

    /* What --feat adds for each of its maps. */
    bool is_registered_to_mni; /* `registration` leads there */
    const struct FeatResult *feat;
} InputOptions;

typedef enum {
    INPUT_SPM,
    INPUT_MAP,
    INPUT_SERIES,
    INPUT_ATLAS,
    INPUT_TRACTS,
    INPUT_CONTEXT, /* a mask to draw as an object, such as a tumour */
    INPUT_POINTS,
    INPUT_EDGES,
    INPUT_FEAT
} InputKind;

typedef struct {
    InputKind kind;
    const char *path;
    InputOptions options;
} Input;

typedef struct {
    const char *pial, *white, *inflated, *flat, *annot;
} HemisphereFiles;

typedef struct {
    const char *subject; /* a folder, a name under $SUBJECTS_DIR, or a bundle to add to */
    const char *output;
    const char *template; /* a standard brain, in place of a subject */
    HemisphereFiles hemisphere[SIDE_COUNT];
    const char *anatomy, *segmentation;
    const char *to_mni;       /* a file, "identity" or "fit" */
    const char *parcellation; /* NULL takes aparc, or what the subject has instead */
    int surface_space;        /* --surface-space auto|scanner|tkr, as an index */
    LIST(Input) inputs;
    InputOptions shared; /* those given before any input */
    InputOptions latest; /* where options go while they are being parsed */
    int ao_samples, threads;
    bool keep_head, quiet;
    bool is_template;   /* it makes one, which is kept small; no flag sets it */
    bool is_for_viewer; /* the viewer's legend will state the threshold, so the log does not */
} Request;

/* The options of the subject and its inputs, of one input, and of the bake as a whole. */
enum { REQUEST_TABLE_COUNT = 3 };
extern const OptionTable request_source_options, request_input_options, request_bake_options;

/* The type of --spm, --map and the other inputs. */
extern const OptionType request_input_type;

/* That of --df, in which a comma parts two numbers. */
extern const OptionType request_degrees_type;

/* To fill a request: start it, set options through its targets in the user's order, and finish. */
void request_start(Arena *arena, Request *request, OptionTarget targets[REQUEST_TABLE_COUNT]);
void request_finish(Request *request);

/* All three, for the words of a command line. */
bool request_parse(Arena *arena, TextList words, Request *request, Error *error);

bool request_same_options(const InputOptions *a, const InputOptions *b);

/* The name of the flag that gave the input: "map". */
const char *request_input_flag(const Input *input);

/* The names of the options that were given for this input alone, and mean nothing to its kind. */
TextList request_stray_options(Arena *arena, const Request *request, const Input *input);

/* NULL if there is no input of that kind. */
const Input *request_first_input(const Request *request, InputKind kind);

/* Whether a value of --to-mni is one of its words, and no file. */
bool request_is_mni_word(const char *value);

/* Whether any of the subject's files is named by a flag of its own. */
bool request_has_loose_files(const Request *request);

/* The options that shape the bundle, without any path: a line for the bake and one for each input.
 */
TextList request_parameters(Arena *arena, const Request *request);

/* The option tables of a bake. */
#include "bake/request.h"

#include <float.h>
#include <string.h>
#include <strings.h>

#include "formats/bundle/maps.h"

/* ---- Inputs ---- */

/* Hands the options parsed since the last input to it, or to all if there has been none. */
void request_finish(Request *request) {
    size_t count = request->inputs.count;
    *(count ? &request->inputs.items[count - 1].options : &request->shared) = request->latest;
}

static bool parse_input(const Option *option, const char *text, void *value, Arena *arena,
                        Error *error) {
    (void)error;
    if (!*text) return false;
    Request *request = value;
    request_finish(request);
    request->latest = request->shared;
    InputKind kind = (InputKind)(option - request_source_options.rows);
    list_push(arena, &request->inputs, (Input){kind, text_format(arena, "%s", text)});
    return true;
}

const OptionType request_input_type = {parse_input, NULL, "FILE"};

/* ---- Degrees of freedom ---- */

/* "98", "2,98", or as papers print them: "[2 98]", "(2, 98)". "inf" is as many as there can be. */
static bool parse_degrees(const Option *option, const char *text, void *value, Arena *arena,
                          Error *error) {
    (void)option, (void)arena, (void)error;
    SCRATCH(scratch);
    TextList words = text_split(&scratch, text, ",; []()");
    double degrees[2] = {0};
    if (words.count < 1 || words.count > 2) return false;
    for (size_t i = 0; i < words.count; i++) {
        if (strcasecmp(words.items[i], "inf") == 0)
            degrees[i] = INFINITY;
        else if (!text_to_number(words.items[i], &degrees[i]) || degrees[i] <= 0)
            return false;
    }
    memcpy(value, degrees, sizeof degrees);
    return true;
}

static void print_degrees(const Option *option, const void *value, TextBuilder *out) {
    (void)option;
    const double *degrees = value;
    for (int i = 0; i < 2 && degrees[i] > 0; i++)
        text_append(out, "%s%.15g", i ? "," : "", degrees[i]);
}

const OptionType request_degrees_type = {parse_degrees, print_degrees, "N[,M]"};

/* ---- The tables ---- */

#define INPUT(name, syntax, help)                                                                  \
    { name, &request_input_type, 0, NULL, help, "Inputs", syntax }
#define LOOSE(name, member, help)                                                                  \
    {                                                                                              \
        name, &option_path, offsetof(Request, member), NULL, help,                                 \
            "Loose files, instead of or over the subject's"                                        \
    }

/* clang-format off */
static const Option source_rows[] = {
    [INPUT_SPM] = INPUT("spm", "DIR", "Every spmT and spmF map of an analysis, in name order"),
    [INPUT_MAP] = INPUT("map", "FILE", "A map: a volume, values on vertices, or a table of regions"),
    [INPUT_SERIES] = INPUT("series", "FILE", "A time series of volumes, or of values on vertices"),
    [INPUT_ATLAS] = INPUT("atlas", "FILE", "A volume of labels, to be shown as parts"),
    [INPUT_TRACTS] = INPUT("tracts", "FILE|DIR", "Fibre tracts: a file, or a folder of them"),
    [INPUT_CONTEXT] = INPUT("context", "FILE", "A mask to draw as an object, such as a tumour"),
    [INPUT_POINTS] = INPUT("points", "FILE", "Electrodes, nodes or peaks: a table with x, y and z"),
    [INPUT_EDGES] = INPUT("edges", "FILE", "Connections between the points before it, or between regions"),
    [INPUT_FEAT] = INPUT("feat", "DIR", "Every contrast of a .feat or .gfeat folder, as FEAT thresholded it"),
    LOOSE("lh-pial", hemisphere[SIDE_LEFT].pial, "The left pial surface"),
    LOOSE("rh-pial", hemisphere[SIDE_RIGHT].pial, "The right pial surface"),
    LOOSE("lh-white", hemisphere[SIDE_LEFT].white, "The left white surface"),
    LOOSE("rh-white", hemisphere[SIDE_RIGHT].white, "The right white surface"),
    LOOSE("lh-inflated", hemisphere[SIDE_LEFT].inflated, "The left inflated surface"),
    LOOSE("rh-inflated", hemisphere[SIDE_RIGHT].inflated, "The right inflated surface"),
    LOOSE("lh-flat", hemisphere[SIDE_LEFT].flat, "The left flat map: a patch, or a flat surface"),
    LOOSE("rh-flat", hemisphere[SIDE_RIGHT].flat, "The right flat map"),
    LOOSE("lh-annot", hemisphere[SIDE_LEFT].annot, "The left hemisphere's regions"),
    LOOSE("rh-annot", hemisphere[SIDE_RIGHT].annot, "The right hemisphere's regions"),
    LOOSE("anatomy", anatomy, "The anatomical volume"),
    LOOSE("segmentation", segmentation, "The volume of labels, such as aparc+aseg.mgz"),
};

#define OF_INPUT(name, type, member, initial, help, ...)                                           \
    {name, &(type), offsetof(InputOptions, member), initial, help,                                 \
     "After an input these apply to it; before any input, to all", __VA_ARGS__}

static const Option input_rows[] = {
    OF_INPUT("space", option_choice, space, "auto", "The space that the input is in",
             "auto|subject|mni|talairach"),
    OF_INPUT("register", option_path, registration, NULL,
             "A transform from the input to the subject", NULL),
    OF_INPUT("frame", option_text, frame, NULL,
             "Which volume of a 4D or 5D map to take: its number from 0, or its label", "N|LABEL"),
    OF_INPUT("column", option_text, column, NULL,
             "Which column of a table of regions to take, or which row if its regions are in columns",
             "NAME"),
    OF_INPUT("from-subject", option_path, from_subject, NULL,
             "The subject that data on vertices was made on, such as fsaverage", "DIR"),
    OF_INPUT("kind", option_choice, kind, "auto", "What a map's values mean", MAP_KIND_WORDS),
    OF_INPUT("df", request_degrees_type, degrees, NULL,
             "The degrees of freedom: one number for T, two for F", NULL),
    OF_INPUT("signs", option_choice, signs, "auto", "The tails that count",
             "auto|both|positive|negative"),
    OF_INPUT("threshold", option_threshold, threshold, "auto",
             "The least active value, an uncorrected p, a family-wise error or a false discovery "
             "rate", NULL),
    OF_INPUT("extent", option_extent, extent, "0",
             "The fewest voxels of a cluster (mm2 on vertices), or a corrected test of its size", NULL),
    OF_INPUT("pre-flood", option_number, pre_flood, "0.04",
             "Areas merge across dips shallower than this share of the peak", NULL, 0, 1),
    OF_INPUT("names", option_path, names, NULL, "The names of an atlas's regions, or of a matrix's rows", NULL),
    OF_INPUT("hierarchy", option_path, hierarchy, NULL,
             "A TSV that groups an atlas's regions: each row a region, then its groups from the "
             "top down", NULL),
    OF_INPUT("reference", option_path, reference, NULL,
             "The image that a FLIRT matrix leads to, or that a .trk file without a matrix was tracked in", NULL),
    OF_INPUT("title", option_text, title, NULL, "What the viewer calls the input", NULL),
};

#define OF_BAKE(name, type, member, initial, help, ...)                                            \
    {name, &(type), offsetof(Request, member), initial, help, "The bake", __VA_ARGS__}

static const Option bake_rows[] = {
    OF_BAKE("template", option_text, template, NULL,
            "A standard brain in place of a subject, for results in MNI space", "colin27|fsaverage"),
    OF_BAKE("parcellation", option_text, parcellation, NULL,
            "Which of the subject's parcellations to take, if not aparc; or a .dlabel.nii",
            "NAME"),
    OF_BAKE("to-mni", option_path, to_mni, NULL,
            "The subject's warp or affine to MNI152, if not talairach.xfm; fit uses its regions", "FILE|fit|identity"),
    OF_BAKE("surface-space", option_choice, surface_space, "auto",
            "The space of the surfaces' coordinates", "auto|scanner|tkr"),
    OF_BAKE("ao-samples", option_integer, ao_samples, "1000",
            "Rays from each vertex, for the ambient occlusion", "N", 1, 16384),
    OF_BAKE("keep-head", option_flag, keep_head, NULL,
            "Keep the anatomy outside the brain, and with it the face", NULL),
    OF_BAKE("threads", option_integer, threads, "0",
            "How many threads to use; 0 takes every core that is allowed", "N", 0, 1024),
    OF_BAKE("quiet", option_flag, quiet, NULL, "Print only warnings and errors", NULL,
            .letter = 'q'),
    OF_BAKE("output", option_path, output, NULL, "Where to write", "PATH", .letter = 'o'),
};
/* clang-format on */

const OptionTable request_source_options = {source_rows, COUNT_OF(source_rows)};
const OptionTable request_input_options = {input_rows, COUNT_OF(input_rows)};
const OptionTable request_bake_options = {bake_rows, COUNT_OF(bake_rows)};

/* ---- Requests ---- */

void request_start(Arena *arena, Request *request, OptionTarget targets[REQUEST_TABLE_COUNT]) {
    *request = (Request){0};
    targets[0] = (OptionTarget){request_source_options, request};
    targets[1] = (OptionTarget){request_input_options, &request->latest};
    targets[2] = (OptionTarget){request_bake_options, request};
    for (int i = 0; i < REQUEST_TABLE_COUNT; i++) options_reset(targets[i], arena);
}

bool request_parse(Arena *arena, TextList words, Request *request, Error *error) {
    OptionTarget targets[REQUEST_TABLE_COUNT];
    TextList operands = {0};
    request_start(arena, request, targets);
    if (!options_parse(targets, REQUEST_TABLE_COUNT, words, &operands, arena, error)) return false;
    request_finish(request);
    if (operands.count > 1)
        return fail_usage(error,
                          "%s: is one word too many; name one subject, give each input its "
                          "flag, or use batch for many subjects",
                          operands.items[1]);
    if (operands.count) request->subject = operands.items[0];
    return true;
}

static const char *printed_options(Arena *arena, const InputOptions *options) {
    TextBuilder text = {.arena = arena};
    options_print_values((OptionTarget){request_input_options, (void *)options}, &text);
    return text.text;
}

bool request_same_options(const InputOptions *a, const InputOptions *b) {
    SCRATCH(scratch);
    return text_equal(printed_options(&scratch, a), printed_options(&scratch, b));
}

const char *request_input_flag(const Input *input) {
    return source_rows[input->kind].name;
}

TextList request_stray_options(Arena *arena, const Request *request, const Input *input) {
    static const struct {
        const char *option, *inputs;
    } uses[] = {{"threshold", "spm|feat|map|series|context"},
                {"frame", "map"},
                {"column", "map"},
                {"from-subject", "spm|map|series"},
                {"kind", "spm|map|series"},
                {"df", "spm|map|series"},
                {"signs", "spm|feat|map|series"},
                {"extent", "spm|feat|map"},
                {"pre-flood", "spm|feat|map"},
                {"names", "atlas|edges"},
                {"hierarchy", "atlas"},
                {"reference", "spm|feat|map|series|atlas|tracts|context"}};
    TextList stray = {0};
    for (size_t i = 0; i < COUNT_OF(uses); i++) {
        const Option *option = options_find(request_input_options, uses[i].option);
        bool is_own = !text_equal(option_value_text(arena, option, &input->options),
                                  option_value_text(arena, option, &request->shared));
        if (is_own && option_choice_index(uses[i].inputs, request_input_flag(input)) < 0)
            list_push(arena, &stray, option->name);
    }
    return stray;
}

const Input *request_first_input(const Request *request, InputKind kind) {
    for (size_t i = 0; i < request->inputs.count; i++)
        if (request->inputs.items[i].kind == kind) return &request->inputs.items[i];
    return NULL;
}

bool request_is_mni_word(const char *value) {
    return text_equal(value, "identity") || text_equal(value, "fit");
}

bool request_has_loose_files(const Request *request) {
    bool has_any = request->anatomy || request->segmentation;
    for (int side = 0; side < SIDE_COUNT; side++) {
        const HemisphereFiles *files = &request->hemisphere[side];
        has_any |= files->pial || files->white || files->inflated || files->flat || files->annot;
    }
    return has_any;
}

/* Appends " --name value" for each option that has a value and cannot hold a path. */
static void append_parameters(TextBuilder *line, OptionTable table, const void *values) {
    for (const Option *option = table.rows; option < table.rows + table.count; option++) {
        if (option->type == &option_path || text_equal(option->name, "threads") ||
            text_equal(option->name, "quiet") ||
            text_equal(option->name, "column")) /* which may name a person */
            continue;
        const char *value = option_value_text(line->arena, option, values);
        if (*value && !strchr(value, '/')) text_append(line, " --%s=%s", option->name, value);
    }
}

TextList request_parameters(Arena *arena, const Request *request) {
    TextList lines = {0};
    TextBuilder line = {.arena = arena};
    append_parameters(&line, request_bake_options, request);
    if (request->to_mni && request_is_mni_word(request->to_mni))
        text_append(&line, " --to-mni=%s", request->to_mni);
    list_push(arena, &lines, text_trim(line.text));
    for (size_t i = 0; i < request->inputs.count; i++) {
        const Input *input = &request->inputs.items[i];
        line = (TextBuilder){.arena = arena};
        text_append(&line, "--%s", request_input_flag(input));
        append_parameters(&line, request_input_options, &input->options);
        list_push(arena, &lines, line.text);
    }
    return lines;
}

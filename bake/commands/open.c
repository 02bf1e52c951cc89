/* open: tells what some files and folders are, and bakes them into the user's cache. The viewer
 * runs it on whatever is no bundle. */
#include <string.h>

#include "bake/cache.h"
#include "bake/commands/commands.h"
#include "bake/destination.h"
#include "bake/sources/analysis.h"
#include "bake/sources/feat_folder.h"
#include "bake/sources/fmriprep.h"
#include "bake/sources/sides.h"
#include "bake/sources/space_names.h"
#include "bake/sources/spaces.h"
#include "bake/sources/template.h"
#include "bake/stages/mesh/resample.h"
#include "bake/steps/steps.h"
#include "formats/bids.h"
#include "formats/bundle/provenance.h"
#include "formats/image/afni.h"
#include "formats/points/point_file.h"
#include "formats/surface/vertex_data.h"
#include "formats/tracts/tract_file.h"

/* What a path is to a bake. */
typedef struct {
    const char *flag;     /* "" for a subject or a bundle; NULL if it is not known */
    const char *template; /* the standard brain that it lies on, if it does */
    bool is_in_subject;   /* values on vertices, in their subject's surf/ or label/ */
} Guess;

static bool is_in_mni(const char *path, const Image *image) {
    return spaces_of_name(path) >= SPACE_MNI || spaces_image_suggests_mni(image) ||
           (spaces_of_name(path) == SPACE_AUTO && spaces_grid_is_part_of_mni(&image->volume.grid));
}

static bool is_named_as(const char *path, const char *patterns) {
    SCRATCH(scratch);
    TextList each = text_split(&scratch, patterns, " ");
    for (size_t n = 0; n < each.count; n++)
        if (text_matches(each.items[n], path_name(path))) return true;
    return false;
}

static bool guess_image(const char *path, Guess *guess, Error *error) {
    SCRATCH(scratch);
    Image image;
    ImageFrames *frames;
    if (!image_open_frames(&scratch, path, &image, &frames, error)) return false;
    *guess = (Guess){"--map", is_in_mni(path, &image) ? "colin27" : NULL};
    if (image.frame_count == 3 && is_named_as(path, "y_* iy_*"))
        *guess = (Guess){"--to-mni"};
    else if (image.frame_count > 1 && (!afni_volumes(&scratch, &image) ||
                                       (image.format == IMAGE_AFNI && image.frame_seconds > 0)))
        guess->flag = "--series";
    else if (is_named_as(path, "T1.* T1w.* *_T1w.* brain.* brainmask.* norm.* orig.* ch2*"))
        *guess = (Guess){"--anatomy"};
    else if (is_named_as(path, "*aseg*.mgz"))
        *guess = (Guess){"--segmentation"};
    return true;
}

static bool guess_points(const char *path, Guess *guess, Error *error) {
    SCRATCH(scratch);
    PointFile file;
    if (!point_file_read(&scratch, path, &file, error)) return false;
    *guess = (Guess){"--points",
                     file.is_nodes || space_of_name(file.system) >= SPACE_MNI ? "colin27" : NULL};
    return true;
}

static bool guess_vertex_data(const char *path, Guess *guess, Error *error) {
    SCRATCH(scratch);
    VertexData data;
    if (!vertex_data_read(&scratch, path, &data, error)) return false;
    *guess = (Guess){data.header.frame_count > 1 ? "--series" : "--map"};
    for (int part = 0; part <= SIDE_COUNT; part++)
        if (resample_is_icosahedral(data.part[part].vertex_count)) guess->template = "fsaverage";
    uint32_t both = data.part[SIDE_COUNT].vertex_count; /* as SPM and CAT12 join them */
    if (both % 2 == 0 && resample_is_icosahedral(both / 2)) guess->template = "fsaverage";
    const char *folder = path_resolved(&scratch, path_folder(&scratch, path));
    guess->is_in_subject = is_named_as(folder, "surf label") &&
                           (path_is_file(path_join(&scratch, folder, "../surf/lh.white")) ||
                            path_is_file(path_join(&scratch, folder, "../surf/lh.pial")));
    return true;
}

static bool holds_tracts(const char *folder) {
    SCRATCH(scratch);
    TextList names = {0};
    folder_list(&scratch, folder, &names, &(Error){0});
    for (size_t n = 0; n < names.count; n++)
        if (tract_file_is_named_so(names.items[n])) return true;
    return false;
}

static bool guess_folder(const char *folder, Guess *guess, Error *error) {
    SCRATCH(scratch);
    TextList maps;
    if (path_is_folder(path_join(&scratch, folder, "surf")) ||
        path_is_folder(path_join(&scratch, folder, "mri")) || fmriprep_is_subject(folder)) {
        guess->flag = "";
    } else if (feat_folder_is_one(folder)) {
        FeatFolder feat;
        if (!feat_folder_read(&scratch, folder, &feat, error)) return false;
        if (!guess_image(feat_any_map(&feat), guess, error)) return false;
        bool is_in_mni = feat.func_to_standard || guess->template;
        *guess = (Guess){"--feat", is_in_mni && !feat.func_to_highres ? "colin27" : NULL};
    } else if (analysis_list_maps(&scratch, folder, &maps, &(Error){0})) {
        const char *first = maps.items[0];
        if (!(vertex_data_recognize(first) ? guess_vertex_data : guess_image)(first, guess, error))
            return false;
        guess->flag = "--spm";
    } else if (holds_tracts(folder)) {
        guess->flag = "--tracts";
    }
    return true;
}

static bool guess_path(const char *path, Guess *guess, Error *error) {
    SCRATCH(scratch);
    Bundle *bundle;
    Bytes bytes;
    *guess = (Guess){0};
    if (tract_file_is_named_so(path)) {
        *guess = (Guess){"--tracts", spaces_of_name(path) == SPACE_MNI ? "colin27" : NULL};
    } else if (path_is_folder(path)) {
        if (!guess_folder(path, guess, error)) return false;
    } else if (!file_map(&scratch, path, &bytes, error)) {
        return false;
    } else if (vertex_data_recognize(path)) {
        return guess_vertex_data(path, guess, error);
    } else if (image_has_extension(path)) {
        return guess_image(path, guess, error);
    } else if (is_named_as(path, "*electrodes.tsv *optodes.tsv *.node")) {
        return guess_points(path, guess, error);
    } else if (is_named_as(path, "*.edge")) {
        guess->flag = "--edges";
    } else if (is_named_as(path, "*_sn.mat *.xfm *.lta *_xfm.h5 *Composite.h5")) {
        guess->flag = "--to-mni";
    } else if (bundle_open(&scratch, path, &bundle, &(Error){0})) {
        guess->flag = "";
    }
    return guess->flag || fail(error,
                               "%s: is not a bundle, a map, an analysis, tracts or a subject; bake "
                               "it with the flag that suits it",
                               path);
}

static bool is_brain(Guess guess) {
    return !*guess.flag || text_equal(guess.flag, "--anatomy") ||
           text_equal(guess.flag, "--segmentation");
}

/* If none of the files is a brain, they go on the subject that they lie in, on a standard brain, or
 * failing that into `fallback`. */
static bool words_of_bake(Arena *arena, TextList paths, const char *fallback, TextList *words,
                          Error *error) {
    const char *template = NULL, *subject = NULL;
    bool suits_template = true, has_brain = false;
    for (size_t n = 0; n < paths.count; n++) {
        const char *path = paths.items[n];
        if (text_equal(path_name(path), "SPM.mat")) path = path_folder(arena, path);
        Guess guess;
        if (!guess_path(path, &guess, error)) return false;
        if (*guess.flag) list_push(arena, words, guess.flag);
        list_push(arena, words, *path == '-' ? path_join(arena, ".", path) : path);
        has_brain |= is_brain(guess);
        suits_template &=
            guess.template || option_choice_index("--tracts|--edges", guess.flag) >= 0;
        if (guess.template) template = guess.template;
        if (guess.is_in_subject) subject = path_join(arena, path_folder(arena, path), "..");
    }
    if (has_brain) return true;
    if (subject)
        list_push(arena, words, path_resolved(arena, subject));
    else if (template && suits_template)
        list_push(arena, words, text_format(arena, "--template=%s", template));
    else if (fallback)
        list_push(arena, words, path_resolved(arena, fallback));
    return true;
}

static void add_sidecars(Arena *arena, const Input *input, TextList *key) {
    TextList maps = {0};
    if (input->kind == INPUT_SPM)
        analysis_list_maps(arena, input->path, &maps, &(Error){0});
    else
        list_push(arena, &maps, input->path);
    for (size_t map = 0; map < maps.count; map++) {
        TextList sidecars = bids_sidecars(arena, maps.items[map]);
        for (size_t n = 0; n < sidecars.count; n++) list_push(arena, key, sidecars.items[n]);
    }
}

/* The words, and the files that a bake reads though they are not named: the other hemisphere's,
 * BIDS's sidecars and coordinate systems, and what a standard brain is made from. */
static bool words_of_key(Arena *arena, TextList words, const Request *request, TextList *key,
                         Error *error) {
    *key = (TextList){0};
    if (request->template && !template_request(arena, request, &(Request){0}, key, error))
        return false;
    for (size_t n = 0; n < words.count; n++) list_push(arena, key, words.items[n]);
    for (size_t n = 0; n < request->inputs.count; n++) {
        const char *path = request->inputs.items[n].path;
        const char *unnamed[] = {side_of_file(arena, path).partner,
                                 point_file_sidecar(arena, path)};
        for (size_t each = 0; each < COUNT_OF(unnamed); each++)
            if (unnamed[each]) list_push(arena, key, unnamed[each]);
        add_sidecars(arena, &request->inputs.items[n], key);
    }
    return true;
}

/* Nothing within a file of tracts tells its space. */
static bool are_tracts_alone(const Request *request) {
    for (size_t n = 0; n < request->inputs.count; n++)
        if (request->inputs.items[n].kind != INPUT_TRACTS) return false;
    return !request->subject && !request->template && !request_has_loose_files(request);
}

static bool bake_into_cache(Arena *arena, const Request *request, Error *error) {
    if (!destination_prepare(request->output, error)) return false;
    Log *log = log_create(arena, false);
    if (are_tracts_alone(request))
        log_assumed(log, "the tracts are shown without a brain; open their subject with them, or "
                         "bake those in MNI space with --template colin27");
    return steps_run(request, log, error);
}

static bool repeat_remarks(const char *path, Error *error) {
    SCRATCH(scratch);
    Bundle *bundle;
    if (!bundle_open(&scratch, path, &bundle, error)) return false;
    const char *const kinds[][2] = {{"warnings", "warning"}, {"assumed", "assumed"}};
    size_t last = bundle_count(bundle, "/provenance") - 1;
    for (size_t kind = 0; kind < COUNT_OF(kinds); kind++) {
        TextList lines;
        if (!provenance_get_lines(&scratch, bundle, last, kinds[kind][0], &lines, error))
            return false;
        for (size_t n = 0; n < lines.count; n++)
            fprintf(stderr, "%s: %s\n", kinds[kind][1], lines.items[n]);
    }
    return true;
}

static const Option rows[] = {
    {"onto", &option_path, 0, NULL,
     "The bundle to add to, if the files neither are a brain nor lie on a standard one", "Options"},
};

static const OptionTable table = {rows, COUNT_OF(rows)};

static bool run(Arena *arena, TextList given, Error *error) {
    TextList paths = {0}, words = {0}, key;
    Request request;
    const char *onto = NULL;
    if (!options_parse(&(OptionTarget){table, &onto}, 1, given, &paths, arena, error)) return false;
    if (!paths.count)
        return fail_usage(error, "there is nothing to open; name a map, an analysis or a subject");
    if (!words_of_bake(arena, paths, onto, &words, error) ||
        !request_parse(arena, words, &request, error) ||
        !words_of_key(arena, words, &request, &key, error) ||
        !cache_place(arena, key, &request.output, error))
        return false;
    request.is_for_viewer = true;
    if (cache_use(request.output) ? !repeat_remarks(request.output, error)
                                  : !bake_into_cache(arena, &request, error))
        return false;
    cache_trim(request.output);
    puts(request.output);
    return true;
}

const Command open_command = {
    .name = "open",
    .usage = "FILE|DIR...",
    .summary = "Tell what the files are, bake them into your cache, and print the bundle's path",
    .tables = {&table},
    .run = run,
};

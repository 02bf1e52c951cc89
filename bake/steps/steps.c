/* One bake, from its request to its saved bundle. */
#include "bake/steps/steps.h"

#include <omp.h>
#include <stdlib.h>

#include "bake/cache.h"
#include "bake/destination.h"
#include "bake/sharing.h"
#include "bake/sources/template.h"
#include "bake/terminal.h"
#include "common/file.h"
#include "common/version.h"

static bool read_subject(Bake *bake, Error *error) {
    Subject *subject = &bake->subject;
    bake->bundle = bundle_create(bake->arena);
    log_stage(bake->log, "Reading the subject");
    if (!subject_load(bake->arena, bake->request, bake->log, subject, error) ||
        !step_extract(bake, error))
        return false;
    subject_put_tkr(subject, bake->bundle);
    step_spheres(bake);
    return step_regions(bake, error);
}

static bool shape_subject(Bake *bake, Error *error) {
    if (!step_subject_atlas(bake, error) || !step_head(bake, error)) return false;
    subject_free_volumes(&bake->subject);
    return step_cortex(bake, error);
}

static bool open_earlier_bundle(Bake *bake, Error *error) {
    const Request *request = bake->request;
    log_stage(bake->log, "Reading the bundle");
    if (!bundle_open(bake->arena, request->subject, &bake->bundle, error)) return false;
    if (request_has_loose_files(request) || request->parcellation || request->keep_head)
        return fail_usage(error,
                          "%s: is a bundle, whose anatomy cannot be changed; give only inputs "
                          "such as --map, or bake the subject again",
                          request->subject);
    if (!request->inputs.count && !request->to_mni)
        return fail_usage(error,
                          "%s: is a bundle already; name what to add to it, such as --map FILE",
                          request->subject);
    return mni_revise(bake->arena, request->to_mni, request->subject, bake->bundle, bake->log,
                      error) &&
           sharing_check_unknown(bake->bundle, request->subject, request->output, error);
}

static void warn_of_stray_options(Bake *bake, const Input *input) {
    SCRATCH(scratch);
    TextList stray = request_stray_options(&scratch, bake->request, input);
    for (size_t i = 0; i < stray.count; i++)
        log_warning(bake->log,
                    "--%s means nothing to the --%s before it, and was ignored; put it after "
                    "its own input, or before any",
                    stray.items[i], request_input_flag(input));
}

static bool add_inputs(Bake *bake, Error *error) {
    static bool (*const steps[])(Bake *, const Input *, Error *) = {
        [INPUT_SPM] = step_maps,      [INPUT_MAP] = step_maps,      [INPUT_SERIES] = step_series,
        [INPUT_ATLAS] = step_atlas,   [INPUT_TRACTS] = step_tracts, [INPUT_CONTEXT] = step_context,
        [INPUT_POINTS] = step_points, [INPUT_EDGES] = step_edges,   [INPUT_FEAT] = step_feat};

    if (bake->request->inputs.count &&
        !brain_extent_find(bake->arena, bake->bundle, &bake->extent, error))
        return false;

    /* Atlases come first, since one may name the maps' peaks. */
    for (int pass = 0; pass < 2; pass++)
        for (size_t i = 0; i < bake->request->inputs.count; i++) {
            const Input *input = &bake->request->inputs.items[i];
            if ((input->kind == INPUT_ATLAS) != (pass == 0)) continue;
            warn_of_stray_options(bake, input);
            if (!steps[input->kind](bake, input, error)) return false;
        }
    return true;
}

static bool save(Bake *bake, Error *error) {
    Bundle *bundle = bake->bundle;
    const char *group =
        text_format(bake->arena, "/provenance/%zu", bundle_count(bundle, "/provenance"));
    TextList parameters = request_parameters(bake->arena, bake->request);
    bundle_put_text(bundle, SULCUS_VERSION, "%s/version", group);
    bundle_put_texts(bundle, parameters.items, parameters.count, "%s/parameters", group);
    log_store(bake->log, bundle, group);

    log_stage(bake->log, "Writing the bundle");
    return bundle_save(bundle, bake->request->output, BUNDLE_MAPPABLE, error);
}

/* ---- Standard brains ---- */

/* Its atlas has given the regions, and is not added again as an input. */
static bool make_template(const Request *request, Log *outer, Error *error) {
    SCRATCH(arena);
    log_stage(outer, "Making the standard brain, which is done only once");
    Bake bake = {.arena = &arena, .request = request, .log = log_create_within(&arena, outer)};
    bool is_made =
        read_subject(&bake, error) && shape_subject(&bake, error) && step_hindbrain(&bake, error);
    if (is_made) bundle_put_text(bake.bundle, request->template, "/space/template");
    is_made = is_made && save(&bake, error);
    log_interrupt(bake.log);
    if (is_made) cache_trim(request->output);
    return is_made;
}

static bool open_template(Bake *bake, Error *error) {
    SCRATCH(scratch);
    Request request;
    TextList words;
    if (!template_request(&scratch, bake->request, &request, &words, error) ||
        !cache_place(bake->arena, words, &request.output, error))
        return false;
    cache_hold(&scratch, request.output);
    destination_clear_abandoned(request.output);
    if (!cache_use(request.output) && !make_template(&request, bake->log, error)) return false;
    log_stage(bake->log, "Reading the standard brain");
    log_found(bake->log, "the standard brain %s", request.template);
    return bundle_open(bake->arena, request.output, &bake->bundle, error);
}

/* ---- A whole bake ---- */

int steps_allowed_cores(void) {
    const char *given = getenv("SLURM_CPUS_PER_TASK");
    if (!given) given = getenv("SLURM_CPUS_ON_NODE");
    long cores;
    bool is_limited = given && text_to_integer(given, &cores) && cores > 0;
    return is_limited && cores < omp_get_max_threads() ? (int)cores : omp_get_max_threads();
}

static bool fill(Bake *bake, bool is_rehearsal, Error *error) {
    const Request *request = bake->request;
    omp_set_num_threads(request->threads ? request->threads : steps_allowed_cores());
    if (request->template) return open_template(bake, error) && add_inputs(bake, error);
    if (request->subject && path_is_file(request->subject))
        return open_earlier_bundle(bake, error) && add_inputs(bake, error);
    return read_subject(bake, error) && (is_rehearsal || shape_subject(bake, error)) &&
           add_inputs(bake, error) && (is_rehearsal || step_hindbrain(bake, error));
}

const char *step_untitled(Arena *arena, const char *what, size_t number) {
    return number ? text_format(arena, "%s (no. %zu)", what, number) : what;
}

bool steps_run(const Request *request, Log *log, Error *error) {
    SCRATCH(arena);
    Bake bake = {.arena = &arena, .request = request, .log = log};
    bool done = fill(&bake, false, error) && save(&bake, error);
    const char *path = request->output;
    if (done)
        log_finish(log, text_format(&arena, "%s (%s)", path, terminal_file_size(&arena, path)));
    else
        log_interrupt(log);
    return done;
}

bool steps_rehearse(const Request *request, Log *log, Error *error) {
    SCRATCH(arena);
    return fill(&(Bake){.arena = &arena, .request = request, .log = log}, true, error);
}

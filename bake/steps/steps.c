/* One bake, from its request to its saved bundle. */
#include "bake/steps/steps.h"

#include <omp.h>
#include <sys/stat.h>

#include "bake/terminal.h"
#include "common/file.h"
#include "common/version.h"

static bool add_subject(Bake *bake, Error *error) {
    Subject *subject = &bake->subject;
    bake->bundle = bundle_create(bake->arena);
    log_stage(bake->log, "Reading the subject");
    if (!subject_load(bake->arena, bake->request, bake->log, subject, error) ||
        !step_extract(bake, error))
        return false;
    if (subject->has_mni)
        bundle_put_affine(bake->bundle, subject->mni_from_world, "/space/mni_from_world");
    if (!step_regions(bake, error) || !step_subject_atlas(bake, error) || !step_head(bake, error))
        return false;
    subject_free_volumes(subject);
    return step_cortex(bake, error);
}

static bool open_earlier_bundle(Bake *bake, Error *error) {
    const Request *request = bake->request;
    log_stage(bake->log, "Reading the bundle");
    if (!bundle_open(bake->arena, request->subject, &bake->bundle, error)) return false;
    if (request_has_loose_files(request) || request->parcellation || request->to_mni ||
        request->keep_head)
        return fail_usage(error,
                          "%s: is a bundle, whose anatomy cannot be changed; give only inputs "
                          "such as --map, or bake the subject again",
                          request->subject);
    if (!request->inputs.count)
        return fail_usage(error,
                          "%s: is a bundle already; name what to add to it, such as --map FILE",
                          request->subject);
    return true;
}

static bool add_inputs(Bake *bake, Error *error) {
    static bool (*const steps[])(Bake *, const Input *, Error *) = {
        [INPUT_SPM] = step_maps,    [INPUT_MAP] = step_maps,      [INPUT_SERIES] = step_series,
        [INPUT_ATLAS] = step_atlas, [INPUT_TRACTS] = step_tracts, [INPUT_CONTEXT] = step_context};
    for (size_t i = 0; i < bake->request->inputs.count; i++) {
        const Input *input = &bake->request->inputs.items[i];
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

    const char *path = bake->request->output;
    log_stage(bake->log, "Writing the bundle");
    if (!bundle_save(bundle, path, BUNDLE_MAPPABLE, error)) return false;
    struct stat status = {0};
    stat(path, &status);
    log_finish(bake->log, text_format(bake->arena, "%s (%s)", path,
                                      terminal_size(bake->arena, (double)status.st_size)));
    return true;
}

bool steps_run(const Request *request, Log *log, Error *error) {
    SCRATCH(arena);
    Bake bake = {.arena = &arena, .request = request, .log = log};
    if (request->threads) omp_set_num_threads(request->threads);
    bool is_addition = request->subject && path_is_file(request->subject);
    bool done = (is_addition ? open_earlier_bundle : add_subject)(&bake, error) &&
                add_inputs(&bake, error) && save(&bake, error);
    if (!done) log_interrupt(log);
    return done;
}

#include "bake/commands/commands.h"
#include "bake/destination.h"
#include "bake/steps/steps.h"

static bool parse_request(Arena *arena, TextList words, Request *request, Error *error) {
    if (!request_parse(arena, words, request, error)) return false;
    if (!request->subject && !request->template && !request->inputs.count &&
        !request_has_loose_files(request))
        return fail_usage(error,
                          "there is nothing to bake; name a subject or an input, or see --help");
    return request->output || fail_usage(error, "no output is named; add -o BUNDLE.h5");
}

static bool run(Arena *arena, TextList words, Error *error) {
    Request request;
    return parse_request(arena, words, &request, error) &&
           destination_prepare(request.output, error) &&
           steps_run(&request, log_create(arena, request.quiet), error);
}

const Command bake_command = {
    .name = "",
    .usage = "[SUBJECT_DIR|BUNDLE] [INPUTS] -o BUNDLE.h5",
    .summary = "Bake a FreeSurfer subject and its inputs into a bundle, or add inputs to a bundle",
    .tables = {&request_source_options, &request_input_options, &request_bake_options},
    .run = run,
};

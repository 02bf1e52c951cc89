/* pack and unpack: the same datasets, saved in the other layout. */
#include "bake/commands/commands.h"
#include "bake/destination.h"
#include "bake/sharing.h"
#include "bake/terminal.h"

typedef struct {
    const char *output;
    bool quiet;
} PackOptions;

static const Option rows[] = {
    {"output", &option_path, offsetof(PackOptions, output), NULL, "The bundle to write", "Options",
     .letter = 'o'},
    {"quiet", &option_flag, offsetof(PackOptions, quiet), NULL, "Print only warnings and errors",
     "Options", .letter = 'q'},
};

static const OptionTable table = {rows, COUNT_OF(rows)};

static bool save_as(BundleLayout layout, Arena *arena, TextList words, Error *error) {
    PackOptions options = {0};
    const char *path;
    if (!command_parse_bundle(arena, (OptionTarget){table, &options}, words, &path, error))
        return false;
    if (!options.output) return fail_usage(error, "no output is named; add -o NEW.h5");

    Bundle *bundle;
    bool may_show_face;
    const char *size_before = terminal_file_size(arena, path);
    if (!bundle_open(arena, path, &bundle, error) || !destination_prepare(options.output, error) ||
        !sharing_check_unknown(bundle, path, options.output, error) ||
        !sharing_may_show_face(bundle, &may_show_face, error) ||
        !bundle_save(bundle, options.output, layout, error))
        return false;
    if (may_show_face && layout == BUNDLE_PACKED) sharing_warn_of_face(options.output);
    if (!options.quiet)
        fprintf(stderr, "Wrote %s (%s, from %s)\n", options.output,
                terminal_file_size(arena, options.output), size_before);
    return true;
}

static bool pack(Arena *arena, TextList words, Error *error) {
    return save_as(BUNDLE_PACKED, arena, words, error);
}

static bool unpack(Arena *arena, TextList words, Error *error) {
    return save_as(BUNDLE_MAPPABLE, arena, words, error);
}

const Command pack_command = {
    .name = "pack",
    .usage = "BUNDLE -o SMALL.h5",
    .summary = "Compress a bundle for sending; the viewer and h5py read it as it is",
    .tables = {&table},
    .run = pack,
};

const Command unpack_command = {
    .name = "unpack",
    .usage = "SMALL.h5 -o BUNDLE.h5",
    .summary = "Give back the original bytes of a packed bundle, which open faster",
    .tables = {&table},
    .run = unpack,
};

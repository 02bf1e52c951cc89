/* web: a bundle and the viewer as one page. */
#include "bake/commands/commands.h"
#include "bake/terminal.h"
#include "bake/web/page.h"

typedef struct {
    PageOptions page;
    bool quiet;
} WebOptions;

#define AT(member) offsetof(WebOptions, member)

static const Option rows[] = {
    {"output", &option_path, AT(page.output), NULL, "The page to write", "Options", .letter = 'o'},
    {"scene", &option_path, AT(page.scene), NULL, "A saved scene for the page to open on",
     "Options"},
    {"no_maps", &option_flag, AT(page.no_maps), NULL, "Leave out the maps and the series",
     "Options"},
    {"no_tracts", &option_flag, AT(page.no_tracts), NULL, "Leave out the tracts", "Options"},
    {"no_anatomy", &option_flag, AT(page.no_anatomy), NULL,
     "Leave out the anatomical image and the scalp", "Options"},
    {"quiet", &option_flag, AT(quiet), NULL, "Print only warnings and errors", "Options",
     .letter = 'q'},
};

static const OptionTable table = {rows, COUNT_OF(rows)};

static bool run(Arena *arena, TextList words, Error *error) {
    WebOptions options = {0};
    TextList operands = {0};
    if (!options_parse(&(OptionTarget){table, &options}, 1, words, &operands, arena, error))
        return false;
    PageOptions page = options.page;
    if (!page.output) return fail_usage(error, "no output is named; add -o PAGE.html");
    if (operands.count > 1)
        return fail_usage(error, "%s: is one word too many; name one bundle", operands.items[1]);
    if (!operands.count && (page.scene || page.no_maps || page.no_tracts || page.no_anatomy))
        return fail_usage(error, "no bundle is named, and a page without one takes no such option");

    Bundle *bundle = NULL;
    if ((operands.count && !bundle_open(arena, operands.items[0], &bundle, error)) ||
        !page_write(bundle, page, error))
        return false;
    if (!options.quiet)
        fprintf(stderr, "Wrote %s (%s)\n", page.output, terminal_file_size(arena, page.output));
    return true;
}

const Command web_command = {
    .name = "web",
    .usage = "[BUNDLE] -o PAGE.html",
    .summary = "Write one page that shows the bundle in any browser; without one, a page that "
               "opens any",
    .tables = {&table},
    .run = run,
};

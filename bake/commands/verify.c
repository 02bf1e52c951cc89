/* verify: every check that the viewer would make of anything that it might load. */
#include "bake/commands/commands.h"
#include "formats/bundle/atlas.h"
#include "formats/bundle/context.h"
#include "formats/bundle/cortex.h"
#include "formats/bundle/maps.h"
#include "formats/bundle/results.h"
#include "formats/bundle/solids.h"
#include "formats/bundle/subject.h"
#include "formats/bundle/tracts.h"

/* ---- Structure: what the typed getters check beyond the schema ---- */

static bool check_hemisphere(Bundle *bundle, Side side, Error *error) {
    CortexSurface surface;
    if (!cortex_get_surface(bundle, side, &surface, error) ||
        !cortex_get_hull(bundle, side, &(Mesh){0}, error))
        return false;
    for (uint32_t level = 0; level < surface.detail_count; level++)
        if (!cortex_get_detail(bundle, side, level, &(DetailLevel){0}, error)) return false;
    for (Boundary boundary = 0; boundary < BOUNDARY_COUNT; boundary++)
        if (cortex_has_boundary(bundle, side, boundary) &&
            !cortex_get_tree(bundle, side, boundary, &(KdTree){0}, error))
            return false;
    if (cortex_has_flat(bundle, side) && !cortex_get_flat(bundle, side, &(FlatSurface){0}, error))
        return false;
    return !cortex_has_inflated(bundle, side) ||
           cortex_get_inflated(bundle, side, &(InflatedSurface){0}, error);
}

static bool check_object(Bundle *bundle, int number, Error *error) {
    const char *title;
    return context_get_title(bundle, number, &title, error) &&
           context_get_surface(bundle, number, &(ContextSurface){0}, error);
}

static bool check_subject(Bundle *bundle, Error *error) {
    ByteVolume anatomy;
    if (!subject_get_labels(bundle, &(LabelVolume){0}, error) ||
        !subject_get_anatomy(bundle, &anatomy, error) ||
        (anatomy.values &&
         !maps_get_bricks(bundle, "/anatomy", &anatomy.grid, &(Bricks){0}, error)))
        return false;
    for (Side side = 0; side < SIDE_COUNT; side++)
        if (cortex_exists(bundle, side) && !check_hemisphere(bundle, side, error)) return false;
    for (SolidKind kind = 0; kind < SOLID_COUNT; kind++)
        if (solid_exists(bundle, kind) && !solid_get(bundle, kind, &(Solid){0}, error))
            return false;
    return solids_get_midline(bundle, &(Plane){0}, error) &&
           regions_get(bundle, &(Regions){0}, error);
}

static bool check_map(Bundle *bundle, size_t map, Error *error) {
    const float *values;
    for (Side side = 0; side < SIDE_COUNT; side++)
        if (cortex_exists(bundle, side) && !maps_get_on_cortex(bundle, map, side, &values, error))
            return false;
    SCRATCH(scratch);
    MapInfo info;
    return maps_get_info(bundle, map, &info, error) &&
           maps_get_values(bundle, map, &(Volume){0}, error) &&
           (info.site_kind == SITES_GRID
                ? maps_get_drawn(bundle, map, &(DrawnVolume){0}, error)
                : map_sites_get(bundle, text_format(&scratch, "/maps/%zu", map), &(MapSites){0},
                                error)) &&
           maps_get_areas(bundle, map, &(Peaks){0}, error) &&
           maps_get_area_volume(bundle, map, &(AreaVolume){0}, error) &&
           maps_get_peaks(bundle, map, &(Peaks){0}, error) &&
           results_get_footer(bundle, map, &(Footer){0}, error);
}

static bool check_series(Bundle *bundle, size_t number, Error *error) {
    return series_get(bundle, number, &(Series){0}, error);
}

static bool check_atlas(Bundle *bundle, size_t number, Error *error) {
    return atlas_get(bundle, number, &(Atlas){0}, error) &&
           atlas_get_hierarchy(bundle, number, &(Hierarchy){0}, error) &&
           atlas_get_parts(bundle, number, &(AtlasParts){0}, error);
}

static bool check_tract(Bundle *bundle, size_t number, Error *error) {
    Tract tract;
    return tracts_get(bundle, number, &tract, error) &&
           tracts_get_index(bundle, number, &tract, &(TractIndex){0}, error);
}

static bool check_structure(Bundle *bundle, Error *error) {
    static const struct {
        const char *group;
        bool (*check)(Bundle *bundle, size_t number, Error *error);
    } kinds[] = {{"/maps", check_map},
                 {"/series", check_series},
                 {"/atlases", check_atlas},
                 {"/tracts", check_tract}};
    if (!check_subject(bundle, error)) return false;
    for (int i = context_has_head(bundle) ? CONTEXT_HEAD : 0; i < context_count(bundle); i++)
        if (!check_object(bundle, i, error)) return false;
    for (size_t kind = 0; kind < COUNT_OF(kinds); kind++)
        for (size_t i = 0, count = bundle_count(bundle, "%s", kinds[kind].group); i < count; i++)
            if (!kinds[kind].check(bundle, i, error)) return false;
    return true;
}

/* ---- The command ---- */

/* Tells of each fault once, though many datasets may rest on the one that has it. */
static void tell(Arena *arena, TextList *told, const Error *error) {
    if (texts_contain(*told, error->message)) return;
    list_push(arena, told, text_format(arena, "%s", error->message));
    error_report(error, BAKE_PROGRAM);
}

static bool verify(const char *path, bool quiet) {
    SCRATCH(arena);
    TextList faults = {0};
    Bundle *bundle;
    Error error;
    if (!bundle_open(&arena, path, &bundle, &error)) {
        tell(&arena, &faults, &error);
        return false;
    }
    TextList paths = bundle_list(&arena, bundle);
    for (size_t i = 0; i < paths.count; i++)
        if (!bundle_check(bundle, paths.items[i], &error)) tell(&arena, &faults, &error);
    if (!faults.count && !check_structure(bundle, &error)) tell(&arena, &faults, &error);
    if (faults.count || quiet) return !faults.count;

    size_t unknown = bundle_list_unknown(&arena, bundle).count;
    printf("%s: ok, %zu datasets%s\n", path, paths.count,
           unknown ? text_format(&arena, " (and %zu unknown ones, unchecked)", unknown) : "");
    return true;
}

static const Option rows[] = {
    {"quiet", &option_flag, 0, NULL, "Print only what is damaged", "Options", .letter = 'q'},
};

static const OptionTable table = {rows, COUNT_OF(rows)};

static bool run(Arena *arena, TextList words, Error *error) {
    bool quiet = false, are_whole = true;
    TextList paths = {0};
    if (!options_parse(&(OptionTarget){table, &quiet}, 1, words, &paths, arena, error))
        return false;
    if (!paths.count) return fail_usage(error, "no bundle is named; --help shows the usage");
    for (size_t i = 0; i < paths.count; i++) are_whole &= verify(paths.items[i], quiet);
    return are_whole;
}

const Command verify_command = {
    .name = "verify",
    .usage = "BUNDLE...",
    .summary = "Check bundles' checksums and structure, and name what is damaged",
    .tables = {&table},
    .run = run,
};

/* info: what a bundle holds and how it was made, for people. It reads only small datasets. */
#include <inttypes.h>

#include "bake/commands/commands.h"
#include "bake/commands/info_json.h"
#include "bake/sharing.h"
#include "bake/sources/threshold.h"
#include "bake/terminal.h"
#include "formats/bundle/maps.h"

/* After a failed read the others give zeros, so that the lines below need no checks between them.
 */
typedef struct {
    Bundle *bundle;
    TextBuilder *out;
    Error *error;
    bool is_good;
} Page;

static void add_line(Page *page, const char *label, const char *format, ...) PRINTF_LIKE(3, 4);
static void add_line(Page *page, const char *label, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    char *text = text_format_list(page->out->arena, format, arguments);
    va_end(arguments);
    text_append(page->out, "%-12s %s\n", label, text_make_printable(text));
}

static Shape shape_of(Page *page, const char *group, const char *name) {
    Array array = {0};
    page->is_good =
        page->is_good && bundle_get_shape(page->bundle, &array, page->error, "%s/%s", group, name);
    return array.shape;
}

static Array array_of(Page *page, const char *group, const char *name) {
    Array array = {.data = ""};
    page->is_good =
        page->is_good && bundle_get(page->bundle, &array, page->error, "%s/%s", group, name);
    return array;
}

static const char *text_of(Page *page, const char *group, const char *name) {
    return array_of(page, group, name).data;
}

static const char *grid_of(Page *page, const char *group) {
    Shape shape = shape_of(page, group, "values");
    const size_t *size = shape.size + (shape.size[3] > 0);
    return text_format(page->out->arena, "%zu x %zu x %zu voxels", size[2], size[1], size[0]);
}

/* ---- The subject ---- */

static void add_hemisphere(Page *page, Side side) {
    const char *group = text_format(page->out->arena, "/cortex/%s", side_name(side));
    if (!bundle_has(page->bundle, "%s", group)) return;
    TextBuilder surfaces = {.arena = page->out->arena};
    text_append(&surfaces, "%zu vertices, %zu faces", shape_of(page, group, "region").size[0],
                shape_of(page, group, "faces").size[0]);
    const char *const names[] = {"pial", "white", "inflated"};
    for (size_t i = 0; i < COUNT_OF(names); i++)
        if (bundle_has(page->bundle, "%s/%s", group, names[i]))
            text_append(&surfaces, ", %s", names[i]);
    add_line(page, side == SIDE_LEFT ? "Left cortex" : "Right cortex", "%s", surfaces.text);
}

static void add_space(Page *page) {
    TextBuilder space = {.arena = page->out->arena};
    text_append(&space, "%sknown", bundle_has(page->bundle, "/space/mni_from_world") ? "" : "not ");
    if (bundle_has(page->bundle, "/space/method"))
        text_append(&space, " (%s)", text_of(page, "/space", "method"));
    double error_mm;
    if (bundle_get_number(page->bundle, &error_mm, &(Error){0}, "/space/error_mm"))
        text_append(&space, ", with the regions %.1f mm from their places", error_mm);
    add_line(page, "MNI152", "%s", space.text);
}

static void add_subject(Page *page) {
    Bundle *bundle = page->bundle;
    if (bundle_has(bundle, "/space/template"))
        add_line(page, "Template", "%s", text_of(page, "/space", "template"));
    for (Side side = 0; side < SIDE_COUNT; side++) add_hemisphere(page, side);
    size_t rows = shape_of(page, "/regions", "name").size[0];
    add_line(page, "Regions", "%zu", rows ? rows - 1 : 0);
    if (bundle_has(bundle, "/anatomy"))
        add_line(page, "Anatomy", "%s, %s", grid_of(page, "/anatomy"),
                 *(const uint8_t *)array_of(page, "/anatomy", "is_masked").data
                     ? "masked to the brain"
                     : "not masked");
    bool may_show_face = false;
    page->is_good = page->is_good && sharing_may_show_face(bundle, &may_show_face, page->error);
    if (may_show_face) add_line(page, "CAUTION", "the face may be inside; think before sharing");
    add_space(page);
}

/* ---- The numbered groups ---- */

static void add_meaning(Page *page, const MapInfo *info) {
    TextBuilder degrees = {.arena = page->out->arena};
    for (int i = 0; i < 2 && info->degrees[i] > 0; i++)
        text_append(&degrees, "%s%g", i ? " and " : " with ", info->degrees[i]);
    if (degrees.text) text_append(&degrees, " degrees of freedom");
    add_line(page, "", "%s%s, active where %s", map_kind_title(info->kind),
             degrees.text ? degrees.text : "", threshold_describe(page->out->arena, info));
}

static const char *extent_of(Page *page, const char *group, const MapInfo *info) {
    return info->site_kind == SITES_GRID       ? grid_of(page, group)
           : info->site_kind == SITES_VERTICES ? "values on vertices"
                                               : "values on regions";
}

static void add_map(Page *page, const char *label, const char *group, size_t number) {
    MapInfo map;
    page->is_good = page->is_good && maps_get_info(page->bundle, number, &map, page->error);
    if (!page->is_good) return;
    add_line(page, label, "%s", map.title);
    add_line(page, "", "%s%s%.3g to %.3g, threshold %.3g%s, %zu peaks, %s", map.statistic,
             *map.statistic ? " from " : "", (double)map.lowest, (double)map.highest,
             (double)map.threshold,
             *map.threshold_rule ? text_format(page->out->arena, " (%s)", map.threshold_rule) : "",
             shape_of(page, group, "peaks/value").size[0], extent_of(page, group, &map));
    add_meaning(page, &map);
}

static void add_series(Page *page, const char *label, const char *group, size_t number) {
    Series series;
    page->is_good = page->is_good && series_get(page->bundle, number, &series, page->error);
    if (!page->is_good) return;
    add_line(page, label, "%s: %zu frames of %s", series.info.title, series.frame_count,
             extent_of(page, group, &series.info));
    add_meaning(page, &series.info);
}

static void add_atlas(Page *page, const char *label, const char *group, size_t number) {
    (void)number;
    size_t rows = shape_of(page, group, "regions/name").size[0];
    add_line(page, label, "%s: %zu regions", text_of(page, group, "title"), rows ? rows - 1 : 0);
}

static void add_tract(Page *page, const char *label, const char *group, size_t number) {
    (void)number;
    add_line(page, label, "%s: %zu streamlines, %zu points", text_of(page, group, "name"),
             shape_of(page, group, "rank").size[0], shape_of(page, group, "positions").size[0]);
}

static void add_context(Page *page, const char *label, const char *group, size_t number) {
    (void)number;
    add_line(page, label, "%s", text_of(page, group, "title"));
}

static void add_points(Page *page, const char *label, const char *group, size_t number) {
    (void)number;
    TextList columns = {0};
    for (size_t i = 0; i < bundle_count(page->bundle, "%s/columns", group); i++)
        list_push(page->out->arena, &columns,
                  text_of(page, group, text_format(page->out->arena, "columns/%zu/name", i)));
    add_line(page, label, "%s: %zu points%s%s", text_of(page, group, "title"),
             shape_of(page, group, "positions").size[0], columns.count ? ", with " : "",
             texts_join(page->out->arena, columns, ", "));
}

static void add_edges(Page *page, const char *label, const char *group, size_t number) {
    (void)number;
    add_line(page, label, "%s: %zu connections", text_of(page, group, "title"),
             shape_of(page, group, "weights").size[0]);
}

static void add_texts(Page *page, const char *label, const char *group, const char *name) {
    if (!bundle_has(page->bundle, "%s/%s", group, name)) return;
    Array texts = array_of(page, group, name);
    for (size_t i = 0; i < texts.rows; i++)
        add_line(page, i ? "" : label, "%s", array_text(&texts, i));
}

static void add_provenance(Page *page, const char *label, const char *group, size_t number) {
    (void)label;
    text_append(page->out, "\n");
    add_line(page, number ? "Added to by" : "Baked by", "Sulcus %s",
             text_of(page, group, "version"));
    add_texts(page, "Options", group, "parameters");
    Array roles = array_of(page, group, "input_role"), sums = array_of(page, group, "input_xxh3");
    for (size_t i = 0; i < sums.rows; i++)
        add_line(page, i ? "" : "Inputs", "%016" PRIx64 "  %s", ((const uint64_t *)sums.data)[i],
                 array_text(&roles, i));
    add_texts(page, "Assumed", group, "assumed");
    add_texts(page, "Warnings", group, "warnings");
}

static bool describe(Bundle *bundle, const char *path, TextBuilder *out, Error *error) {
    static const struct {
        const char *group, *label;
        void (*add)(Page *page, const char *label, const char *group, size_t number);
    } kinds[] = {{"/maps", "Map", add_map},           {"/series", "Series", add_series},
                 {"/atlases", "Atlas", add_atlas},    {"/tracts", "Tract", add_tract},
                 {"/context", "Object", add_context}, {"/points", "Points", add_points},
                 {"/edges", "Edges", add_edges},      {"/provenance", "", add_provenance}};
    Page page = {bundle, out, error, true};
    add_line(&page, "Bundle", "%s, %s%s, format version %d", path,
             terminal_file_size(out->arena, path), bundle_is_packed(bundle) ? " packed" : "",
             BUNDLE_FORMAT_VERSION);
    add_subject(&page);
    for (size_t kind = 0; kind < COUNT_OF(kinds); kind++)
        for (size_t i = 0, count = bundle_count(bundle, "%s", kinds[kind].group); i < count; i++)
            kinds[kind].add(&page, text_format(out->arena, "%s %zu", kinds[kind].label, i),
                            text_format(out->arena, "%s/%zu", kinds[kind].group, i), i);
    return page.is_good;
}

/* ---- The command ---- */

static const Option rows[] = {
    {"json", &option_flag, 0, NULL, "Print JSON, with every dataset's type and shape", "Options"},
};

static const OptionTable table = {rows, COUNT_OF(rows)};

static bool run(Arena *arena, TextList words, Error *error) {
    bool as_json = false;
    const char *path;
    Bundle *bundle;
    TextBuilder out = {.arena = arena};
    if (!command_parse_bundle(arena, (OptionTarget){table, &as_json}, words, &path, error) ||
        !bundle_open(arena, path, &bundle, error) ||
        !(as_json ? info_as_json(bundle, &out, error) : describe(bundle, path, &out, error)))
        return false;
    fputs(out.text, stdout);
    return true;
}

const Command info_command = {
    .name = "info",
    .usage = "BUNDLE [--json]",
    .summary = "Tell what a bundle holds and how it was made",
    .tables = {&table},
    .run = run,
};

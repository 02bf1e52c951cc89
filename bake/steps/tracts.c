#include <string.h>

#include "bake/sources/brain_extent.h"
#include "bake/sources/placement.h"
#include "bake/sources/spaces.h"
#include "bake/stages/tracts/tract_detail.h"
#include "bake/stages/tracts/tract_index_build.h"
#include "bake/steps/steps.h"
#include "common/text_file.h"
#include "formats/bundle/tracts.h"
#include "formats/tracts/tract_file.h"

enum { MOST_SAMPLES_PER_FILE = 20000 };

typedef struct {
    const char *path, *role;
    size_t number; /* in the bundle */
    TractFile file;
} Source;

typedef LIST(Source) SourceList;

static bool find_sources(Bake *bake, const char *path, SourceList *sources, Error *error) {
    TextList paths = {0};
    if (path_is_folder(path) && !tract_file_is_named_so(path)) {
        TextList names = {0};
        if (!folder_list(bake->arena, path, &names, error)) return false;
        for (size_t i = 0; i < names.count; i++) {
            const char *file = path_join(bake->arena, path, names.items[i]);
            if (tract_file_is_named_so(file)) list_push(bake->arena, &paths, file);
        }
    } else {
        list_push(bake->arena, &paths, path);
    }
    for (size_t i = 0; i < paths.count; i++) {
        size_t number = tracts_count(bake->bundle) + i;
        list_push(bake->arena, sources,
                  (Source){paths.items[i], text_format(bake->arena, "tract %zu", number), number});
    }
    return sources->count > 0 ||
           fail(error, "%s: holds no .trk, .tck or .trx file; name the folder that does", path);
}

static bool read_sources(Bake *bake, const Input *input, SourceList *sources, Error *error) {
    SCRATCH(scratch);
    Image reference;
    const char *reference_path = input->options.reference;
    if (reference_path && !image_read(&scratch, reference_path, &reference, error)) return false;
    if (reference_path) spaces_log_image(bake->log, "tract reference", &reference);

    for (size_t i = 0; i < sources->count; i++) {
        Source *source = &sources->items[i];
        TractFile *file = &source->file;
        if (!tract_file_read(bake->arena, source->path,
                             reference_path ? &reference.volume.grid : NULL, file, error))
            return false;
        for (size_t f = 0; f < file->files.count; f++)
            log_input(bake->log, source->role, file->files.items[f]);
        if (file->count == 0) log_warning(bake->log, "%s has no streamlines", source->role);
        if (file->is_miscounted)
            log_warning(bake->log,
                        "the header of %s counts one streamline too few; all %u were read",
                        source->role, file->count);
        if (file->doubt)
            log_warning(bake->log, "%s may be MIRRORED or turned: %s", source->role, file->doubt);
    }
    return true;
}

/* A folder's files share one space, and all of them together tell it best. */
static bool place_together(Bake *bake, const Input *input, const SourceList *sources,
                           Placement *placement, Error *error) {
    SCRATCH(scratch);
    LIST(Vec3) samples = {0};
    for (size_t i = 0; i < sources->count; i++) {
        const TractFile *file = &sources->items[i].file;
        size_t count = file->offsets[file->count];
        for (size_t p = 0; p < count; p += count / MOST_SAMPLES_PER_FILE + 1)
            list_push(&scratch, &samples, file->positions[p]);
    }
    *placement = (Placement){.world_from_source = affine_identity()};
    if (samples.count == 0) return true;

    const Source *first = &sources->items[0];
    PlacementTask task = step_placing(bake, input, first->role);
    if (sources->count > 1)
        task.role = text_format(&scratch, "the folder of tracts %zu to %zu", first->number,
                                first->number + sources->count - 1);
    return placement_of_points(&task, samples.items, samples.count, placement, error);
}

/* One file that misses the brain must not hide among many that fit. */
static bool check_placed(Bake *bake, const Input *input, const Source *source, Error *error) {
    const BrainExtent *brain = &bake->extent;
    const TractFile *file = &source->file;
    size_t count = file->offsets[file->count], tried = 0, inside = 0;
    if (!brain->inside.values || brain->is_one_hemisphere) return true;
    for (size_t p = 0; p < count; p += count / MOST_SAMPLES_PER_FILE + 1, tried++)
        inside += brain_extent_is_over(brain, file->positions[p]);
    if (2 * inside >= tried) return true;

    double percent = 100.0 * (double)inside / (double)tried;
    if (input->options.space == SPACE_AUTO && !input->options.registration)
        return fail(
            error,
            "%s: misses the brain (%.0f%% inside) where the folder's other tracts fit; give "
            "it a --tracts and a --register of its own, or --space to insist",
            source->path, percent);
    log_warning(bake->log, "only %.0f%% of %s lies in the brain", percent, source->role);
    return true;
}

static void put_groups(Bake *bake, const Source *source) {
    size_t count = source->file.groups.count;
    if (count == 0) return;
    const char **names = arena_array(bake->arena, const char *, count);
    uint64_t *offsets = arena_array(bake->arena, uint64_t, count + 1);
    const TractGroup *groups = source->file.groups.items;
    for (size_t g = 0; g < count; g++) offsets[g + 1] = offsets[g] + groups[g].member_count;
    uint32_t *members = arena_array(bake->arena, uint32_t, offsets[count]);
    for (size_t g = 0; g < count; g++) {
        names[g] = groups[g].name;
        memcpy(members + offsets[g], groups[g].members, groups[g].member_count * sizeof *members);
    }
    size_t n = source->number;
    bundle_put_texts(bake->bundle, names, count, "/tracts/%zu/groups/name", n);
    bundle_put(bake->bundle, offsets, SHAPE(count + 1), "/tracts/%zu/groups/offsets", n);
    bundle_put(bake->bundle, members, SHAPE(offsets[count]), "/tracts/%zu/groups/members", n);
}

static void put_streamlines(Bake *bake, const Streamlines *lines, size_t n) {
    Bundle *bundle = bake->bundle;
    size_t point_count = streamlines_point_count(lines);
    bundle_put(bundle, lines->positions, SHAPE(point_count), "/tracts/%zu/positions", n);
    bundle_put(bundle, lines->offsets, SHAPE((size_t)lines->count + 1), "/tracts/%zu/offsets", n);
    bundle_put(bundle, tract_streamline_ranks(bake->arena, lines), SHAPE(lines->count),
               "/tracts/%zu/rank", n);
    bundle_put(bundle, tract_point_errors(bake->arena, lines), SHAPE(point_count),
               "/tracts/%zu/point_error", n);
    TractIndex index = tract_index_build(bake->arena, lines);
    bundle_put(bundle, index.runs, SHAPE(index.run_count), "/tracts/%zu/index/runs", n);
    bundle_put(bundle, index.sketches, SHAPE(index.run_count), "/tracts/%zu/index/sketches", n);
    bundle_put(bundle, index.boxes, SHAPE(index.box_count), "/tracts/%zu/index/boxes", n);
}

/* BIDS puts the subject and the session first in a file's name, and a bundle tells neither. */
static const char *without_subject(const char *stem) {
    while (text_starts_with(stem, "sub-") || text_starts_with(stem, "ses-")) {
        const char *end = strchr(stem, '_');
        stem = end ? end + 1 : "";
    }
    return *stem ? stem : "tract";
}

static const char *name_of(Arena *arena, const Input *input, const Source *source, bool is_alone) {
    const char *title = input->options.title, *file_name = tract_file_stem(arena, source->path);
    const char *stem = without_subject(text_decode(arena, file_name, strlen(file_name)));
    if (!title) return stem;
    return is_alone ? title : text_format(arena, "%s %s", title, stem);
}

bool step_tracts(Bake *bake, const Input *input, Error *error) {
    log_stage(bake->log, "Tracts");
    SourceList sources = {0};
    Placement placement;
    if (!find_sources(bake, input->path, &sources, error) ||
        !read_sources(bake, input, &sources, error) ||
        !place_together(bake, input, &sources, &placement, error))
        return false;

    size_t total = 0;
    for (size_t i = 0; i < sources.count; i++) {
        Source *source = &sources.items[i];
        Vec3 *points = source->file.positions;
        Streamlines lines = tract_file_streamlines(&source->file);
        for (size_t p = 0; p < streamlines_point_count(&lines); p++)
            points[p] = placement_point(&placement, points[p]);
        if (sources.count > 1 && !check_placed(bake, input, source, error)) return false;

        bundle_put_text(bake->bundle, name_of(bake->arena, input, source, sources.count == 1),
                        "/tracts/%zu/name", source->number);
        put_streamlines(bake, &lines, source->number);
        put_groups(bake, source);
        total += lines.count;
    }
    log_found(bake->log, "%s: %zu streamlines in %zu %s", input->path, total, sources.count,
              sources.count == 1 ? "tract" : "tracts");
    return true;
}

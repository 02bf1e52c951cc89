#include "bake/sources/atlas.h"

#include "bake/sources/labels.h"
#include "bake/stages/labels/label_volume.h"
#include "common/file.h"
#include "formats/labels/name_list.h"
#include "formats/labels/standard_labels.h"

/* BIDS lets one table serve images that differ in space or resolution, or a whole folder. */
static const char *find_bids_table(Arena *arena, const char *path) {
    const char *stem = image_stem(arena, path_name(path));
    if (!text_ends_with(stem, "_dseg")) return NULL;
    TextList entities = text_split(arena, stem, "_");
    TextBuilder shared = {.arena = arena};
    for (size_t i = 0; i < entities.count; i++)
        if (!text_starts_with(entities.items[i], "res-") &&
            !text_starts_with(entities.items[i], "space-"))
            text_append(&shared, "%s%s", shared.text ? "_" : "", entities.items[i]);
    const char *folder = path_folder(arena, path);
    const char *table = image_find_beside(arena, path_join(arena, folder, shared.text), ".tsv");
    return table ? table : image_find_beside(arena, path_join(arena, folder, "dseg"), ".tsv");
}

const char *atlas_find_palette(Arena *arena, const char *path) {
    const char *palette = image_find_beside(arena, path, ".lut");
    return palette ? palette : image_find_beside(arena, path, ".nii.lut");
}

const char *atlas_find_name_list(Arena *arena, const char *path) {
    static const char *const endings[] = {".txt", ".nii.txt", ".nii.gz.txt", ".tsv",
                                          ".csv", ".xml",     ".ctab"};
    for (size_t i = 0; i < COUNT_OF(endings); i++) {
        const char *list = image_find_beside(arena, path, endings[i]);
        if (list) return list;
    }
    const char *lut = atlas_find_palette(arena, path);
    return lut && !name_list_apply_palette(lut, &(LabelTable){0}) ? lut
                                                                  : find_bids_table(arena, path);
}

/* Nearly all of them are then standard ones. */
static bool has_freesurfer_numbers(const LabelTable *present) {
    SCRATCH(scratch);
    LabelTable standard = standard_labels(&scratch), copy = *present;
    copy.items = arena_copy(&scratch, present->items, present->count, sizeof *present->items);
    return labels_have_freesurfer_landmarks(present) &&
           10 * labels_take_names(&scratch, &copy, &standard) >= 8 * present->count;
}

static bool find_names(Arena *arena, const PlacementTask *task, const Image *image,
                       const LabelTable *present, LabelTable *names, Error *error) {
    const char *list =
        task->options->names ? task->options->names : atlas_find_name_list(arena, task->path);
    if (list) {
        if (!name_list_read(arena, list, names, error)) return false;
        log_text_input(task->log, text_format(arena, "%s names", task->role), list);
        log_found(task->log, "%s: names from %s", task->role, path_name(list));
        return true;
    }
    if (image->embedded_text && name_list_parse(arena, image->embedded_text, names, &(Error){0}))
        return true;
    *names = image->labels;
    if (names->count || !has_freesurfer_numbers(present)) return true;
    log_assumed(task->log, "%s has FreeSurfer's label numbers", task->role);
    *names = labels_of_freesurfer(arena, task->log);
    return true;
}

static bool name_labels(Arena *arena, const PlacementTask *task, const Image *image,
                        LabelTable *labels, Error *error) {
    LabelTable names;
    if (!find_names(arena, task, image, labels, &names, error)) return false;
    if (!labels_take_names(arena, labels, &names) && task->options->names)
        return fail(error, "%s: names none of the numbers in %s; give that atlas's own list",
                    task->options->names, task->path);
    size_t unnamed = labels_name_by_number(arena, labels);
    if (unnamed)
        log_assumed(
            task->log,
            "%zu of the %zu labels of %s have no name, and go by their numbers (see --names)",
            unnamed, labels->count, task->role);
    const char *palette = atlas_find_palette(arena, task->path);
    if (palette && name_list_apply_palette(palette, labels))
        log_input(task->log, text_format(arena, "%s colors", task->role), palette);
    return true;
}

bool atlas_source_load(Arena *arena, const PlacementTask *task, AtlasSource *atlas, Error *error) {
    SCRATCH(scratch);
    Image image;
    if (!image_read(&scratch, task->path, &image, error) ||
        !labels_of_image(arena, task->path, &image, &atlas->labels, error) ||
        !name_labels(arena, task, &image, &atlas->labels, error) ||
        !placement_of_image(task, &image, &atlas->placement, error))
        return false;
    size_t count = atlas->labels.count;
    LabelChange *changes = arena_array(&scratch, LabelChange, count);
    for (size_t n = 0; n < count; n++) changes[n] = (LabelChange){atlas->labels.items[n].id, n + 1};
    atlas->volume = labels_from_ids(arena, &(Volume){atlas->placement.grid, image.volume.values},
                                    changes, count);
    return true;
}

bool atlas_source_preview(Arena *arena, Bundle *bundle, const Input *input, AtlasSource *atlas,
                          Error *error) {
    SCRATCH(scratch);
    PlacementTask task = {bundle, log_create_silent(&scratch), &input->options, input->path,
                          "atlas"};
    return atlas_source_load(arena, &task, atlas, error);
}

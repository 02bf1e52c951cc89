#include "bake/sources/atlas.h"

#include <string.h>

#include "bake/sources/labels.h"
#include "bake/stages/labels/label_volume.h"
#include "bake/stages/labels/likeliest.h"
#include "common/file.h"
#include "common/text_file.h"
#include "formats/bids.h"
#include "formats/labels/name_list.h"
#include "formats/labels/standard_labels.h"
#include "formats/limits.h"

/* ---- The files beside an atlas ---- */

const char *atlas_find_palette(Arena *arena, const char *path) {
    const char *palette = image_find_beside(arena, path, ".lut");
    return palette ? palette : image_find_beside(arena, path, ".nii.lut");
}

TextList atlas_find_name_lists(Arena *arena, const char *path) {
    static const char *const endings[] = {".txt",       ".nii.txt",   ".nii.gz.txt", ".tsv",
                                          ".csv",       ".xml",       ".ctab",       ".niml.lt",
                                          "_label.txt", "_labels.txt"};
    TextList lists = {0};
    for (size_t i = 0; i < COUNT_OF(endings); i++) {
        const char *list = image_find_beside(arena, path, endings[i]);
        if (list) list_push(arena, &lists, list);
    }
    const char *lut = atlas_find_palette(arena, path),
               *bids = text_ends_with(image_stem(arena, path), "_dseg")
                           ? bids_companion(arena, path, "_dseg.tsv")
                           : NULL;
    if (lut && !name_list_apply_palette(lut, &(LabelTable){0})) list_push(arena, &lists, lut);
    if (bids && !texts_contain(lists, bids)) list_push(arena, &lists, bids);
    return lists;
}

/* ---- Names ---- */

typedef struct {
    const PlacementTask *task;
    LabelTable *labels;
    size_t frame_count; /* of a probabilistic atlas; else 1 */
} Naming;

static int32_t highest_id(const Naming *naming) {
    const LabelTable *labels = naming->labels;
    return naming->frame_count > 1 ? (int32_t)naming->frame_count
                                   : labels->items[labels->count - 1].id;
}

/* Names without numbers count from 1, or go to the atlas's numbers in rising order. Only their
 * count can tell which, and that they belong to this atlas at all. False if it tells neither. */
static bool number_the_names(const Naming *naming, LabelTable *names) {
    const LabelTable *labels = naming->labels;
    if ((int32_t)names->count == highest_id(naming)) return true;
    if (names->count != labels->count || naming->frame_count > 1) return false;
    for (size_t n = 0; n < names->count; n++) names->items[n].id = labels->items[n].id;
    return true;
}

/* A probabilistic atlas's regions are numbered from 1, and its list may count the frames from 0. */
static void count_frames_from_one(const Naming *naming, LabelTable *names) {
    if (naming->frame_count == 1 || names->count != naming->frame_count) return;
    for (size_t n = 0; n < names->count; n++)
        if (names->items[n].id < 0 || names->items[n].id >= highest_id(naming)) return;
    for (size_t n = 0; n < names->count; n++) names->items[n].id++;
}

static bool take_list(Arena *arena, const Naming *naming, const char *path, NameList *list) {
    const PlacementTask *task = naming->task;
    count_frames_from_one(naming, &list->table);
    if (!labels_take_names(arena, naming->labels, &list->table)) return false;
    log_text_input(task->log, text_format(arena, "%s names", task->role), path);
    log_found(task->log, "%s: names from %s", task->role, path_name(path));
    if (!list->is_numbered)
        log_assumed(task->log, "the names of %s have no numbers, and go by their order",
                    task->role);
    return true;
}

static bool take_given_list(Arena *arena, const Naming *naming, Error *error) {
    const PlacementTask *task = naming->task;
    const char *path = task->options->names;
    NameList list;
    if (!name_list_read(arena, path, &list, error)) return false;
    if (!list.is_numbered && !number_the_names(naming, &list.table)) {
        if ((int32_t)list.table.count < highest_id(naming))
            return fail(error,
                        "%s: has %zu names without numbers, and the atlas has %zu labels up to %d; "
                        "give each row a number and a name",
                        path, list.table.count, naming->labels->count, highest_id(naming));
        log_warning(task->log,
                    "%s has labels up to %d, but %zu names without numbers; check that the first "
                    "name is that of label 1",
                    task->role, highest_id(naming), list.table.count);
    }
    return take_list(arena, naming, path, &list) ||
           fail(error, "%s: names none of the numbers in %s; give that atlas's own list", path,
                task->path);
}

/* A table of volumes or coordinates has numbers where the names would be, and a note has
 * sentences. */
static bool reads_like_names(const NameList *list) {
    enum { LONGEST_NAME = 100 };
    size_t worded = 0;
    for (size_t n = 0; n < list->table.count; n++) {
        const char *name = list->table.items[n].name;
        worded += name[strspn(name, "0123456789+-.,e ")] != '\0';
        if (!list->is_numbered && (strlen(name) > LONGEST_NAME || text_ends_with(name, ".")))
            return false;
    }
    return worded > 0 && (list->is_numbered || list->table.count > 1);
}

/* The error leaves out the file's name. */
static bool take_list_beside(Arena *arena, const Naming *naming, const char *path, Error *error) {
    SCRATCH(scratch);
    char *text;
    NameList list;
    if (!text_file_read(&scratch, path, &text, &(Error){0})) return fail(error, "cannot be read");
    if (!name_list_parse(arena, text, &list, error)) return false;
    bool is_fit =
        reads_like_names(&list) && (list.is_numbered || number_the_names(naming, &list.table));
    return (is_fit && take_list(arena, naming, path, &list)) ||
           fail(error, "is no list of its labels; --names gives one");
}

/* Nearly all of them are then standard ones. */
static bool has_freesurfer_numbers(const LabelTable *present) {
    SCRATCH(scratch);
    LabelTable standard = standard_labels(&scratch), copy = *present;
    copy.items = arena_copy(&scratch, present->items, present->count, sizeof *present->items);
    return labels_have_freesurfer_landmarks(present) &&
           10 * labels_take_names(&scratch, &copy, &standard) >= 8 * present->count;
}

/* Nobody asked for a file beside the atlas, so one that does not serve is passed over. */
static void find_names(Arena *arena, const Naming *naming, const Image *image) {
    const PlacementTask *task = naming->task;
    TextList lists = atlas_find_name_lists(arena, task->path);
    for (size_t i = 0; i < lists.count; i++) {
        Error why = {0};
        if (take_list_beside(arena, naming, lists.items[i], &why)) return;
        log_warning(task->log, "the %s file beside %s was passed over: %s",
                    strrchr(lists.items[i], '.'), task->role, why.message);
    }
    LabelTable names = labels_within_image(arena, image);
    count_frames_from_one(naming, &names);
    if (!names.count && has_freesurfer_numbers(naming->labels)) {
        log_assumed(task->log, "%s has FreeSurfer's label numbers", task->role);
        names = labels_of_freesurfer(arena, task->log);
    }
    labels_take_names(arena, naming->labels, &names);
}

static bool name_labels(Arena *arena, const Naming *naming, const Image *image, Error *error) {
    const PlacementTask *task = naming->task;
    LabelTable *labels = naming->labels;
    if (!task->options->names)
        find_names(arena, naming, image);
    else if (!take_given_list(arena, naming, error))
        return false;
    size_t unnamed = labels_name_by_number(arena, labels);
    if (unnamed)
        log_assumed(
            task->log,
            "%zu of the %zu labels of %s have no name, and go by their numbers (see --names)",
            unnamed, labels->count, task->role);
    const char *palette = atlas_find_palette(arena, task->path);
    if (palette && !task->options->ignores_palette && name_list_apply_palette(palette, labels))
        log_input(task->log, text_format(arena, "%s colors", task->role), palette);
    return true;
}

/* ---- Labels ---- */

/* Leaves an image of one frame, in which the region of frame n has the id n + 1. */
static bool choose_likeliest(Arena *arena, const PlacementTask *task, Image *image, Error *error) {
    SCRATCH(scratch);
    Image header;
    ImageFrames *frames;
    if (image->frame_count >= LIMIT_LABELS)
        return fail(error, "%s: has %zu frames; give fewer regions", task->path,
                    image->frame_count);
    if (!image_open_frames(&scratch, task->path, &header, &frames, error)) return false;
    Likeliest likeliest = likeliest_begin(arena, &image->volume.grid);
    float *values = arena_array(&scratch, float, grid_count(&image->volume.grid));
    for (size_t frame = 0; frame < image->frame_count; frame++) {
        if (!image_read_frame(frames, frame, values, error)) return false;
        likeliest_add(&likeliest, values);
    }
    if (!likeliest_finish(&likeliest, &image->volume))
        return fail(error,
                    "%s: its %zu frames are not the probabilities of one region each; give one "
                    "volume of labels",
                    task->path, image->frame_count);
    log_assumed(
        task->log,
        "%s has a frame of probabilities for each region, and each voxel takes its likeliest",
        task->role);
    image->frame_count = 1;
    return true;
}

bool atlas_source_load(Arena *arena, const PlacementTask *task, AtlasSource *atlas, Error *error) {
    SCRATCH(scratch);
    Image image;
    if (!image_read(&scratch, task->path, &image, error)) return false;
    Naming naming = {task, &atlas->labels, image.frame_count};
    if ((image.frame_count > 1 && !choose_likeliest(&scratch, task, &image, error)) ||
        !labels_of_image(arena, task->path, &image, &atlas->labels, error) ||
        !name_labels(arena, &naming, &image, error) ||
        !placement_of_image(task, &image, &atlas->placement, error))
        return false;
    uint16_t *same = arena_array(&scratch, uint16_t, atlas->labels.count + 1);
    for (size_t n = 1; n <= atlas->labels.count; n++) same[n] = (uint16_t)n;
    atlas->volume =
        labels_renumbered(arena, &(Volume){atlas->placement.grid, image.volume.values}, same);
    atlas->volume.values = warp_nearest(arena, &atlas->placement.warp, &atlas->volume.grid,
                                        atlas->volume.values, sizeof(uint16_t));
    return true;
}

bool atlas_source_preview(Arena *arena, Bundle *bundle, const Input *input, AtlasSource *atlas,
                          Error *error) {
    SCRATCH(scratch);
    BrainExtent brain;
    PlacementTask task = {
        bundle, log_create_silent(&scratch), &input->options, input->path, "atlas", &brain};
    return brain_extent_find(&scratch, bundle, &brain, error) &&
           atlas_source_load(arena, &task, atlas, error);
}

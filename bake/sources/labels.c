#include "bake/sources/labels.h"

#include <stdlib.h>

#include "common/file.h"
#include "formats/labels/name_list.h"
#include "formats/labels/standard_labels.h"
#include "formats/limits.h"

/* ---- From an image's values to labels ---- */

enum { SLOT_BITS = 18, SLOT_COUNT = 1 << SLOT_BITS };

static const double EXACT_IN_FLOAT = 1 << 24;

/* Numbers the ids from 1 in the order that they are met, through a hash table. */
typedef struct {
    Arena *arena;
    LabelTable met;
    uint16_t *slots; /* a number, or 0 for a free slot */
    size_t changes, fractions;
    double largest;
} Numbering;

/* 0 for the id 0, and once there are too many. */
static uint16_t number_of(Numbering *numbering, double value) {
    double whole = isfinite(value) ? rint(value) : 0;
    numbering->changes++;
    numbering->fractions += fabs(value - whole) > 0.2;
    numbering->largest = fmax(numbering->largest, fabs(whole));
    if (whole == 0 || fabs(whole) > INT32_MAX || numbering->met.count == LIMIT_LABELS) return 0;

    int32_t id = (int32_t)whole;
    uint32_t slot = (uint32_t)id * 2654435769U >> (32 - SLOT_BITS);
    for (; numbering->slots[slot]; slot = (slot + 1) % SLOT_COUNT)
        if (numbering->met.items[numbering->slots[slot] - 1].id == id)
            return numbering->slots[slot];
    list_push(numbering->arena, &numbering->met, (LabelEntry){.id = id});
    return numbering->slots[slot] = (uint16_t)numbering->met.count;
}

/* Reads `exact` in place of the volume's values, if it is given. */
static Numbering number_voxels(Arena *arena, Volume *volume, const double *exact) {
    Numbering numbering = {arena, .slots = arena_array(arena, uint16_t, SLOT_COUNT)};
    float *values = (float *)volume->values, number = 0; /* the image's own array */
    double previous = 0;
    for (size_t i = 0, count = grid_count(&volume->grid); i < count; i++) {
        double value = exact ? exact[i] : values[i];
        if (isnan(value)) value = 0;
        if (value != previous) number = number_of(&numbering, previous = value);
        values[i] = number;
    }
    return numbering;
}

static void renumber(Volume *volume, const float *new_of_old) {
    float *values = (float *)volume->values; /* the image's own array */
    size_t count = grid_count(&volume->grid);
#pragma omp parallel for
    for (size_t i = 0; i < count; i++) values[i] = new_of_old[(int)values[i]];
}

static LabelTable sort_by_id(Arena *arena, LabelTable met, Volume *volume) {
    SCRATCH(scratch);
    LabelTable sorted = {arena_copy(arena, met.items, met.count, sizeof *met.items), met.count};
    label_table_sort(&sorted);
    LabelIndex by_id = label_index_build(&scratch, &sorted, label_entry_id);
    float *new_of_old = arena_array(&scratch, float, met.count + 1);
    for (size_t n = 0; n < met.count; n++)
        new_of_old[n + 1] = (float)(label_index_find(&by_id, met.items[n].id) + 1);
    renumber(volume, new_of_old);
    return sorted;
}

bool labels_of_image(Arena *arena, const char *path, Image *image, LabelTable *present,
                     Error *error) {
    SCRATCH(scratch);
    if (image->frame_count > 1)
        return fail(error, "%s: has %zu frames; give one volume of labels", path,
                    image->frame_count);
    Numbering numbering = number_voxels(&scratch, &image->volume, NULL);
    if (numbering.largest >= EXACT_IN_FLOAT) {
        const double *exact;
        if (!image_read_exact(&scratch, path, &exact, error)) return false;
        numbering = number_voxels(&scratch, &image->volume, exact);
    }

    /* Scaled integers miss whole numbers by a little; interpolated labels and maps, by a lot. */
    if (5 * numbering.fractions > numbering.changes)
        return fail(error,
                    "%s: its values are not whole numbers; give a volume of labels, resampled by "
                    "nearest neighbour",
                    path);
    if (numbering.largest > INT32_MAX)
        return fail(error, "%s: has the label %.0f; give labels of at most %d", path,
                    numbering.largest, INT32_MAX);
    if (numbering.met.count >= LIMIT_LABELS)
        return fail(error, "%s: has over %zu different values; give a volume of labels", path,
                    LIMIT_LABELS - 1);
    if (!numbering.met.count) return fail(error, "%s: holds only 0; give a volume of labels", path);
    *present = sort_by_id(arena, numbering.met, &image->volume);
    return true;
}

void labels_keep(Volume *volume, LabelTable *present, const bool *is_kept) {
    SCRATCH(scratch);
    size_t count = present->count;
    float *new_of_old = arena_array(&scratch, float, count + 1);
    present->count = 0;
    for (size_t n = 0; n < count; n++) {
        if (!is_kept[n]) continue;
        present->items[present->count++] = present->items[n];
        new_of_old[n + 1] = (float)present->count;
    }
    if (present->count < count) renumber(volume, new_of_old);
}

/* ---- FreeSurfer's numbers ---- */

/* An atlas that counts from 1 also has a 2 and a 41, but FreeSurfer's have no 1. */
bool labels_have_freesurfer_landmarks(const LabelTable *present) {
    static const int32_t pairs[][SIDE_COUNT] = {{2, 41}, {17, 53}, {1024, 2024}};
    for (size_t i = 0; i < COUNT_OF(pairs); i++)
        if (label_table_find(present, pairs[i][0]) && label_table_find(present, pairs[i][1]))
            return !label_table_find(present, 1);
    return false;
}

/* Skin, skull, eyes and their like, as FreeSurfer's table numbers them. SimNIBS puts its own in the
 * 500s, where FreeSurfer has parts of the hippocampus, but no 511. */
static bool is_of_the_head(int32_t id, bool is_simnibs) {
    static const int32_t ranges[][2] = {{118, 121}, {123, 125}, {127, 135}, {140, 154},
                                        {165, 165}, {167, 167}, {258, 266}, {902, 902},
                                        {907, 909}, {911, 911}, {914, 916}, {930, 930}};
    for (size_t i = 0; i < COUNT_OF(ranges); i++)
        if (id >= ranges[i][0] && id <= ranges[i][1]) return true;
    return is_simnibs && ((id >= 501 && id <= 517) || id == 530);
}

size_t labels_remove_head(Volume *volume, LabelTable *present) {
    enum { SIMNIBS_SKIN = 511 };
    if (!labels_have_freesurfer_landmarks(present)) return 0;
    SCRATCH(scratch);
    size_t count = present->count;
    bool is_simnibs = label_table_find(present, SIMNIBS_SKIN) != NULL;
    bool *is_kept = arena_array(&scratch, bool, count);
    for (size_t n = 0; n < count; n++)
        is_kept[n] = !is_of_the_head(present->items[n].id, is_simnibs);
    labels_keep(volume, present, is_kept);
    return count - present->count;
}

const char *labels_find_freesurfer_table(Arena *arena) {
    const char *home = getenv("FREESURFER_HOME");
    const char *path = home && *home ? path_join(arena, home, "FreeSurferColorLUT.txt") : "";
    return path_is_file(path) ? path : NULL;
}

LabelTable labels_of_freesurfer(Arena *arena, Log *log) {
    const char *path = labels_find_freesurfer_table(arena);
    if (!path) return standard_labels(arena);
    log_input(log, "color table", path);

    NameList list;
    if (!name_list_read(arena, path, &list, &(Error){0})) {
        log_warning(log, "FreeSurfer's colour table cannot be read, so the built-in one is used");
        return standard_labels(arena);
    }
    return list.table;
}

/* ---- Names ---- */

LabelTable labels_within_image(Arena *arena, const Image *image) {
    SCRATCH(scratch);
    const char *texts[] = {image_extension_text(&scratch, image, EXTENSION_WORKBENCH),
                           image_extension_text(&scratch, image, EXTENSION_AFNI),
                           image->embedded_text};
    NameList list;
    for (size_t i = 0; i < COUNT_OF(texts); i++)
        if (texts[i] && name_list_parse(arena, texts[i], &list, &(Error){0}) && list.is_numbered)
            return list.table;
    return image->labels;
}

size_t labels_take_names(Arena *arena, LabelTable *table, const LabelTable *names) {
    SCRATCH(scratch);
    LabelIndex by_id = label_index_build(&scratch, names, label_entry_id);
    size_t named = 0;
    for (size_t i = 0; i < table->count; i++) {
        int32_t place = label_index_find(&by_id, table->items[i].id);
        if (table->items[i].name || place < 0) continue;
        table->items[i] = names->items[place];
        table->items[i].name = text_format(arena, "%s", names->items[place].name);
        named++;
    }
    return named;
}

size_t labels_name_by_number(Arena *arena, LabelTable *table) {
    size_t unnamed = 0;
    for (size_t i = 0; i < table->count; i++) {
        if (table->items[i].name) continue;
        table->items[i].name = text_format(arena, "Region %d", table->items[i].id);
        unnamed++;
    }
    return unnamed;
}

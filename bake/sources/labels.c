#include "bake/sources/labels.h"

#include <stdlib.h>

#include "common/file.h"
#include "formats/labels/name_list.h"
#include "formats/labels/standard_labels.h"
#include "formats/limits.h"

enum { LARGEST_ID = 1 << 24 }; /* a float holds every whole number up to here */

/* Scaled integers miss whole numbers by a little; interpolated labels and maps, by a lot. */
static bool round_and_mark(Volume *volume, uint8_t *is_present) {
    float *values = (float *)volume->values, previous = 0; /* the image's own array */
    size_t count = grid_count(&volume->grid), changes = 0, fractions = 0;
    for (size_t i = 0; i < count; i++) {
        if (values[i] == previous) continue;
        float whole = isfinite(values[i]) ? rintf(values[i]) : 0;
        if (fabsf(whole) >= LARGEST_ID) return false;
        changes++;
        fractions += fabsf(values[i] - whole) > 0.2f;
        values[i] = previous = whole;
        uint32_t bit = (uint32_t)((int32_t)whole + LARGEST_ID);
        is_present[bit / 8] |= 1 << bit % 8;
    }
    return 5 * fractions <= changes;
}

bool labels_of_image(Arena *arena, const char *path, Image *image, LabelTable *present,
                     Error *error) {
    SCRATCH(scratch);
    uint8_t *is_present = arena_array(&scratch, uint8_t, 2 * LARGEST_ID / 8);
    if (image->frame_count > 1)
        return fail(error, "%s: has %zu frames; give one volume of labels", path,
                    image->frame_count);
    if (!round_and_mark(&image->volume, is_present))
        return fail(error,
                    "%s: its values are not whole numbers under %d; give a volume of labels, "
                    "resampled by nearest neighbour",
                    path, LARGEST_ID);
    *present = (LabelTable){0};
    for (int32_t byte = 0; byte < 2 * LARGEST_ID / 8; byte++)
        for (int bit = 0; is_present[byte] >> bit; bit++) {
            int32_t id = 8 * byte + bit - LARGEST_ID;
            if (id && is_present[byte] >> bit & 1)
                list_push(arena, present, (LabelEntry){.id = id});
        }
    if (present->count >= LIMIT_LABELS)
        return fail(error, "%s: has %zu different values; give a volume of labels", path,
                    present->count);
    return present->count || fail(error, "%s: holds only 0; give a volume of labels", path);
}

/* An atlas that counts from 1 also has a 2 and a 41, but FreeSurfer's have no 1. */
bool labels_have_freesurfer_landmarks(const LabelTable *present) {
    static const int32_t pairs[][SIDE_COUNT] = {{2, 41}, {17, 53}, {1024, 2024}};
    for (size_t i = 0; i < COUNT_OF(pairs); i++)
        if (label_table_find(present, pairs[i][0]) && label_table_find(present, pairs[i][1]))
            return !label_table_find(present, 1);
    return false;
}

/* Skin, skull, eyes and their like, as FreeSurfer's table numbers them. */
static bool is_of_the_head(int32_t id) {
    static const int32_t ranges[][2] = {{118, 121}, {123, 125}, {127, 135}, {140, 154},
                                        {165, 165}, {167, 167}, {258, 264}};
    for (size_t i = 0; i < COUNT_OF(ranges); i++)
        if (id >= ranges[i][0] && id <= ranges[i][1]) return true;
    return false;
}

size_t labels_remove_head(Volume *volume, LabelTable *present) {
    if (!labels_have_freesurfer_landmarks(present)) return 0;
    size_t count = present->count;
    present->count = 0;
    for (size_t i = 0; i < count; i++)
        if (!is_of_the_head(present->items[i].id))
            present->items[present->count++] = present->items[i];
    if (present->count == count) return 0;

    float *values = (float *)volume->values; /* the image's own array */
    for (size_t i = 0; i < grid_count(&volume->grid); i++)
        if (is_of_the_head((int32_t)values[i])) values[i] = 0;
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

    LabelTable table;
    if (!name_list_read(arena, path, &table, &(Error){0})) {
        log_warning(log, "FreeSurfer's colour table cannot be read, so the built-in one is used");
        return standard_labels(arena);
    }
    return table;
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

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "tests/unit/unit.h"

#include "common/file.h"
#include "formats/bundle/bundle.h"

static const uint16_t regions[] = {0, 1, 1, 0};
static const uint32_t faces[] = {0, 1, 2, 0, 2, 3};

static void remove_file(void *path) {
    unlink(path);
}

static const char *temporary_path(Arena *arena) {
    char *path = text_format(arena, "/tmp/sulcus-test-XXXXXX");
    close(mkstemp(path));
    arena_defer(arena, remove_file, path);
    return path;
}

static Bundle *small_bundle(Arena *arena) {
    Bundle *bundle = bundle_create(arena);
    bundle_put(bundle, faces, SHAPE(2), "/cortex/%s/faces", "lh");
    bundle_put(bundle, regions, SHAPE(4), "/cortex/lh/region");
    bundle_put(bundle, NULL, SHAPE(0), "/provenance/0/input_xxh3");
    bundle_put_texts(bundle, (const char *[]){"none", "lh.précentral"}, 2, "/regions/name");
    bundle_put_text(bundle, "1.0", "/provenance/0/version");
    return bundle;
}

static Bundle *saved_and_opened(Arena *arena, Bundle *bundle, BundleLayout layout, Bytes *bytes) {
    Error error;
    const char *path = temporary_path(arena);
    if (!bundle_save(bundle, path, layout, &error) || !bundle_open(arena, path, &bundle, &error) ||
        (bytes && !file_map(arena, path, bytes, &error)))
        fail_msg("%s\n", error.message);
    return bundle;
}

static void assert_not_saved(Arena *arena, Bundle *bundle, const char *words) {
    Error error;
    assert_false(bundle_save(bundle, temporary_path(arena), BUNDLE_MAPPABLE, &error));
    if (!strstr(error.message, words)) fail_msg("%s\n", error.message);
}

TEST(what_is_put_is_got) {
    SCRATCH(arena);
    Bundle *bundle = saved_and_opened(&arena, small_bundle(&arena), BUNDLE_MAPPABLE, NULL);
    Error error;
    Array array;
    assert_true(bundle_get(bundle, &array, &error, "/cortex/lh/faces"));
    assert_int_equal(array.shape.size[1], 3);
    assert_int_equal((uintptr_t)array.data % 64, 0);
    assert_memory_equal(array.data, faces, sizeof faces);
    assert_true(bundle_get(bundle, &array, &error, "/regions/name"));
    assert_string_equal(array_text(&array, 1), "lh.précentral");
    assert_true(bundle_get(bundle, &array, &error, "/provenance/0/input_xxh3"));
    assert_int_equal(array.rows, 0);
    assert_true(bundle_has(bundle, "/cortex/lh") && !bundle_has(bundle, "/cortex/l"));
    assert_int_equal(bundle_count(bundle, "/provenance"), 1);
    assert_false(bundle_get(bundle, &array, &error, "/cortex/rh/faces"));
}

enum { SIDE = 40, FRAME_SIZE = SIDE * SIDE };

static bool fill_with_number(void *context, size_t frame, void *data, Error *error) {
    (void)context, (void)error;
    memset(data, (int)frame, FRAME_SIZE);
    return true;
}

TEST(frames_survive_packing_byte_for_byte) {
    SCRATCH(arena);
    Bundle *bundle = small_bundle(&arena);
    bundle_put_frames(bundle, (FrameSource){fill_with_number}, SHAPE(200, SIDE, SIDE),
                      "/anatomy/values");
    Bytes first = {0}, packed = {0}, again = {0};
    bundle = saved_and_opened(&arena, bundle, BUNDLE_MAPPABLE, &first);
    bundle = saved_and_opened(&arena, bundle, BUNDLE_PACKED, &packed);
    Error error;
    const void *frame;
    assert_true(bundle_get_frame(bundle, &arena, 7, &frame, &error, "/anatomy/values"));
    assert_int_equal(((const uint8_t *)frame)[FRAME_SIZE - 1], 7);
    assert_false(bundle_get_frame(bundle, &arena, 200, &frame, &error, "/anatomy/values"));
    saved_and_opened(&arena, bundle, BUNDLE_MAPPABLE, &again);
    assert_true(packed.size < first.size / 2);
    assert_int_equal(first.size, again.size);
    assert_memory_equal(first.data, again.data, first.size);
}

TEST(what_breaks_the_schema_is_not_saved) {
    SCRATCH(arena);
    Bundle *bundle = small_bundle(&arena);
    bundle_put(bundle, regions, SHAPE(3), "/cortex/lh/region");
    assert_not_saved(&arena, bundle, "/cortex/lh/faces holds an index out of range");

    bundle = small_bundle(&arena);
    const float positions[12] = {[11] = NAN};
    bundle_put(bundle, positions, SHAPE(3), "/cortex/lh/pial/positions");
    assert_not_saved(&arena, bundle, "does not fit that of /cortex/lh/region");
    bundle_put(bundle, positions, SHAPE(4), "/cortex/lh/pial/positions");
    assert_not_saved(&arena, bundle, "holds NaN");
}

TEST(the_schema_is_well_formed) {
    for (const SchemaRow *row = schema_rows; row < schema_rows + schema_row_count; row++) {
        bool refers = row->rule == RULE_INDEX || row->rule == RULE_OFFSETS;
        if (schema_find(row->path) != row) fail_msg("%s is hidden by another row\n", row->path);
        if (!row->meaning) fail_msg("%s has no meaning\n", row->path);
        if (refers != (row->rows_of && schema_find(row->rows_of)))
            fail_msg("%s has a wrong rows_of\n", row->path);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(what_is_put_is_got),
        cmocka_unit_test(frames_survive_packing_byte_for_byte),
        cmocka_unit_test(what_breaks_the_schema_is_not_saved),
        cmocka_unit_test(the_schema_is_well_formed),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

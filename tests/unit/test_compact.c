/* The readers that a page has in place of HDF5, held to HDF5's own results. */
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "formats/bundle/compact/codec.h"
#include "tests/unit/unit.h"

#define RELEASED "tests/released/1/bundle.h5"

static Bundle *open_released(Arena *arena) {
    Bundle *bundle;
    assert_true(bundle_open(arena, RELEASED, &bundle, &(Error){0}));
    return bundle;
}

static Bundle *parsed(Arena *arena, Bytes bytes) {
    Bundle *bundle;
    assert_true(bundle_parse(arena, "test", bytes, &bundle, &(Error){0}));
    return bundle;
}

static Bytes compacted(Arena *arena, Bundle *bundle) {
    Bytes bytes;
    assert_true(bundle_compact(arena, bundle, bundle_list(arena, bundle), &bytes, &(Error){0}));
    return bytes;
}

static Array got(Bundle *bundle, const char *path) {
    Array array;
    Error error;
    if (!bundle_get(bundle, &array, &error, "%s", path)) fail_msg("%s", error.message);
    return array;
}

static bool are_equal(Bundle *a, Bundle *b, const char *path) {
    Array first = got(a, path), second = got(b, path);
    assert_memory_equal(&first.shape, &second.shape, sizeof(Shape));
    return memcmp(first.data, second.data, dataset_size(dataset_find(a, path))) == 0;
}

static bool fill_frame(void *context, size_t frame, void *data, Error *error) {
    (void)context, (void)error;
    ((float *)data)[5] = (float)frame;
    return true;
}

/* With enough groups for a heap of several blocks, and enough chunks for a tree of two levels. */
TEST(the_parser_reads_what_hdf5_wrote) {
    SCRATCH(arena);
    Bundle *bundle = open_released(&arena);
    for (int i = 0; i < 300; i++) bundle_put_number(bundle, i, "/maps/%d/depth", i);
    enum { FRAMES = 150, SIDE = 4 };
    bundle_put_frames(bundle, (FrameSource){fill_frame}, SHAPE(FRAMES, SIDE, SIDE, SIDE),
                      "/series/9/values");
    char path[] = "/tmp/sulcus-parse-XXXXXX";
    close(mkstemp(path));
    for (BundleLayout layout = BUNDLE_MAPPABLE; layout <= BUNDLE_PACKED; layout++) {
        Bytes bytes = {0};
        assert_true(bundle_save(bundle, path, layout, &(Error){0}) &&
                    file_map(&arena, path, &bytes, &(Error){0}));
        unlink(path);
        Bundle *own = parsed(&arena, bytes);
        TextList paths = bundle_list(&arena, bundle);
        assert_int_equal(bundle_list(&arena, own).count, paths.count);
        for (size_t i = 0; i < paths.count; i++)
            assert_true(bundle_check(own, paths.items[i], &(Error){0}));
        assert_true(*(const float *)got(own, "/maps/299/depth").data == 299);
        assert_true(((const float *)got(own, "/series/9/values").data)[149 * 64 + 5] == 149);
    }
}

TEST(what_is_read_out_stays_exact_and_the_rest_near) {
    SCRATCH(arena);
    Bundle *bundle = open_released(&arena), *compact = parsed(&arena, compacted(&arena, bundle));
    TextList paths = bundle_list(&arena, bundle);
    for (size_t i = 0; i < paths.count; i++) {
        const char *path = paths.items[i];
        const Dataset *dataset = dataset_find(bundle, path);
        if (are_equal(bundle, compact, path)) continue;
        assert_true(text_starts_with(path, "/cortex") || text_starts_with(path, "/context") ||
                    strstr(path, "/parts/") || strstr(path, "/on_cortex/") ||
                    strstr(path, "/drawn/"));
        assert_null(strstr(path, "/pial/"));
        const float *before = got(bundle, path).data, *after = got(compact, path).data;
        for (size_t n = 0; dataset->row->type == TYPE_F32 && n < dataset_size(dataset) / 4; n++)
            assert_true(fabsf(before[n] - after[n]) <= 0.016f);
    }
}

TEST(odd_numbers_keep_their_bits) {
    SCRATCH(arena);
    const float odd[] = {NAN, -NAN, INFINITY, -INFINITY, 0, -0.0f, 1e-45f, 3e38f, -3e38f, 1, 1, 2};
    Bundle *bundle = bundle_create(&arena);
    bundle_put(bundle, odd, SHAPE(2, 2, 3), "/maps/0/values");
    bundle_put(bundle, (uint32_t[]){7, 0, 4000000000, 7}, SHAPE(4), "/maps/0/tree/voxel");
    bundle_put(bundle, odd + 6, SHAPE(4), "/maps/0/tree/level");
    Bundle *compact = parsed(&arena, compacted(&arena, bundle));
    TextList paths = bundle_list(&arena, bundle);
    for (size_t i = 0; i < paths.count; i++)
        assert_true(are_equal(bundle, compact, paths.items[i]));
}

/* Random triangles are as far from a manifold as any can be. */
TEST(any_triangles_come_back) {
    enum { COUNT = 3 * 500, VERTICES = 40 };
    SCRATCH(arena);
    uint32_t corners[COUNT], read[COUNT] = {0};
    uint64_t seed = 1;
    for (int i = 0; i < COUNT; i++) corners[i] = (uint32_t)random_between(&seed, 0, VERTICES - 1);
    for (uint32_t guide_count = 0; guide_count <= 60; guide_count += 60) {
        Links links = {&arena,
                       {NULL, arena_copy(&arena, corners, COUNT, 4), VERTICES, guide_count}};
        Links *finer = guide_count ? &links : NULL;
        Coder writer = coder_writing(&arena);
        code_triangles(&writer, arena_copy(&arena, corners, COUNT, 4), COUNT / 3, VERTICES, finer);
        Coder reader = coder_reading(&arena, coder_finish(&writer));
        code_triangles(&reader, (Face *)read, COUNT / 3, VERTICES, finer);
        assert_memory_equal(read, corners, sizeof corners);
    }
}

/* From certain to even chances, and every length of number. */
TEST(any_numbers_come_back) {
    enum { COUNT = 40000, MODELS = 33 };
    SCRATCH(arena);
    Coder coder = coder_writing(&arena);
    for (int is_reading = 0; is_reading < 2; is_reading++) {
        Model models[MODELS] = {0};
        uint64_t seed = 1;
        for (int i = 0; i < COUNT; i++) {
            int digits = i % 2 ? 0 : i / 2 % MODELS;
            uint32_t number = (uint32_t)(random_between(&seed, 0, 0.999f) * ldexp(1, digits));
            if (i == COUNT - 1) number = UINT32_MAX;
            assert_int_equal(code_number(&coder, &models[digits], is_reading ? 0 : number), number);
        }
        if (!is_reading) coder = coder_reading(&arena, coder_finish(&coder));
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_parser_reads_what_hdf5_wrote),
        cmocka_unit_test(what_is_read_out_stays_exact_and_the_rest_near),
        cmocka_unit_test(odd_numbers_keep_their_bits),
        cmocka_unit_test(any_triangles_come_back),
        cmocka_unit_test(any_numbers_come_back),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

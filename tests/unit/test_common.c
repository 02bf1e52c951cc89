#include "tests/unit/unit.h"

#include "common/crop.h"
#include "common/file.h"

TEST(an_affine_times_its_inverse_moves_nothing) {
    uint64_t seed = 1;
    for (int trial = 0; trial < 100; trial++) {
        Affine a = affine_scale_and_shift(vec3_of(-3, 3, 4), random_point(&seed, 100));
        for (int i = 0; i < 9; i++) a.m[i / 3][i % 3] += random_between(&seed, -1, 1);
        assert_true(affine_is_valid(a) && affine_determinant(a) < 0);
        Affine round_trip = affine_multiply(affine_inverse(a), a);
        Vec3 point = random_point(&seed, 100);
        assert_near(vec3_distance(affine_point(&round_trip, point), point), 0, 1e-4);
    }
    assert_false(affine_is_valid(affine_scale_and_shift(vec3_of(1, 0, 1), vec3_of(0, 0, 0))));
    assert_false(affine_is_valid(affine_scale_and_shift(vec3_of(1, 1, 1), vec3_of(NAN, 0, 0))));
}

TEST(sampling_is_linear_between_voxels_and_takes_nan_as_zero) {
    Volume volume = {{{2, 2, 1}, affine_identity()}, (const float[]){1, 3, 5, NAN}};
    assert_near(volume_sample(&volume, vec3_of(0.25f, 0, 0)), 1.5, 1e-6);
    assert_near(volume_sample(&volume, vec3_of(0.5f, 0.5f, 0)), 2.25, 1e-6);
    assert_near(volume_sample(&volume, vec3_of(-0.5f, 0, 0)), 0.5, 1e-6);
}

TEST(a_crop_keeps_each_value_in_its_place_and_is_zero_beyond_the_grid) {
    SCRATCH(arena);
    float values[4 * 3 * 2] = {[0] = NAN, [6] = 1, [15] = -2};
    Volume volume = {{{4, 3, 2}, affine_scale_and_shift(vec3_of(-2, 3, 4), vec3_of(5, 6, 7))},
                     values};
    Box extent = volume_extent(&volume), box = box_padded(extent, 1);
    assert_memory_equal(&extent, &((Box){{{2, 0, 0}}, {{3, 1, 1}}}), sizeof extent);

    Grid grid = grid_cropped(&volume.grid, box);
    const float *cropped = values_cropped(&arena, &volume.grid, values, sizeof(float), box);
    Affine source_from_voxel =
        affine_multiply(affine_inverse(volume.grid.world_from_voxel), grid.world_from_voxel);
    assert_int_equal(grid_count(&grid), 4 * 4 * 4);
    for (size_t at = 0; at < grid_count(&grid); at++)
        assert_near(cropped[at],
                    volume_sample(&volume, affine_point(&source_from_voxel, grid_voxel(&grid, at))),
                    1e-5);
}

TEST(an_extension_goes_in_any_case_and_only_from_the_end) {
    SCRATCH(arena);
    assert_string_equal(path_without_extension(&arena, "a.b/c.NII.gz", ".nii .nii.gz"), "a.b/c");
    assert_string_equal(path_without_extension(&arena, "c.nii.txt", ".nii .nii.gz"), "c.nii.txt");
    assert_string_equal(path_last_name(&arena, "a/b.trx//"), "b.trx");
}

TEST(floats_read_back_exactly) {
    SCRATCH(arena);
    uint64_t seed = 2;
    for (int trial = 0; trial < 200; trial++) {
        Vec3 point = random_point(&seed, 1000), back;
        TextBuilder written = {.arena = &arena};
        text_append_floats(&written, point.raw, 3);
        assert_true(text_to_floats(written.text, back.raw, 3));
        assert_memory_equal(&point, &back, sizeof point);
    }
    assert_false(text_to_floats("1,2", (float[3]){0}, 3));
    assert_false(text_to_floats("1,2,3,4", (float[3]){0}, 3));
}

TEST(an_error_stays_one_line) {
    Error error;
    assert_false(fail(&error, "%s: is empty", "a\nb"));
    assert_false(fail_within(&error, "map %d", 2));
    assert_string_equal(error.message, "map 2: a?b: is empty");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_affine_times_its_inverse_moves_nothing),
        cmocka_unit_test(sampling_is_linear_between_voxels_and_takes_nan_as_zero),
        cmocka_unit_test(a_crop_keeps_each_value_in_its_place_and_is_zero_beyond_the_grid),
        cmocka_unit_test(an_extension_goes_in_any_case_and_only_from_the_end),
        cmocka_unit_test(floats_read_back_exactly),
        cmocka_unit_test(an_error_stays_one_line),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

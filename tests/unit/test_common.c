#include "tests/unit/unit.h"

#include "common/text.h"
#include "common/volume.h"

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

TEST(floats_read_back_exactly) {
    SCRATCH(arena);
    uint64_t seed = 2;
    for (int trial = 0; trial < 200; trial++) {
        Vec3 point = random_point(&seed, 1000), back;
        TextBuilder written = {.arena = &arena};
        text_append_floats(&written, point.at, 3);
        assert_true(text_to_floats(written.text, back.at, 3));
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
        cmocka_unit_test(floats_read_back_exactly),
        cmocka_unit_test(an_error_stays_one_line),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

/* What the ray march skips, against the values that it would have met. */
#include "tests/unit/unit.h"

#include "view/content/bricks.h"

static const Grid *oblique_grid(Arena *arena) {
    Grid *grid = arena_new(arena, Grid);
    *grid = (Grid){{9, 8, 7}, affine_scale_and_shift(vec3_of(-1, 1.2f, 1), vec3_of(5, -7, 1))};
    grid->world_from_voxel.m[0][1] = 0.4;
    return grid;
}

static bool is_in_a_brick(ShownBricks bricks, const Grid *grid, Vec3 voxel) {
    Affine voxel_from_world = affine_inverse(grid->world_from_voxel);
    for (size_t n = 0; n < bricks.count; n++) {
        Vec3 center = affine_point(&voxel_from_world, bricks.items[n].center);
        bool is_inside = true;
        for (int axis = 0; axis < 3; axis++)
            is_inside &= fabsf(voxel.raw[axis] - center.raw[axis]) <=
                         bricks.items[n].half_size_voxels.raw[axis] + 1e-4f;
        if (is_inside) return true;
    }
    return false;
}

TEST(every_value_that_shows_is_in_a_brick) {
    SCRATCH(scratch);
    uint64_t seed = 1;
    const Grid *grid = oblique_grid(&scratch);
    float *values = arena_array(&scratch, float, grid_count(grid));
    for (size_t index = 0; index < grid_count(grid); index++)
        values[index] = random_between(&seed, -5, 5);
    DrawnVolume drawn =
        drawn_volume_of_levels(&scratch, &(Volume){*grid, values}, NULL, (Cutoffs){0, 0}, INFINITY);

    const LeastShown thresholds[] = {{3, 2}, {2.5f, INFINITY}, {INFINITY, 0}};
    for (size_t n = 0; n < 3; n++) {
        LeastShown least = thresholds[n];
        ShownBricks bricks = shown_bricks_find(
            &scratch, &drawn, NULL,
            (LeastShown){least.positive / drawn.unit, least.negative / drawn.unit});
        int shown_count = 0;
        for (int trial = 0; trial < 20000; trial++) {
            Vec3 voxel = vec3_add(vec3_of(7, 7, 7), random_point(&seed, 6));
            float value = drawn_volume_sample(&drawn, voxel);
            if (value <= least.positive && -value <= least.negative + 1e-3f) continue;
            assert_true(is_in_a_brick(bricks, &drawn.grid, voxel));
            shown_count++;
        }
        assert_true(shown_count > 100);
    }
}

TEST(a_lone_voxel_is_bounded_where_it_falls_to_the_threshold) {
    SCRATCH(scratch);
    const Grid *grid = oblique_grid(&scratch);
    uint8_t *bytes = arena_array(&scratch, uint8_t, grid_count(grid));
    bytes[grid_index(grid, 4, 5, 1)] = 200;
    DrawnVolume drawn = {*grid, .bricks = bricks_of_bytes(&scratch, &(ByteVolume){*grid, bytes})};
    ShownBricks bricks = shown_bricks_find(&scratch, &drawn, bytes, (LeastShown){150, INFINITY});
    assert_int_equal(bricks.count, 1);
    Vec3 voxel = affine_point(&grid->world_from_voxel, vec3_of(4, 5, 1));
    assert_near(vec3_distance(bricks.items[0].center, voxel), 0, 1e-5);
    for (int axis = 0; axis < 3; axis++)
        assert_near(bricks.items[0].half_size_voxels.raw[axis], 0.25, 1e-5);

    bricks = shown_bricks_find(&scratch, &drawn, bytes, (LeastShown){201, 0});
    assert_true(bricks.count == 0 && box_is_empty(bricks.bounds));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_value_that_shows_is_in_a_brick),
        cmocka_unit_test(a_lone_voxel_is_bounded_where_it_falls_to_the_threshold),
    };
    return cmocka_run_group_tests_name("shown bricks", tests, NULL, NULL);
}

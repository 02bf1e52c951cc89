/* The watershed against brute force, and the resampling against analytic fields. */
#include "tests/unit/unit.h"

#include "bake/stages/maps/watershed.h"
#include "common/drawn_volume.h"

static Volume random_volume(Arena *arena, uint64_t seed, bool has_ties) {
    Volume volume = {{{9, 8, 7}, affine_scale_and_shift(vec3_of(-2, 3, 2.5f), vec3_of(5, -7, 1))}};
    float *values = arena_array(arena, float, grid_count(&volume.grid));
    for (size_t index = 0; index < grid_count(&volume.grid); index++) {
        float value = random_between(&seed, -5, 5);
        values[index] = index % 23 == 0 ? NAN : has_ties ? roundf(value) : value;
    }
    volume.values = values;
    return volume;
}

static bool touch(const Volume *volume, size_t a, size_t b) {
    float apart = vec3_distance(grid_voxel(&volume->grid, a), grid_voxel(&volume->grid, b));
    return apart < 1.5f && (volume->values[a] > 0) == (volume->values[b] > 0);
}

TEST(without_a_pre_flood_each_local_maximum_is_a_hill) {
    for (uint64_t seed = 0; seed < 5; seed++) {
        SCRATCH(scratch);
        Volume volume = random_volume(&scratch, seed, false);
        ActiveVoxels active = watershed_active_voxels(&scratch, &volume, (Cutoffs){2, 2});
        Hills hills = watershed(&scratch, &active, 0);
        for (uint32_t n = 0; n < active.count; n++) {
            uint32_t voxel = active.voxels[n];
            bool is_maximum = true;
            for (uint32_t higher = 0; higher < n; higher++)
                is_maximum &= !touch(&volume, voxel, active.voxels[higher]);
            assert_int_equal(hills.hills[hills.labels[voxel]].peak == voxel, is_maximum);
        }
    }
}

TEST(areas_nest_in_clusters_and_no_two_clusters_touch) {
    for (uint64_t seed = 0; seed < 6; seed++) {
        SCRATCH(scratch);
        Volume volume = random_volume(&scratch, seed, seed % 2);
        ActiveVoxels active = watershed_active_voxels(&scratch, &volume, (Cutoffs){3.8f, 3.8f});
        Hills areas = watershed(&scratch, &active, 0.3f);
        Hills clusters = watershed(&scratch, &active, INFINITY);
        assert_true(clusters.count > 3 && areas.count >= clusters.count);
        for (uint32_t n = 0; n < active.count; n++) {
            uint32_t voxel = active.voxels[n], peak = areas.hills[areas.labels[voxel]].peak;
            assert_int_equal(clusters.labels[voxel], clusters.labels[peak]);
            assert_true(fabsf(volume.values[peak]) >= fabsf(volume.values[voxel]));
            for (uint32_t other = 0; other < n; other++)
                if (touch(&volume, voxel, active.voxels[other]))
                    assert_int_equal(clusters.labels[voxel], clusters.labels[active.voxels[other]]);
        }
    }
}

static float blob(Vec3 point) {
    Vec3 offset = vec3_sub(point, vec3_of(-27, 22, 19));
    return 8 * expf(-vec3_dot(offset, offset) / (2 * 5 * 5));
}

TEST(the_drawn_copy_is_nearer_to_a_smooth_field_than_trilinear_filtering) {
    SCRATCH(scratch);
    Volume volume = {{{20, 16, 14}, affine_scale_and_shift(vec3_of(-3, 3, 3), vec3_of(1, 0, 0))}};
    float *values = arena_array(&scratch, float, grid_count(&volume.grid));
    for (size_t index = 0; index < grid_count(&volume.grid); index++)
        values[index] =
            blob(affine_point(&volume.grid.world_from_voxel, grid_voxel(&volume.grid, index)));
    volume.values = values;
    DrawnVolume drawn = drawn_volume_of_levels(&scratch, &volume, NULL, (Cutoffs){3, 3}, INFINITY);
    Affine to_source = affine_inverse(volume.grid.world_from_voxel);
    Affine to_drawn = affine_inverse(drawn.grid.world_from_voxel);
    float plain_error = 0, drawn_error = 0;
    uint64_t seed = 1;
    for (int n = 0; n < 2000; n++) {
        Vec3 point = vec3_add(vec3_of(-27, 22, 19), random_point(&seed, 8));
        plain_error += fabsf(volume_sample(&volume, affine_point(&to_source, point)) - blob(point));
        drawn_error +=
            fabsf(drawn_volume_sample(&drawn, affine_point(&to_drawn, point)) - blob(point));
    }
    assert_true(drawn_error < plain_error / 3);
}

TEST(bricks_bound_what_is_drawn_and_the_outermost_voxels_are_zero) {
    SCRATCH(scratch);
    Volume volume = random_volume(&scratch, 3, false);
    DrawnVolume drawn = drawn_volume_of_levels(&scratch, &volume, NULL, (Cutoffs){2, 2}, INFINITY);
    const int *size = drawn.grid.size;
    Grid bricks = {{drawn.bricks.size[0], drawn.bricks.size[1], drawn.bricks.size[2]}};
    uint64_t seed = 1;
    for (int n = 0; n < 5000; n++) {
        Vec3 voxel;
        for (int axis = 0; axis < 3; axis++)
            voxel.raw[axis] = random_between(&seed, 0, size[axis] - 1);
        Vec3 at = vec3_scale(voxel, 1.0f / BRICK_CELLS);
        Brick brick = drawn.bricks.ranges[grid_index(&bricks, at.x, at.y, at.z)];
        float step = drawn_volume_sample(&drawn, voxel) / drawn.unit;
        assert_true(step > brick.low - 0.1f && step < brick.high + 0.1f);
    }
    for (size_t index = 0; index < grid_count(&drawn.grid); index++)
        for (int axis = 0; axis < 3; axis++) {
            int at = (int)grid_voxel(&drawn.grid, index).raw[axis];
            if (at == 0 || at == size[axis] - 1) assert_int_equal(drawn.steps[index], 0);
        }
}

TEST(a_sharp_edge_rings_into_no_values_of_the_other_sign) {
    SCRATCH(scratch);
    float values[27] = {[13] = 100};
    Volume volume = {{{3, 3, 3}, affine_scale_and_shift(vec3_of(3, 3, 3), vec3_of(0, 0, 0))},
                     values};
    DrawnVolume drawn = drawn_volume_of_levels(&scratch, &volume, NULL, (Cutoffs){1, 1}, INFINITY);
    int highest = 0;
    for (size_t index = 0; index < grid_count(&drawn.grid); index++) {
        assert_true(drawn.steps[index] >= 0);
        if (drawn.steps[index] > highest) highest = drawn.steps[index];
    }
    assert_int_equal(highest, DRAWN_MAX_STEP);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(without_a_pre_flood_each_local_maximum_is_a_hill),
        cmocka_unit_test(areas_nest_in_clusters_and_no_two_clusters_touch),
        cmocka_unit_test(the_drawn_copy_is_nearer_to_a_smooth_field_than_trilinear_filtering),
        cmocka_unit_test(bricks_bound_what_is_drawn_and_the_outermost_voxels_are_zero),
        cmocka_unit_test(a_sharp_edge_rings_into_no_values_of_the_other_sign),
    };
    return cmocka_run_group_tests_name("maps", tests, NULL, NULL);
}

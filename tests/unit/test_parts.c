/* The stages that turn volumes into meshes. */
#include "tests/unit/unit.h"

#include "bake/stages/isosurface.h"
#include "bake/stages/neighbors.h"
#include "bake/stages/normals.h"

static int count_half_edges(const Neighbors *neighbors, uint32_t from, uint32_t to) {
    int count = 0;
    for (uint32_t n = neighbors->offsets[from]; n < neighbors->offsets[from + 1]; n++)
        count += neighbors->vertex[n] == to;
    return count;
}

/* Every edge is used once each way. */
static void assert_closed(const Mesh *mesh) {
    SCRATCH(scratch);
    Neighbors neighbors = neighbors_of_mesh(&scratch, mesh);
    for (uint32_t v = 0; v < mesh->vertex_count; v++)
        for (uint32_t n = neighbors.offsets[v]; n < neighbors.offsets[v + 1]; n++) {
            assert_int_not_equal(neighbors.vertex[n], v);
            assert_int_equal(count_half_edges(&neighbors, v, neighbors.vertex[n]), 1);
            assert_int_equal(count_half_edges(&neighbors, neighbors.vertex[n], v), 1);
        }
}

static Grid cube_grid(int size, Vec3 voxel_mm) {
    return (Grid){{size, size, size}, affine_scale_and_shift(voxel_mm, vec3_of(5, -7, 11))};
}

static ByteVolume noise_mask(Arena *arena, uint64_t seed, float share) {
    Grid grid = cube_grid(14, vec3_of(1, 2, 1));
    uint8_t *values = arena_array(arena, uint8_t, grid_count(&grid));
    for (size_t at = 0; at < grid_count(&grid); at++)
        values[at] = random_between(&seed, 0, 1) < share;
    return (ByteVolume){grid, values};
}

TEST(noise_gives_a_closed_manifold) {
    for (int tenths = 1; tenths <= 10; tenths++) {
        SCRATCH(scratch);
        ByteVolume mask = noise_mask(&scratch, (uint64_t)tenths, 0.1f * (float)tenths);
        Mesh mesh = isosurface_of_mask(&scratch, &mask, 0);
        assert_closed(&mesh);
        assert_true(mesh_signed_volume(&mesh) > 0);
    }
}

TEST(a_ball_keeps_its_place_and_size_also_in_a_mirror) {
    for (int sign = -1; sign <= 1; sign += 2) {
        SCRATCH(scratch);
        Grid grid = cube_grid(24, vec3_of((float)sign, 1, 1.5f));
        Vec3 center = affine_point(&grid.world_from_voxel, vec3_of(11.2f, 12, 10.6f));
        float *values = arena_array(&scratch, float, grid_count(&grid));
        for (size_t at = 0; at < grid_count(&grid); at++)
            values[at] =
                -vec3_distance(affine_point(&grid.world_from_voxel, grid_voxel(&grid, at)), center);
        Mesh mesh = isosurface_extract(&scratch, &(Volume){grid, values},
                                       (IsosurfaceOptions){.level = -9, .smoothing = 5});
        assert_int_equal(2 * mesh.vertex_count - mesh.face_count, 4);
        assert_near(mesh_signed_volume(&mesh) / (4 * PI / 3 * 729), 1, 0.02);
        for (uint32_t v = 0; v < mesh.vertex_count; v++)
            assert_near(vec3_distance(mesh.positions[v], center), 9, 0.1);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(noise_gives_a_closed_manifold),
        cmocka_unit_test(a_ball_keeps_its_place_and_size_also_in_a_mirror),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

#include "tests/unit/unit.h"

#include <omp.h>

#include "bake/stages/mesh/normals.h"
#include "bake/stages/occlusion/occlusion.h"
#include "bake/stages/occlusion/rays.h"
#include "common/triangle.h"
#include "tests/unit/meshes.h"

static const Vec3 *normals_of(Arena *arena, const Mesh *mesh) {
    HalfEdges edges = half_edges_build(arena, mesh);
    return normals_of_vertices(arena, &edges);
}

static const float *visibility_of(Arena *arena, const Mesh *mesh, OcclusionOptions options) {
    return occlusion_visibility(arena, mesh, normals_of(arena, mesh), options);
}

/* The oracle: every ray against every face. */
static int plain_escaped(const Mesh *mesh, Vec3 position, Vec3 normal, int ray_count) {
    SCRATCH(scratch);
    const Vec3 *local = rays_directions(&scratch, ray_count);
    Vec3 side = vec3_perpendicular(normal), ahead = vec3_cross(normal, side);
    int escaped = 0;
    for (int i = 0; i < ray_count; i++) {
        Vec3 level = vec3_step(vec3_scale(side, local[i].x), ahead, local[i].y);
        Ray ray = {vec3_step(position, normal, 0.01f), vec3_step(level, normal, local[i].z)};
        bool is_stopped = false;
        for (uint32_t face = 0; face < mesh->face_count && !is_stopped; face++) {
            float distance, weight[3];
            is_stopped =
                triangle_hit(mesh_triangle(mesh, face), ray, &distance, weight) && distance > 0;
        }
        escaped += !is_stopped;
    }
    return escaped;
}

/* Folded, and passing through itself as a pial surface does. */
static Mesh tangle(Arena *arena, uint32_t rings) {
    return mesh_pair(arena, mesh_globe(arena, (Globe){{{30, -8, 3}}, 20, 0.3f, rings}),
                     mesh_torus(arena, 25, 8, rings));
}

TEST(a_convex_surface_is_unoccluded) {
    SCRATCH(arena);
    Mesh mesh = mesh_globe(&arena, (Globe){.radius = 30, .rings = 13});
    for (int is_closed = 0; is_closed < 2; is_closed++) {
        const float *found =
            visibility_of(&arena, &mesh, (OcclusionOptions){200, .is_closed = is_closed});
        for (uint32_t v = 0; v < mesh.vertex_count; v++) assert_near(found[v], 1, 0);
    }
}

TEST(a_ball_overhead_hides_the_square_of_its_sine) {
    SCRATCH(arena);
    Mesh ground = mesh_globe(&arena, (Globe){{{0, 0, -5}}, .radius = 5, .rings = 4});
    Mesh ball = mesh_globe(&arena, (Globe){{{0, 0, 20}}, .radius = 12, .rings = 24});
    Mesh mesh = mesh_pair(&arena, ground, ball);
    const int ray_counts[] = {1000, 2500}; /* one fan, and several */
    for (size_t i = 0; i < COUNT_OF(ray_counts); i++) {
        const float *found = visibility_of(&arena, &mesh, (OcclusionOptions){ray_counts[i]});
        assert_near(found[ground.vertex_count - 2], 1 - 0.6 * 0.6, 0.004);
    }
}

TEST(any_number_of_rays_has_the_cosine_s_density) {
    const int counts[] = {12, 39, 64, 65, 128, 1000, 1200, 1201, 5000};
    for (size_t i = 0; i < COUNT_OF(counts); i++) {
        SCRATCH(arena);
        const Vec3 *rays = rays_directions(&arena, counts[i]);
        Vec3 mean = {0};
        for (int ray = 0; ray < counts[i]; ray++) {
            assert_near(vec3_length(rays[ray]), 1, 1e-6);
            mean = vec3_step(mean, rays[ray], 1.0f / counts[i]);
        }
        assert_near(vec3_distance(mean, vec3_of(0, 0, 2 / 3.0f)), 0, 2.0 / counts[i]);
    }
}

static void assert_equals_oracle(const Mesh *mesh, OcclusionOptions options, uint32_t stride) {
    SCRATCH(arena);
    const Vec3 *normals = normals_of(&arena, mesh);
    const float *found = occlusion_visibility(&arena, mesh, normals, options);
    double wrong_rays = 0, partly_hidden = 0;
    for (uint32_t v = 0; v < mesh->vertex_count; v += stride) {
        int escaped = plain_escaped(mesh, mesh->positions[v], normals[v], options.ray_count);
        wrong_rays += fabsf(roundf(found[v] * options.ray_count) - escaped);
        partly_hidden += escaped > 0 && escaped < options.ray_count;
    }
    assert_true(partly_hidden >= 5);
    assert_near(wrong_rays, 0, 1); /* one may graze an outline, and be rounded the other way */
}

TEST(each_ray_ends_as_it_does_by_brute_force) {
    SCRATCH(arena);
    Mesh mesh = tangle(&arena, 9);
    assert_equals_oracle(&mesh, (OcclusionOptions){1000, .is_closed = true}, 17);
    assert_equals_oracle(&mesh, (OcclusionOptions){37, .is_closed = true}, 1);
    mesh.face_count -= 50; /* open, so that back faces are all that stops some rays */
    assert_equals_oracle(&mesh, (OcclusionOptions){100}, 3);
}

TEST(so_it_does_among_small_far_faces_and_faces_without_area) {
    SCRATCH(arena);
    Mesh fine = tangle(&arena, 40);
    assert_true(fine.face_count > 16 * 16 * 16);
    assert_equals_oracle(&fine, (OcclusionOptions){100, .is_closed = true}, fine.vertex_count / 20);

    Mesh mesh = tangle(&arena, 9);
    assert_equals_oracle(&mesh, (OcclusionOptions){1300}, 29); /* in two fans */
    const Vec3 *normals = normals_of(&arena, &mesh);
    Face *faces = arena_array(&arena, Face, 2 * mesh.face_count);
    for (uint32_t face = 0; face < mesh.face_count; face++) {
        faces[2 * face] = faces[2 * face + 1] = mesh.faces[face];
        faces[2 * face].corner[face % 3] = mesh.faces[face].corner[(face + 1) % 3];
    }
    Mesh spoilt = {mesh.positions, faces, mesh.vertex_count, 2 * mesh.face_count};
    assert_memory_equal(occlusion_visibility(&arena, &spoilt, normals, (OcclusionOptions){300}),
                        occlusion_visibility(&arena, &mesh, normals, (OcclusionOptions){300}),
                        mesh.vertex_count * sizeof(float));
}

TEST(the_short_cut_for_closed_surfaces_changes_nothing) {
    SCRATCH(arena);
    Mesh mesh = tangle(&arena, 16);
    const float *plain = visibility_of(&arena, &mesh, (OcclusionOptions){300});
    const float *quick = visibility_of(&arena, &mesh, (OcclusionOptions){300, .is_closed = true});
    assert_memory_equal(plain, quick, mesh.vertex_count * sizeof *plain);
    int buried = 0;
    for (uint32_t v = 0; v < mesh.vertex_count; v++) buried += plain[v] == 0;
    assert_true(buried > 50);
}

TEST(every_kernel_and_thread_count_gives_the_same_bytes) {
    SCRATCH(arena);
    Mesh mesh = tangle(&arena, 16);
    omp_set_num_threads(1);
    OcclusionOptions options = {1000, OCCLUSION_PORTABLE, .is_closed = true};
    const float *expected = visibility_of(&arena, &mesh, options);
    omp_set_num_threads(3);
    for (options.kernel = OCCLUSION_FASTEST; options.kernel <= OCCLUSION_AVX512; options.kernel++)
        if (occlusion_can_run(options.kernel))
            assert_memory_equal(visibility_of(&arena, &mesh, options), expected,
                                mesh.vertex_count * sizeof *expected);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_convex_surface_is_unoccluded),
        cmocka_unit_test(a_ball_overhead_hides_the_square_of_its_sine),
        cmocka_unit_test(any_number_of_rays_has_the_cosine_s_density),
        cmocka_unit_test(each_ray_ends_as_it_does_by_brute_force),
        cmocka_unit_test(so_it_does_among_small_far_faces_and_faces_without_area),
        cmocka_unit_test(the_short_cut_for_closed_surfaces_changes_nothing),
        cmocka_unit_test(every_kernel_and_thread_count_gives_the_same_bytes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

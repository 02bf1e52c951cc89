#include "tests/unit/unit.h"

#include "bake/stages/mesh/anchors.h"
#include "bake/stages/mesh/coarsen.h"
#include "bake/stages/mesh/face_clusters.h"
#include "bake/stages/mesh/hull.h"
#include "bake/stages/mesh/inflated.h"
#include "bake/stages/mesh/normals.h"
#include "bake/stages/occlusion/occlusion.h"
#include "common/kdtree.h"
#include "common/triangle.h"
#include "tests/unit/meshes.h"

static const Globe ROUND = {{{5, -8, 3}}, .radius = 40, .rings = 24};
static const Globe FOLDED = {{{5, -8, 3}}, .radius = 40, .folds = 0.15f, .rings = 48};

static void assert_closed(const Mesh *mesh, int euler_number) {
    SCRATCH(scratch);
    HalfEdges edges = half_edges_build(&scratch, mesh);
    assert_true(half_edges_are_valid(&edges));
    assert_int_equal(mesh_defect_count(edges.defects), 0);
    assert_int_equal(edges.euler_number, euler_number);
    assert_true(mesh_signed_volume(mesh) > 0);
}

static float *filled(Arena *arena, uint32_t count, float value) {
    float *values = arena_array(arena, float, count);
    for (uint32_t i = 0; i < count; i++) values[i] = value;
    return values;
}

/* ---- Half-edges and normals ---- */

TEST(euler_numbers_and_volumes_are_those_of_the_shapes) {
    SCRATCH(arena);
    Mesh globe = mesh_globe(&arena, ROUND), torus = mesh_torus(&arena, 30, 10, 48);
    Mesh both = mesh_pair(&arena, globe, globe);
    assert_closed(&globe, 2);
    assert_closed(&torus, 0);
    assert_closed(&both, 4);
    assert_near(mesh_signed_volume(&torus) / (2 * PI * PI * 30 * 10 * 10), 1, 0.01);
}

static void assert_defects(const Face *faces, uint32_t face_count, MeshDefects expected) {
    SCRATCH(arena);
    HalfEdges edges = half_edges_build(&arena, &(Mesh){NULL, faces, 8, face_count});
    assert_true(half_edges_are_valid(&edges));
    assert_memory_equal(&edges.defects, &expected, sizeof expected);
}

TEST(each_kind_of_defect_is_counted) {
    Face faces[] = {{{0, 1, 2}}, {{0, 3, 1}}, {{0, 2, 3}}, {{1, 3, 2}},
                    {{0, 4, 5}}, {{0, 6, 4}}, {{0, 5, 6}}, {{4, 6, 5}}};
    assert_defects(faces, 4, (MeshDefects){0});
    assert_defects(faces, 3, (MeshDefects){.open_edges = 3});
    assert_defects(faces, 8, (MeshDefects){.pinched_vertices = 1});
    faces[4] = (Face){{0, 1, 4}};
    assert_defects(faces, 5, (MeshDefects){.open_edges = 2, .branching_edges = 1});
    faces[4] = (Face){{7, 7, 7}};
    assert_defects(faces, 5, (MeshDefects){.collapsed_faces = 1});
    faces[3] = (Face){{1, 2, 3}};
    assert_defects(faces, 4, (MeshDefects){.misoriented_edges = 3});
}

TEST(the_validator_finds_a_wrong_twin) {
    SCRATCH(arena);
    Mesh mesh = mesh_torus(&arena, 30, 10, 4);
    HalfEdges edges = half_edges_build(&arena, &mesh);
    ((uint32_t *)edges.twin)[5] = edges.twin[6];
    assert_false(half_edges_are_valid(&edges));
}

TEST(a_sphere_s_normals_point_away_from_its_center) {
    SCRATCH(arena);
    Mesh mesh = mesh_globe(&arena, ROUND);
    HalfEdges edges = half_edges_build(&arena, &mesh);
    const Vec3 *normals = normals_of_vertices(&arena, &edges);
    for (uint32_t v = 0; v < mesh.vertex_count; v++)
        assert_near(vec3_dot(normals[v], vec3_sub(mesh.positions[v], ROUND.center)), 40, 0.05);
}

/* ---- Levels of detail ---- */

static void assert_within(const Mesh *full, const Mesh *coarse, float tolerance_mm) {
    SCRATCH(scratch);
    KdTree full_tree = kdtree_build(&scratch, full), coarse_tree = kdtree_build(&scratch, coarse);
    for (uint32_t v = 0; v < full->vertex_count; v++)
        assert_true(kdtree_is_within(&coarse_tree, full->positions[v], tolerance_mm + 1e-4f));
    for (uint32_t face = 0; face < coarse->face_count; face++) {
        Triangle t = mesh_triangle(coarse, face);
        Vec3 on_edge = vec3_mix(t.corner[1], t.corner[2], 0.5f);
        assert_true(kdtree_is_within(&full_tree, triangle_center(t), tolerance_mm + 1e-4f));
        assert_true(kdtree_is_within(&full_tree, on_edge, tolerance_mm + 1e-4f));
    }
}

TEST(coarser_levels_stay_closed_unturned_and_within_their_tolerance) {
    SCRATCH(arena);
    Mesh full = mesh_globe(&arena, FOLDED);
    HalfEdges edges = half_edges_build(&arena, &full);
    const Vec3 *normals = normals_of_vertices(&arena, &edges);
    Coarsener *coarsener = coarsener_create(&arena, (CoarsenerInput){&edges, normals});
    uint32_t face_count = full.face_count;
    for (int level = 0; level < 4; level++) {
        float tolerance_mm = 0.2f * (1 << level);
        assert_true(coarsener_reduce(coarsener, tolerance_mm) < 0.7 * face_count);
        Mesh coarse = coarsener_mesh(&arena, coarsener);
        face_count = coarse.face_count;
        assert_closed(&coarse, 2);
        assert_within(&full, &coarse, tolerance_mm);
        for (uint32_t face = 0; face < face_count; face++) {
            Vec3 smooth = {0};
            for (int k = 0; k < 3; k++)
                smooth = vec3_add(smooth, normals[coarse.faces[face].corner[k]]);
            assert_true(vec3_dot(triangle_cross(mesh_triangle(&coarse, face)), smooth) > 0);
        }
    }
}

TEST(coarsening_keeps_a_handle_and_a_hole_at_any_tolerance) {
    SCRATCH(arena);
    Mesh full = mesh_torus(&arena, 30, 3, 24);
    full.face_count -= 2;
    HalfEdges edges = half_edges_build(&arena, &full);
    Coarsener *coarsener =
        coarsener_create(&arena, (CoarsenerInput){&edges, normals_of_vertices(&arena, &edges)});
    for (int i = 0; i < 20; i++) coarsener_reduce(coarsener, 100);
    Mesh coarse = coarsener_mesh(&arena, coarsener);
    HalfEdges after = half_edges_build(&arena, &coarse);
    assert_true(coarse.face_count < full.face_count / 5);
    assert_memory_equal(&after.defects, &edges.defects, sizeof edges.defects);
    assert_int_equal(after.euler_number, -1);
}

/* Region 1 lies above a wavy line around the ROUND globe, and region 0 below it. */
static float *wavy_border(Arena *arena, const Mesh *mesh, uint16_t **region) {
    float *border_mm = arena_array(arena, float, mesh->vertex_count);
    *region = arena_array(arena, uint16_t, mesh->vertex_count);
    for (uint32_t v = 0; v < mesh->vertex_count; v++) {
        Vec3 p = vec3_sub(mesh->positions[v], ROUND.center);
        border_mm[v] = p.z - 6 * sinf(6 * atan2f(p.y, p.x));
        (*region)[v] = border_mm[v] > 0;
    }
    return border_mm;
}

TEST(coarsening_keeps_the_border_between_regions_in_place) {
    SCRATCH(arena);
    Mesh full = mesh_globe(&arena, ROUND);
    HalfEdges edges = half_edges_build(&arena, &full);
    uint16_t *region;
    const float *border_mm = wavy_border(&arena, &full, &region);
    Coarsener *coarsener = coarsener_create(
        &arena, (CoarsenerInput){&edges, normals_of_vertices(&arena, &edges), region, border_mm});
    for (int i = 0; i < 5; i++) coarsener_reduce(coarsener, 1);
    Mesh coarse = coarsener_mesh(&arena, coarsener);
    assert_true(coarse.face_count < full.face_count / 3);
    KdTree tree = kdtree_build(&arena, &coarse);
    for (uint32_t v = 0; v < full.vertex_count; v++) {
        MeshPoint at;
        kdtree_nearest(&tree, full.positions[v], &at);
        float drawn = 0;
        for (int k = 0; k < 3; k++)
            drawn += at.weight[k] * border_mm[coarse.faces[at.face].corner[k]];
        if (fabsf(border_mm[v]) > 1) assert_true((drawn > 0) == region[v]);
    }
}

TEST(clusters_hold_every_face_within_their_sphere_and_cone) {
    SCRATCH(arena);
    Mesh mesh = mesh_globe(&arena, (Globe){.radius = 40, .folds = 0.05f, .rings = 49});
    DetailLevel level = face_clusters_build(&arena, &mesh);
    Mesh sorted = {mesh.positions, level.faces, mesh.vertex_count, level.face_count};
    assert_closed(&sorted, 2);
    assert_int_equal(level.cluster_offsets[level.cluster_count], mesh.face_count);
    uint32_t narrow = 0;
    for (uint32_t c = 0; c < level.cluster_count; c++) {
        Cluster cluster = level.clusters[c];
        narrow += cluster.spread < 0.8f && cluster.bounds.radius < 20;
        for (uint32_t face = level.cluster_offsets[c]; face < level.cluster_offsets[c + 1];
             face++) {
            Triangle t = mesh_triangle(&sorted, face);
            for (int k = 0; k < 3; k++)
                assert_true(vec3_distance(t.corner[k], cluster.bounds.center) <=
                            cluster.bounds.radius);
            float least_cosine =
                cluster.spread < 1 ? sqrtf(1 - cluster.spread * cluster.spread) : -1;
            assert_true(vec3_dot(triangle_normal(t), cluster.axis) >= least_cosine);
        }
    }
    assert_true(narrow > 0.8 * level.cluster_count);
}

/* ---- Hull, anchors and the inflated surface ---- */

TEST(an_alpha_shape_keeps_the_hole_that_its_ball_fits_through) {
    SCRATCH(arena);
    Mesh torus = mesh_torus(&arena, 30, 12, 30); /* the ball would fit inside the tube too */
    Mesh tight = hull_alpha_shape(&arena, torus.positions, torus.vertex_count, 9);
    assert_closed(&tight, 0);
    assert_near(mesh_signed_volume(&tight) / mesh_signed_volume(&torus), 1, 0.02);
    Mesh loose = hull_alpha_shape(&arena, torus.positions, torus.vertex_count, 25);
    assert_closed(&loose, 2);
    Mesh convex = hull_alpha_shape(&arena, torus.positions, torus.vertex_count, INFINITY);
    assert_true(mesh_signed_volume(&loose) < 0.95 * mesh_signed_volume(&convex));
}

TEST(the_alpha_shape_of_scattered_points_is_a_manifold) {
    uint64_t seed = 4;
    for (int trial = 0; trial < 10; trial++) {
        SCRATCH(arena);
        Vec3 points[200];
        for (size_t i = 0; i < COUNT_OF(points); i++) points[i] = random_point(&seed, 30);
        Mesh hull = hull_alpha_shape(&arena, points, COUNT_OF(points), 8 + trial);
        assert_true(mesh_signed_volume(&hull) > 0);
        assert_int_equal(mesh_defect_count(half_edges_build(&arena, &hull).defects), 0);
    }
}

TEST(an_anchor_is_on_its_region_even_if_the_region_s_middle_is_not) {
    SCRATCH(arena);
    Mesh mesh = mesh_globe(&arena, ROUND);
    HalfEdges edges = half_edges_build(&arena, &mesh);
    uint16_t *region = arena_array(&arena, uint16_t, mesh.vertex_count);
    for (uint32_t v = 0; v < mesh.vertex_count; v++) { /* a cap, and a ring around it */
        float x = mesh.positions[v].x - ROUND.center.x;
        region[v] = x > 34 ? 1 : x > 24 ? 2 : 0;
    }
    const float *open = filled(&arena, mesh.vertex_count, 1);
    AnchorSurface surface = {mesh,
                             hull_of_surface(&arena, &mesh, open),
                             normals_of_vertices(&arena, &edges),
                             open,
                             open,
                             region,
                             4};
    assert_closed(&surface.hull, 2);
    const Anchor *anchors = anchors_place(&arena, &surface);
    assert_true(anchors[1].position.x - ROUND.center.x > 39 && anchors[1].normal.x > 0.95f);
    assert_near(anchors[2].position.x - ROUND.center.x, 29, 5);
    assert_int_equal(anchors[3].vertex_count, 0);
}

TEST(an_inflated_surface_is_turned_back_and_keeps_clear_of_the_other) {
    SCRATCH(arena);
    Mesh left = mesh_globe(&arena, (Globe){{{-30, 0, 0}}, .radius = 40, .rings = 11});
    Mesh right = mesh_globe(&arena, (Globe){{{30, 0, 0}}, .radius = 40, .rings = 11});
    Vec3 *strange = arena_array(&arena, Vec3, left.vertex_count); /* mirrored, turned and larger */
    for (uint32_t v = 0; v < left.vertex_count; v++)
        strange[v] =
            vec3_scale(vec3_of(left.positions[v].x, left.positions[v].z, left.positions[v].y), 3);
    const Vec3 *alone = inflated_place(&arena, strange, &left, NULL);
    const Vec3 *beside = inflated_place(&arena, strange, &left, &right);
    for (uint32_t v = 0; v < left.vertex_count; v++)
        assert_near(vec3_distance(alone[v], left.positions[v]), 0, 1e-3);
    assert_near(box_of_points(beside, left.vertex_count).high.x, -1.5, 1e-3);
}

/* ---- Any mesh at all ---- */

/* A small globe with corners rewired, and vertices put on each other or into one plane. */
static Mesh damaged_mesh(Arena *arena, uint64_t *seed, int trial) {
    Mesh mesh = mesh_globe(arena, (Globe){.radius = 30, .folds = 0.2f, .rings = 2 + trial % 6});
    Vec3 *positions = (Vec3 *)mesh.positions;
    for (int i = 0; i < trial; i++) {
        uint32_t vertex = random_between(seed, 0, mesh.vertex_count);
        uint32_t corner = random_between(seed, 0, 3 * mesh.face_count);
        if (i % 2)
            positions[vertex] = positions[half_edge_from(&mesh, corner)];
        else
            ((uint32_t *)mesh.faces)[corner] = vertex;
    }
    for (uint32_t v = 0; trial % 5 == 0 && v < mesh.vertex_count; v++) positions[v].z = 0;
    return mesh;
}

TEST(every_stage_keeps_its_promises_on_a_damaged_mesh) {
    uint64_t seed = 5;
    for (int trial = 0; trial < 60; trial++) {
        SCRATCH(arena);
        Mesh mesh = damaged_mesh(&arena, &seed, trial);
        HalfEdges edges = half_edges_build(&arena, &mesh);
        KdTree tree = kdtree_build(&arena, &mesh);
        assert_true(half_edges_are_valid(&edges) && kdtree_is_valid(&tree));

        const Vec3 *normals = normals_of_vertices(&arena, &edges);
        const float *open = occlusion_visibility(&arena, &mesh, normals, (OcclusionOptions){20});
        for (uint32_t v = 0; v < mesh.vertex_count; v++) {
            assert_near(vec3_length(normals[v]), 1, 1e-5);
            assert_near(open[v], 0.5, 0.5);
        }
        Mesh hull = hull_of_surface(&arena, &mesh, open);
        assert_int_equal(mesh_defect_count(half_edges_build(&arena, &hull).defects), 0);

        Coarsener *coarsener = coarsener_create(&arena, (CoarsenerInput){&edges, normals});
        coarsener_reduce(coarsener, 5);
        Mesh coarse = coarsener_mesh(&arena, coarsener);
        assert_int_equal(half_edges_build(&arena, &coarse).euler_number, edges.euler_number);
        DetailLevel level = face_clusters_build(&arena, &coarse);
        for (uint32_t i = 0; i < 8 * level.cluster_count; i++)
            assert_true(isfinite(((const float *)level.clusters)[i]));
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(euler_numbers_and_volumes_are_those_of_the_shapes),
        cmocka_unit_test(each_kind_of_defect_is_counted),
        cmocka_unit_test(the_validator_finds_a_wrong_twin),
        cmocka_unit_test(a_sphere_s_normals_point_away_from_its_center),
        cmocka_unit_test(coarser_levels_stay_closed_unturned_and_within_their_tolerance),
        cmocka_unit_test(coarsening_keeps_a_handle_and_a_hole_at_any_tolerance),
        cmocka_unit_test(coarsening_keeps_the_border_between_regions_in_place),
        cmocka_unit_test(clusters_hold_every_face_within_their_sphere_and_cone),
        cmocka_unit_test(an_alpha_shape_keeps_the_hole_that_its_ball_fits_through),
        cmocka_unit_test(the_alpha_shape_of_scattered_points_is_a_manifold),
        cmocka_unit_test(an_anchor_is_on_its_region_even_if_the_region_s_middle_is_not),
        cmocka_unit_test(an_inflated_surface_is_turned_back_and_keeps_clear_of_the_other),
        cmocka_unit_test(every_stage_keeps_its_promises_on_a_damaged_mesh),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

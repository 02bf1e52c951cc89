#include "tests/unit/unit.h"

#include "common/kdtree.h"
#include "common/triangle.h"
#include "tests/unit/meshes.h"

static const Globe FOLDED = {{{5, -8, 3}}, .radius = 40, .folds = 0.25f, .rings = 20};

TEST(a_triangle_gives_the_nearest_point_of_its_face_edges_or_corners) {
    Triangle t = {{vec3_of(0, 0, 0), vec3_of(4, 0, 0), vec3_of(0, 4, 0)}};
    const Vec3 cases[][2] = {{vec3_of(1, 2, 5), vec3_of(1, 2, 0)},
                             {vec3_of(4, 4, 1), vec3_of(2, 2, 0)},
                             {vec3_of(3, -2, 0), vec3_of(3, 0, 0)},
                             {vec3_of(-1, 9, 2), vec3_of(0, 4, 0)}};
    float weight[3];
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_near(vec3_distance(triangle_nearest(t, cases[i][0], weight), cases[i][1]), 0, 1e-6);
    Triangle flat = {{vec3_of(0, 0, 0), vec3_of(4, 0, 0), vec3_of(4, 0, 0)}};
    assert_near(triangle_nearest(flat, vec3_of(1, 1, 1), weight).x, 1, 1e-6);
}

static float first_hit_of_all(const Mesh *mesh, Ray ray, float near, float far) {
    for (uint32_t face = 0; face < mesh->face_count; face++) {
        float distance, weight[3];
        if (triangle_hit(mesh_triangle(mesh, face), ray, &distance, weight) && distance > near)
            far = min_float(far, distance);
    }
    return far;
}

TEST(the_first_hit_equals_brute_force) {
    SCRATCH(arena);
    Mesh mesh = mesh_globe(&arena, FOLDED);
    KdTree tree = kdtree_build(&arena, &mesh);
    assert_true(kdtree_is_valid(&tree) && tree.node_count > 50);
    uint64_t seed = 1;
    int hit_count = 0;
    for (int trial = 0; trial < 400; trial++) {
        Ray ray = {random_point(&seed, 60), random_point(&seed, 1)};
        if (trial % 4 == 0) ray.direction.x = ray.direction.z = 0;
        ray.direction = vec3_unit(ray.direction);
        float near = random_between(&seed, -60, 10), far = 90;
        MeshPoint hit = {.distance = far};
        hit_count += kdtree_first_hit(&tree, ray, near, far, &hit);
        assert_near(hit.distance, first_hit_of_all(&mesh, ray, near, far), 0);
        if (hit.distance < far)
            assert_near(vec3_distance(hit.point, ray_at(ray, hit.distance)), 0, 1e-3);
    }
    assert_in_range(hit_count, 100, 350);
}

TEST(no_ray_escapes_through_a_vertex) {
    SCRATCH(arena);
    Mesh mesh = mesh_globe(&arena, FOLDED);
    KdTree tree = kdtree_build(&arena, &mesh);
    for (uint32_t v = 0; v < mesh.vertex_count; v++) {
        Vec3 reach = vec3_sub(mesh.positions[v], FOLDED.center);
        MeshPoint hit;
        assert_true(
            kdtree_first_hit(&tree, (Ray){FOLDED.center, vec3_unit(reach)}, 0, INFINITY, &hit));
        assert_near(hit.distance, vec3_length(reach), 1e-3);
    }
}

TEST(the_nearest_point_equals_brute_force) {
    SCRATCH(arena);
    Mesh mesh = mesh_globe(&arena, FOLDED);
    KdTree tree = kdtree_build(&arena, &mesh);
    uint64_t seed = 2;
    for (int trial = 0; trial < 100; trial++) {
        Vec3 point = random_point(&seed, 80);
        float least = INFINITY, weight[3];
        for (uint32_t face = 0; face < mesh.face_count; face++) {
            Vec3 on_face = triangle_nearest(mesh_triangle(&mesh, face), point, weight);
            least = min_float(least, vec3_distance(on_face, point));
        }
        MeshPoint nearest;
        assert_true(kdtree_nearest(&tree, point, &nearest));
        assert_near(nearest.distance, least, 1e-4);
        Vec3 weighted = triangle_point(mesh_triangle(&mesh, nearest.face), nearest.weight);
        assert_near(vec3_distance(weighted, point), least, 1e-4);
        assert_true(kdtree_is_within(&tree, point, least + 0.01f));
        assert_false(kdtree_is_within(&tree, point, 0.99f * least));
    }
}

TEST(a_contour_is_closed_and_has_the_inside_on_its_left) {
    SCRATCH(arena);
    Mesh mesh = mesh_globe(&arena, (Globe){.radius = 40, .rings = 31});
    KdTree tree = kdtree_build(&arena, &mesh);
    uint64_t seed = 3;
    for (int trial = 0; trial < 10; trial++) {
        Plane plane = {vec3_unit(random_point(&seed, 1)), random_between(&seed, -30, 30)};
        if (trial == 0) plane = (Plane){vec3_of(0, 0, 1), mesh.positions[700].z}; /* a whole ring */
        SegmentList found = {0}, all = {0};
        kdtree_contour(&arena, &tree, plane, &found);
        mesh_contour(&arena, &mesh, plane, &all);
        assert_int_equal(found.count, all.count);
        assert_memory_equal(found.items, all.items, all.count * sizeof *all.items);

        double area = 0, expected = PI * (40 * 40 - plane.offset * plane.offset);
        for (const Segment *s = found.items; s < found.items + found.count; s++) {
            area += vec3_dot(vec3_cross(s->from, s->to), plane.normal) / 2;
            int balance = 0;
            for (size_t i = 0; i < found.count; i++)
                balance += (vec3_distance(found.items[i].from, s->to) == 0) -
                           (vec3_distance(found.items[i].to, s->to) == 0);
            assert_int_equal(balance, 0);
        }
        assert_near(area, expected, 0.01 * expected);
    }
}

TEST(an_empty_mesh_has_a_valid_tree_that_finds_nothing) {
    SCRATCH(arena);
    KdTree tree = kdtree_build(&arena, &(Mesh){0});
    MeshPoint point;
    assert_true(kdtree_is_valid(&tree));
    assert_false(kdtree_nearest(&tree, vec3_of(0, 0, 0), &point));
    assert_false(kdtree_first_hit(&tree, (Ray){.direction = {{1, 0, 0}}}, -1, 1, &point));
}

TEST(every_wrong_link_is_found) {
    SCRATCH(arena);
    Mesh mesh = mesh_globe(&arena, (Globe){.radius = 40, .rings = 10});
    KdTree tree = kdtree_build(&arena, &mesh);
    KdNode *nodes = (KdNode *)tree.nodes;
    for (uint32_t i = 0; i < tree.node_count; i++) {
        KdNode right = nodes[i];
        const uint32_t targets[] = {0, i, i + 1, kdnode_above(right) + 1, UINT32_MAX / 4};
        for (size_t k = 0; k < COUNT_OF(targets); k++) {
            nodes[i].link = 4 * targets[k] + kdnode_axis(right);
            assert_true(kdtree_is_valid(&tree) == (nodes[i].link == right.link));
        }
        nodes[i] = (KdNode){.split = NAN, right.link};
        assert_false(kdtree_is_valid(&tree));
        nodes[i] = right;
    }
    ((uint32_t *)tree.leaf_faces)[7] = mesh.face_count;
    assert_false(kdtree_is_valid(&tree));
}

/* Each split has an empty leaf above it, and the next split below. */
static bool chain_is_valid(uint32_t depth) {
    SCRATCH(arena);
    KdNode *nodes = arena_array(&arena, KdNode, 2 * depth + 1);
    for (uint32_t i = 0; i <= 2 * depth; i++)
        nodes[i].link = i < depth ? 4 * (2 * depth - i) : KD_LEAF;
    return kdtree_is_valid(&(KdTree){.nodes = nodes, .node_count = 2 * depth + 1});
}

TEST(a_tree_may_not_be_deep_enough_to_exhaust_the_stack) {
    assert_true(chain_is_valid(KD_MAX_DEPTH));
    assert_false(chain_is_valid(KD_MAX_DEPTH + 1));
    assert_false(chain_is_valid(1000000));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_triangle_gives_the_nearest_point_of_its_face_edges_or_corners),
        cmocka_unit_test(the_first_hit_equals_brute_force),
        cmocka_unit_test(no_ray_escapes_through_a_vertex),
        cmocka_unit_test(the_nearest_point_equals_brute_force),
        cmocka_unit_test(a_contour_is_closed_and_has_the_inside_on_its_left),
        cmocka_unit_test(an_empty_mesh_has_a_valid_tree_that_finds_nothing),
        cmocka_unit_test(every_wrong_link_is_found),
        cmocka_unit_test(a_tree_may_not_be_deep_enough_to_exhaust_the_stack),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

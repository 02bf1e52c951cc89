/* What the occlusion culling keeps, against rays. */
#include "bake/stages/mesh/face_clusters.h"
#include "common/triangle.h"
#include "tests/unit/meshes.h"
#include "tests/unit/unit.h"
#include "view/gpu/sight.h"

static const Sphere BOUNDS = {.radius = 90};
static const Cut NO_CUT = {0};

static Frame frame_of(const Settings *settings, SampleRect tile) {
    return (Frame){.settings = settings,
                   .camera = camera_make(settings, BOUNDS, 150, 120),
                   .tile = tile,
                   .line_scale = 0.12f,
                   .subpixel_bits = 12};
}

static SightMesh look_at(Arena *arena, Sight *sight, const Mesh *mesh, const Cut *cut) {
    SightMesh sighted = {mesh->positions, mesh->vertex_count, face_clusters_build(arena, mesh),
                         .clipping = {cut}};
    while (sight_look_further(sight, &sighted)) continue;
    return sighted;
}

/* The distance to the first face that turns to the ray where it is not cut away. */
static float first_kept(const KdTree *tree, Ray ray, const Cut *cut) {
    MeshPoint hit = {0};
    for (float near = 0; kdtree_first_hit(tree, ray, near, INFINITY, &hit);
         near = hit.distance + 1e-3f)
        if (vec3_dot(triangle_cross(mesh_triangle(&tree->mesh, hit.face)), ray.direction) < 0 &&
            cut_depth(cut, ray_at(ray, hit.distance)) < 0)
            return hit.distance;
    return INFINITY;
}

TEST(every_sample_keeps_its_nearest_face_and_most_others_go) {
    uint64_t seed = 5;
    for (int trial = 0; trial < 4; trial++) {
        SCRATCH(arena);
        Mesh mesh =
            mesh_pair(&arena, mesh_globe(&arena, (Globe){vec3_of(-25, 0, 0), 40, 0.35f, 40}),
                      mesh_globe(&arena, (Globe){vec3_of(30, 10, 5), 35, 0.35f, 40}));
        Settings settings = {
            .camera = {random_between(&seed, 0, 360), random_between(&seed, -60, 60)},
            .target = VEC3_NONE,
            .zoom = 1.5f,
            .perspective = 15.0f * trial};
        Cut cut = {.has_plane = trial % 2, .plane = {vec3_unit(random_point(&seed, 1)), 5}};
        Frame frame = frame_of(&settings, (SampleRect){7, 3, 131, 110});
        Sight *sight = sight_create(&arena, &frame);
        SightMesh sighted = look_at(&arena, sight, &mesh, &cut);
        assert_true(sighted.seen.count < 0.4 * mesh.face_count);

        Mesh seen = {mesh.positions, sighted.seen.items, mesh.vertex_count,
                     (uint32_t)sighted.seen.count};
        KdTree all = kdtree_build(&arena, &mesh), kept = kdtree_build(&arena, &seen);
        SampleRect covered = sight_covered(sight);
        int hit_count = 0;
        for (int y = 0; y < frame.tile.height; y++)
            for (int x = 0; x < frame.tile.width; x++) {
                Ray ray = camera_ray(&frame.camera, frame.tile.x + x + 0.5f,
                                     frame.camera.height - frame.tile.y - y - 0.5f);
                float expected = first_kept(&all, ray, &cut);
                if (isinf(expected)) continue;
                hit_count++;
                assert_near(first_kept(&kept, ray, &cut), expected, 1e-3);
                assert_in_range(x, covered.x, covered.x + covered.width - 1);
                assert_in_range(y, covered.y, covered.y + covered.height - 1);
            }
        assert_true(hit_count > 1500);
    }
}

TEST(a_ball_is_outlined_once_by_its_circle_with_the_inside_on_the_left) {
    SCRATCH(arena);
    Mesh ball = mesh_globe(&arena, (Globe){.radius = 60, .rings = 30});
    Settings settings = {.camera = {33, 21}, .target = VEC3_NONE, .zoom = 1};
    Frame frame = frame_of(&settings, (SampleRect){0, 0, 150, 120});
    Sight *sight = sight_create(&arena, &frame);
    SightMesh sighted = look_at(&arena, sight, &ball, &NO_CUT);
    ScreenEdges edges = {0};
    sight_trace_mesh(sight, &sighted, 0, &edges);

    double radius = 60 / frame.camera.mm_per_pixel, area = 0;
    for (size_t n = 0; n < edges.count; n++) {
        Vec3 from = vec3_sub(edges.items[n].from, vec3_of(75, 60, 0)),
             to = vec3_sub(edges.items[n].to, vec3_of(75, 60, 0));
        assert_near(hypotf(from.x, from.y), radius, 0.3);
        assert_near(from.z, 0, 7);
        area += vec3_cross(from, to).z / 2;
    }
    assert_near(area / (PI * radius * radius), 1, 0.01);
}

TEST(a_cap_hides_what_lies_behind_it_but_not_behind_its_hole) {
    SCRATCH(arena);
    Settings settings = {.camera = {0, 89}, .target = VEC3_NONE, .zoom = 1, .perspective = 20};
    Frame frame = frame_of(&settings, (SampleRect){0, 0, 150, 120});
    Sight *sight = sight_create(&arena, &frame);
    Mesh ring = mesh_torus(&arena, 50, 25, 40);
    Plane plane = {vec3_of(0, 0, 1), 1};
    SegmentList outline = {0};
    mesh_contour(&arena, &ring, plane, &outline);
    sight_block(sight, plane, &outline, 1);

    const struct {
        Vec3 center;
        bool is_seen;
    } balls[] = {{{{50, 0, -12}}, false}, {{{0, 0, -12}}, true}, {{{0, 50, 12}}, true}};
    for (size_t n = 0; n < COUNT_OF(balls); n++) {
        Mesh ball = mesh_globe(&arena, (Globe){balls[n].center, 8, .rings = 8});
        assert_int_equal(look_at(&arena, sight, &ball, &NO_CUT).seen.count > 0, balls[n].is_seen);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_sample_keeps_its_nearest_face_and_most_others_go),
        cmocka_unit_test(a_ball_is_outlined_once_by_its_circle_with_the_inside_on_the_left),
        cmocka_unit_test(a_cap_hides_what_lies_behind_it_but_not_behind_its_hole),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

#include "tests/unit/unit.h"

#include "view/app/scene_file.h"
#include "view/layers/cortex/triangulate.h"

static const Sphere brain = {{{3, -10, 8}}, 90};

/* Pairs of name and value, up to a NULL. */
static Settings settings_of(Arena *arena, const char *const *pairs) {
    Settings settings = settings_default(arena);
    Error error;
    for (; *pairs; pairs += 2)
        assert_true(
            options_set(settings_target(arena, &settings), pairs[0], pairs[1], arena, &error));
    return settings;
}

#define SETTINGS(arena, ...) settings_of(arena, (const char *[]){__VA_ARGS__, NULL})

TEST(named_views_are_not_mirrored) {
    SCRATCH(arena);
    const struct {
        const char *name;
        Vec3 right, up;
    } views[] = {
        {"left", {{0, -1, 0}}, {{0, 0, 1}}},     {"right", {{0, 1, 0}}, {{0, 0, 1}}},
        {"anterior", {{-1, 0, 0}}, {{0, 0, 1}}}, {"posterior", {{1, 0, 0}}, {{0, 0, 1}}},
        {"superior", {{1, 0, 0}}, {{0, 1, 0}}},  {"inferior", {{-1, 0, 0}}, {{0, 1, 0}}},
    };
    for (size_t i = 0; i < COUNT_OF(views); i++) {
        Settings settings = SETTINGS(&arena, "camera", views[i].name);
        Camera camera = camera_make(&settings, brain, 800, 600);
        assert_near(vec3_distance(camera.right, views[i].right), 0, 1e-5);
        assert_near(vec3_distance(camera.up, views[i].up), 0, 1e-5);
        assert_near(vec3_dot(vec3_cross(camera.right, camera.up), camera.forward), -1, 1e-5);
    }
}

TEST(a_pixels_ray_meets_what_projects_there) {
    SCRATCH(arena);
    uint64_t seed = 3;
    for (int trial = 0; trial < 200; trial++) {
        Settings settings = SETTINGS(&arena, "zoom", "1.5");
        settings.camera =
            (CameraAngles){random_between(&seed, -180, 180), random_between(&seed, -90, 90)};
        settings.roll = random_between(&seed, -180, 180);
        settings.perspective = trial % 2 ? random_between(&seed, 0, 50) : 0;
        Camera camera = camera_make(&settings, brain, 801, 333);
        camera.parallax = random_between(&seed, -0.03f, 0.03f);
        Vec3 point = vec3_add(brain.center, random_point(&seed, 50));
        ScreenPoint at = camera_project(&camera, point);
        Ray ray = camera_ray(&camera, at.x, at.y);
        assert_near(vec3_distance(ray_at(ray, vec3_distance(ray.origin, point)), point), 0, 1e-2);
        assert_near(vec3_distance(camera_sight(&camera, point), ray.direction), 0, 1e-4);
    }
}

TEST(ordinary_perspectives_frame_the_whole_scene) {
    SCRATCH(arena);
    uint64_t seed = 4;
    for (int degrees = 0; degrees <= 35; degrees += 5) {
        Settings settings = SETTINGS(&arena, "camera", "30,20");
        settings.perspective = degrees;
        Camera camera = camera_make(&settings, brain, 500, 500);
        for (int trial = 0; trial < 200; trial++) {
            Vec3 point = vec3_step(brain.center, vec3_unit(random_point(&seed, 1)), brain.radius);
            ScreenPoint at = camera_project(&camera, point);
            assert_true(at.x > 0 && at.x < 500 && at.y > 0 && at.y < 500);
            assert_true(at.depth > camera.near && at.depth < camera.far);
        }
    }
}

TEST(a_ray_changes_side_only_at_its_crossings) {
    SCRATCH(arena);
    Settings settings = SETTINGS(&arena, "cut", "1,2,2,90", "corner", "-5,0,10", "corner-toward",
                                 "lps", "sphere", "10,10,-10");
    Cut cut = cut_from_settings(&settings);
    assert_true(cut_depth(&cut, vec3_of(-6, -1, 30)) > 0 &&
                cut_depth(&cut, vec3_of(-4, -1, 30)) < 0);
    uint64_t seed = 5;
    for (int trial = 0; trial < 300; trial++) {
        Ray ray = {random_point(&seed, 60), vec3_unit(random_point(&seed, 1))};
        float crossings[CUT_MAX_CROSSINGS], distance = random_between(&seed, 0, 150);
        int count = cut_crossings(&cut, ray, crossings), passed = 0;
        while (passed < count && crossings[passed] < distance) passed++;
        bool has_changed =
            (cut_depth(&cut, ray.origin) > 0) != (cut_depth(&cut, ray_at(ray, distance)) > 0);
        assert_int_equal(passed % 2, has_changed);
    }
}

static void add_circle(Arena *arena, SegmentList *contour, float x, float radius, int turn) {
    enum { SIDES = 90 };
    Vec3 points[SIDES];
    for (int i = 0; i < SIDES; i++) {
        float angle = (float)(2 * PI * turn * i / SIDES);
        points[i] = vec3_of(x + radius * cosf(angle), radius * sinf(angle), 0);
    }
    for (int i = 0; i < SIDES; i++) /* out of order, as a tree gives them */
        list_push(arena, contour, (Segment){points[i * 7 % SIDES], points[(i * 7 + 1) % SIDES]});
}

static int winding_at(const PointList *corners, Vec3 point) {
    int winding = 0;
    for (size_t first = 0; first < corners->count; first += 3) {
        int turns = 0;
        for (size_t i = 0; i < 3; i++) {
            Vec3 from = corners->items[first + i], to = corners->items[first + (i + 1) % 3];
            turns += vec3_cross(vec3_sub(to, from), vec3_sub(point, from)).z > 0 ? 1 : -1;
        }
        winding += turns / 3;
    }
    return winding;
}

TEST(winding_triangles_count_overlaps_and_holes) {
    SCRATCH(arena);
    SegmentList contour = {0};
    add_circle(&arena, &contour, 0, 10, 1);
    add_circle(&arena, &contour, 14, 8, 1);
    add_circle(&arena, &contour, -3, 2, -1);
    contour.count--; /* the hole's outline is left open */
    Loops outline = loops_from_contour(&arena, &contour, 0.05f);
    assert_int_equal(outline.ends.count, 3);
    assert_true(outline.points.count < contour.count);
    PointList corners = {0};
    triangulate_by_winding(&arena, &outline, &corners);
    assert_int_equal(winding_at(&corners, vec3_of(2.1f, 0.3f, 0)), 1);
    assert_int_equal(winding_at(&corners, vec3_of(8.1f, 0.3f, 0)), 2);
    assert_int_equal(winding_at(&corners, vec3_of(-3.1f, 0.3f, 0)), 0);
    assert_int_equal(winding_at(&corners, vec3_of(9.1f, 9.3f, 0)), 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(named_views_are_not_mirrored),
        cmocka_unit_test(a_pixels_ray_meets_what_projects_there),
        cmocka_unit_test(ordinary_perspectives_frame_the_whole_scene),
        cmocka_unit_test(a_ray_changes_side_only_at_its_crossings),
        cmocka_unit_test(winding_triangles_count_overlaps_and_holes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

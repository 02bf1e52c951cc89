#include "bake/stages/tracts/tract_detail.h"
#include "bake/stages/tracts/tract_index_build.h"
#include "tests/unit/unit.h"

/* Wandering lines of 1 to 40 points, with steps long enough to jump over small zones. */
static Streamlines random_streamlines(Arena *arena, uint32_t count, uint64_t seed) {
    Vec3 *points = arena_array(arena, Vec3, 40 * (size_t)count);
    uint64_t *offsets = arena_array(arena, uint64_t, count + 1);
    for (uint32_t s = 0; s < count; s++) {
        offsets[s + 1] = offsets[s] + (uint64_t)random_between(&seed, 1, 41);
        Vec3 at = random_point(&seed, 30), heading = random_point(&seed, 3);
        for (uint64_t p = offsets[s]; p < offsets[s + 1]; p++) {
            points[p] = at;
            heading = vec3_add(vec3_scale(heading, 0.9f), random_point(&seed, 1));
            at = vec3_add(at, heading);
        }
    }
    return (Streamlines){points, offsets, count};
}

/* Negative inside. Convex along any line, so its least value on a segment is easy to find. */
static float zone_distance(const Zone *zone, Vec3 point) {
    if (zone->kind == ZONE_SPHERE)
        return vec3_distance(point, zone->sphere.center) - zone->sphere.radius;
    Vec3 out = vec3_max(vec3_sub(zone->bounds.low, point), vec3_sub(point, zone->bounds.high));
    return max_float(out.x, max_float(out.y, out.z));
}

static float least_distance(const Zone *zone, Segment segment) {
    for (int round = 0; round < 40; round++) {
        Vec3 a = vec3_mix(segment.from, segment.to, 1 / 3.f);
        Vec3 b = vec3_mix(segment.from, segment.to, 2 / 3.f);
        segment = zone_distance(zone, a) < zone_distance(zone, b) ? (Segment){segment.from, b}
                                                                  : (Segment){a, segment.to};
    }
    return zone_distance(zone, segment.from);
}

static Zone random_zone(uint64_t *seed, bool is_box, float most_mm) {
    Vec3 center = random_point(seed, most_mm), corner = random_point(seed, most_mm);
    if (!is_box) return zone_of_sphere((Sphere){center, fabsf(corner.x)});
    return zone_of_box(box_with_point((Box){center, center}, corner));
}

TEST(a_segment_meets_a_zone_where_a_search_along_it_says) {
    uint64_t seed = 1;
    int hits = 0;
    for (int trial = 0; trial < 4000; trial++) {
        Zone zone = random_zone(&seed, trial % 2, 5);
        Segment segment = {random_point(&seed, 6), random_point(&seed, 6)};
        if (trial % 5 == 0) segment.to.y = segment.from.y;
        float least = least_distance(&zone, segment);
        if (fabsf(least) < 1e-3f) continue;
        Stretch inside;
        assert_int_equal(zone_clip_segment(&zone, segment, &inside), least < 0);
        if (least > 0) continue;
        hits++;
        if (inside.enter > 0)
            assert_near(zone_distance(&zone, vec3_mix(segment.from, segment.to, inside.enter)), 0,
                        1e-3);
    }
    assert_in_range(hits, 300, 3000);
}

TEST(the_index_selects_what_brute_force_does) {
    const uint32_t counts[] = {0, 1, 3, 30, 3000};
    for (size_t c = 0; c < COUNT_OF(counts); c++) {
        SCRATCH(arena);
        uint64_t seed = c;
        Streamlines lines = random_streamlines(&arena, counts[c], seed);
        TractIndex index = tract_index_build(&arena, &lines);
        assert_true(tract_index_is_valid(&index, &lines));
        for (int trial = 0; trial < 40; trial++) {
            Zone first = random_zone(&seed, trial & 1, 45);
            Zone second = random_zone(&seed, trial & 2, trial % 3 ? 25 : 2);
            uint8_t *marks = arena_array(&arena, uint8_t, lines.count);
            tract_index_mark(&index, &lines, &first, 0, 1, marks);
            tract_index_mark(&index, &lines, &second, 1, 2, marks);
            for (uint32_t s = 0; s < lines.count; s++) {
                Polyline line = streamlines_at(&lines, s);
                assert_int_equal(marks[s], zone_meets_polyline(&first, line)
                                               ? 1 + zone_meets_polyline(&second, line)
                                               : 0);
            }
        }
    }
}

TEST(a_segment_that_steps_over_a_zone_is_selected) {
    SCRATCH(arena);
    Vec3 points[] = {{{-10, 0, 0}}, {{10, 0, 0}}, {{-10, 7, 0}}, {{7, -10, 0}}};
    Streamlines lines = {points, (uint64_t[]){0, 2, 4}, 2};
    TractIndex index = tract_index_build(&arena, &lines);
    Zone zones[] = {zone_of_box((Box){{{-1, -1, -1}}, {{1, 1, 1}}}),
                    zone_of_sphere((Sphere){{{0, 0, 0}}, 1}),
                    zone_of_mask((ByteVolume){{{1, 1, 1}, affine_identity()}, (uint8_t[]){1}})};
    for (size_t z = 0; z < COUNT_OF(zones); z++) {
        uint8_t marks[2] = {0};
        tract_index_mark(&index, &lines, &zones[z], 0, 1, marks);
        assert_memory_equal(marks, ((uint8_t[]){1, 0}), 2);
    }
}

TEST(an_index_that_leads_outside_is_invalid) {
    SCRATCH(arena);
    Streamlines lines = random_streamlines(&arena, 50, 2);
    TractIndex index = tract_index_build(&arena, &lines), short_of_boxes = index;
    short_of_boxes.box_count--;
    assert_false(tract_index_is_valid(&short_of_boxes, &lines));
    *(TractRun *)index.runs = (TractRun){50, 0};
    assert_false(tract_index_is_valid(&index, &lines));
    *(TractRun *)index.runs = (TractRun){49, (uint32_t)streamlines_point_count(&lines)};
    assert_false(tract_index_is_valid(&index, &lines));
}

TEST(a_coarser_line_stays_within_its_tolerance) {
    SCRATCH(arena);
    Streamlines lines = random_streamlines(&arena, 200, 3);
    const uint8_t *errors = tract_point_errors(&arena, &lines);
    const int tolerance = 50;
    size_t dropped = 0, count = streamlines_point_count(&lines);
    for (size_t p = 0; p < count; p++) {
        if (errors[p] > tolerance) continue;
        size_t before = p, after = p;
        while (errors[before] <= tolerance) before--;
        while (errors[after] <= tolerance) after++;
        Zone point = zone_of_sphere((Sphere){lines.positions[p], 0});
        Segment chord = {lines.positions[before], lines.positions[after]};
        assert_true(least_distance(&point, chord) <= tolerance * STREAMLINE_ERROR_STEP_MM + 1e-3f);
        dropped++;
    }
    assert_true(dropped > count / 2);
}

TEST(a_stray_streamline_outranks_a_dense_bundle) {
    SCRATCH(arena);
    enum { COUNT = 500, STRAY = 321 };
    Vec3 points[2 * COUNT];
    uint64_t offsets[COUNT + 1] = {0}, seed = 4;
    for (size_t s = 0; s < COUNT; s++) {
        points[2 * s] = vec3_add(random_point(&seed, 1), vec3_of(0, s == STRAY ? 40 : 0, 0));
        points[2 * s + 1] = vec3_add(points[2 * s], vec3_of(50, 0, 0));
        offsets[s + 1] = 2 * s + 2;
    }
    const uint8_t *ranks = tract_streamline_ranks(&arena, &(Streamlines){points, offsets, COUNT});
    int ahead = 0;
    for (size_t s = 0; s < COUNT; s++) ahead += ranks[s] <= ranks[STRAY];
    assert_in_range(ahead, 1, 10);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_segment_meets_a_zone_where_a_search_along_it_says),
        cmocka_unit_test(the_index_selects_what_brute_force_does),
        cmocka_unit_test(a_segment_that_steps_over_a_zone_is_selected),
        cmocka_unit_test(an_index_that_leads_outside_is_invalid),
        cmocka_unit_test(a_coarser_line_stays_within_its_tolerance),
        cmocka_unit_test(a_stray_streamline_outranks_a_dense_bundle),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

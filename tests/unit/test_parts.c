/* From volumes to regions and parts, and from parts to their cut faces. */
#include "tests/unit/unit.h"

#include "bake/regions/lexicon.h"
#include "bake/stages/labels/parcels.h"
#include "bake/stages/mesh/decimate.h"
#include "bake/stages/mesh/neighbors.h"
#include "bake/stages/mesh/normals.h"
#include "bake/stages/solids/isosurface.h"
#include "common/triangle.h"
#include "view/layers/parts/parts.h"
#include "view/layers/parts/section.h"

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

TEST(thinning_keeps_the_topology_of_noise) {
    for (int tenths = 2; tenths <= 8; tenths += 2) {
        SCRATCH(scratch);
        ByteVolume mask = noise_mask(&scratch, (uint64_t)tenths, 0.1f * (float)tenths);
        Mesh mesh = isosurface_of_mask(&scratch, &mask, 2);
        HalfEdges before = half_edges_build(&scratch, &mesh);
        Mesh thin = decimation_continue(decimation_start(&scratch, &before), 5);
        HalfEdges after = half_edges_build(&scratch, &thin);
        assert_int_equal(mesh_defect_count(after.defects), 0);
        assert_int_equal(after.euler_number, before.euler_number);
        assert_true(thin.face_count < 0.8 * mesh.face_count);
    }
}

/* The angles that the contour's segments take up add to a full turn around a point inside. */
static bool is_enclosed(const SegmentList *contour, Vec3 normal, Vec3 point, float *clearance_mm) {
    float angle = 0, weight[3];
    *clearance_mm = INFINITY;
    for (const Segment *s = contour->items; s < contour->items + contour->count; s++) {
        angle += angle_about(normal, vec3_sub(s->from, point), vec3_sub(s->to, point));
        Vec3 nearest = triangle_nearest((Triangle){{s->from, s->to, s->to}}, point, weight);
        *clearance_mm = min_float(*clearance_mm, vec3_distance(nearest, point));
    }
    return angle > PI;
}

static bool is_covered(const SectionCorners *corners, Vec3 normal, Vec3 point) {
    Ray ray = {vec3_add(point, normal), vec3_scale(normal, -1)};
    float distance, weight[3];
    for (const SectionCorner *c = corners->items; c < corners->items + corners->count; c += 3) {
        Triangle triangle = {{c[0].position, c[1].position, c[2].position}};
        if (vec3_dot(triangle_cross(triangle), normal) > 1e-6f &&
            triangle_hit(triangle, ray, &distance, weight))
            return true;
    }
    return false;
}

TEST(a_cut_through_noise_fills_just_what_is_enclosed) {
    SCRATCH(scratch);
    uint64_t seed = 5;
    ByteVolume mask = noise_mask(&scratch, seed, 0.6f);
    Mesh mesh = isosurface_of_mask(&scratch, &mask, 0);
    Vec3 center = box_center(grid_bounds(&mask.grid));
    int counts[2] = {0};
    for (int trial = 0; trial < 6; trial++) {
        Vec3 normal = vec3_unit(random_point(&seed, 1));
        Plane plane = {normal, vec3_dot(normal, center)};
        SectionCorners corners = {0};
        SegmentList contour = {0};
        section_fill(&scratch, &mesh, (SectionCut){plane, vec3_perpendicular(normal)}, &corners);
        mesh_contour(&scratch, &mesh, plane, &contour);
        for (int sample = 0; sample < 150; sample++) {
            Vec3 point = plane_nearest(plane, vec3_add(center, random_point(&seed, 8)));
            float clearance_mm;
            bool is_inside = is_enclosed(&contour, normal, point, &clearance_mm);
            if (clearance_mm < 0.02f) continue;
            assert_int_equal(is_covered(&corners, normal, point), is_inside);
            counts[is_inside]++;
        }
    }
    assert_true(counts[0] > 200 && counts[1] > 200);
}

static Mesh ball_mesh(Arena *arena, float radius_mm) {
    Grid grid = {{50, 50, 50},
                 affine_scale_and_shift(vec3_of(1, 1, 1), vec3_of(-24.3f, -24.6f, -24.1f))};
    float *values = arena_array(arena, float, grid_count(&grid));
    for (size_t at = 0; at < grid_count(&grid); at++)
        values[at] = -vec3_length(affine_point(&grid.world_from_voxel, grid_voxel(&grid, at)));
    return isosurface_extract(arena, &(Volume){grid, values}, (IsosurfaceOptions){-radius_mm, 3});
}

TEST(a_speckled_border_becomes_a_smooth_distance) {
    SCRATCH(scratch);
    uint64_t seed = 3;
    Mesh ball = ball_mesh(&scratch, 22);
    Vec3 pole = vec3_unit(vec3_of(1, 2, 3));
    uint16_t *region = arena_array(&scratch, uint16_t, ball.vertex_count);
    for (uint32_t v = 0; v < ball.vertex_count; v++) {
        float height = vec3_dot(ball.positions[v], pole);
        region[v] = height + random_between(&seed, -1, 1) > 0 ? 7 : 4;
        if (height < -21.4f || random_between(&seed, 0, 1) < 0.03f) region[v] = 7;
    }
    parcels_clean(&ball, region);
    const float *border_mm = parcels_border_mm(&scratch, &ball, region);
    for (uint32_t v = 0; v < ball.vertex_count; v++) {
        float height = vec3_dot(ball.positions[v], pole);
        assert_true(border_mm[v] != 0 && (border_mm[v] > 0) == (region[v] == 7));
        assert_near(border_mm[v],
                    clamp_float(height, -PARCELS_BORDER_CAP_MM, PARCELS_BORDER_CAP_MM), 0.9);
    }
}

TEST(poses_blend_at_an_even_pace_and_settle) {
    Vec3 axis = vec3_unit(vec3_of(1, -2, 2)), pivot = vec3_of(10, 20, 30);
    Pose goal = {glms_quatv(2.4f, axis), pivot, vec3_of(8, 0, 0)};
    Pose quarter = {glms_quatv(0.6f, axis), pivot, vec3_of(2, 0, 0)};
    assert_true(pose_is_near(pose_mix(POSE_AT_REST, goal, 0.25f), quarter));
    assert_false(pose_is_near(pose_mix(POSE_AT_REST, goal, 0.26f), quarter));
    assert_true(pose_is_near(pose_then(goal, pose_inverse(goal)), POSE_AT_REST));

    PartNode node = {.movement = {POSE_AT_REST, goal}};
    Parts parts = {.hierarchy.node_count = 1, .nodes = &node, .is_moving = true};
    parts_advance(&parts, 0.03f);
    assert_true(node.movement.now.shift.x > 1 && node.movement.now.shift.x < 4);
    parts_advance(&parts, 1);
    assert_true(pose_is_near(node.movement.now, goal));
}

TEST(names_give_titles_sides_and_kinds) {
    static const struct {
        const char *name, *title;
        int side;
        RegionKind kind;
    } cases[] = {
        {"ctx-rh-superiorfrontal", "Superior frontal", SIDE_RIGHT, REGION_CORTEX},
        {"ctx_lh_G&S_cingul-Ant", "Anterior cingulate", SIDE_LEFT, REGION_CORTEX},
        {"wm-lh-insula", "Insula white matter", SIDE_LEFT, REGION_WHITE_MATTER},
        {"Left-Thalamus-Proper", "Thalamus", SIDE_LEFT, REGION_DEEP},
        {"Cerebellum_4_5_R", "Cerebellum, lobule IV-V", SIDE_RIGHT, REGION_HINDBRAIN},
        {"3rd-Ventricle", "Third ventricle", SIDE_COUNT, REGION_FLUID},
        {"7Networks_LH_Vis_1", "7Networks Vis 1", SIDE_LEFT, REGION_CORTEX},
        {"superior_corona_radiata (right)", "Superior corona radiata", SIDE_RIGHT,
         REGION_WHITE_MATTER},
        {"G_ParaHippocampal-2", "G ParaHippocampal-2", SIDE_COUNT, REGION_CORTEX},
        {"L", "L", SIDE_COUNT, REGION_CORTEX},
    };
    SCRATCH(scratch);
    for (size_t c = 0; c < COUNT_OF(cases); c++) {
        RegionMeaning meaning = lexicon_look_up(&scratch, cases[c].name);
        assert_string_equal(meaning.title, cases[c].title);
        assert_int_equal(meaning.side, cases[c].side);
        assert_int_equal(meaning.kind, cases[c].kind);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(noise_gives_a_closed_manifold),
        cmocka_unit_test(a_ball_keeps_its_place_and_size_also_in_a_mirror),
        cmocka_unit_test(thinning_keeps_the_topology_of_noise),
        cmocka_unit_test(a_cut_through_noise_fills_just_what_is_enclosed),
        cmocka_unit_test(a_speckled_border_becomes_a_smooth_distance),
        cmocka_unit_test(poses_blend_at_an_even_pace_and_settle),
        cmocka_unit_test(names_give_titles_sides_and_kinds),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

#include "view/layers/cortex/cap_shapes.h"

#include <stdlib.h>

#include "view/layers/cortex/triangulate.h"

enum { SPHERE_RINGS = 64 };

static void add_point(Arena *arena, CapShapes *shapes, Vec3 position) {
    list_push(arena, &shapes->vertices, (CapVertex){position});
}

/* Two triangles; the corners run round the quad. */
static void add_quad(Arena *arena, CapShapes *shapes, const Vec3 corners[4]) {
    static const int order[] = {0, 1, 2, 0, 2, 3};
    for (size_t i = 0; i < COUNT_OF(order); i++) add_point(arena, shapes, corners[order[i]]);
}

/* The vertices added since the last run ended. */
static Run end_run(const CapShapes *shapes, int *start) {
    Run run = {*start, (int)shapes->vertices.count - *start};
    *start = (int)shapes->vertices.count;
    return run;
}

static Loops loops_on(Arena *arena, const CapSources *sources, Boundary boundary, Plane plane,
                      float tolerance_mm) {
    SCRATCH(scratch);
    SegmentList contour = {0};
    for (Side side = 0; side < SIDE_COUNT; side++)
        if (sources->tree[side][boundary].mesh.face_count)
            kdtree_contour(&scratch, &sources->tree[side][boundary], plane, &contour);
    return loops_from_contour(arena, &contour, tolerance_mm);
}

/* Around all the points so far. */
static void add_cover(Arena *arena, CapShapes *shapes, Plane plane) {
    if (!shapes->vertices.count) return;
    Vec3 u = vec3_perpendicular(plane.normal), v = vec3_cross(plane.normal, u);
    Box extent = box_empty();
    for (size_t i = 0; i < shapes->vertices.count; i++) {
        Vec3 point = shapes->vertices.items[i].position;
        extent = box_with_point(extent, vec3_of(vec3_dot(point, u), vec3_dot(point, v), 0));
    }
    Vec3 corners[4];
    for (int i = 0; i < 4; i++) {
        Vec3 flat = box_corner(box_padded(extent, 1), i ^ (i >> 1));
        corners[i] =
            vec3_step(vec3_step(vec3_scale(u, flat.x), v, flat.y), plane.normal, plane.offset);
    }
    add_quad(arena, shapes, corners);
}

/* A face of the cut: the sphere if it has a radius, else the plane. */
typedef struct {
    Plane plane;
    Sphere sphere;
} Wall;

static CapVertex ribbon_edge(Wall wall, Vec3 before, Vec3 here, Vec3 after) {
    const float clear_of_facets = 1e-3f; /* of the radius */
    Vec3 along = vec3_add(vec3_unit(vec3_sub(here, before)), vec3_unit(vec3_sub(after, here)));
    Vec3 normal = wall.sphere.radius > 0 ? vec3_sub(wall.sphere.center, here) : wall.plane.normal;
    if (wall.sphere.radius > 0) here = vec3_step(here, normal, clear_of_facets);
    return (CapVertex){here, vec3_unit(vec3_cross(along, normal))};
}

/* It lies between two hemispheres that are both shown, or against the solid. */
static bool has_medial_wall(const CapSources *sources) {
    bool has_both = sources->tree[SIDE_LEFT][BOUNDARY_OUTER].nodes &&
                    sources->tree[SIDE_RIGHT][BOUNDARY_OUTER].nodes;
    return sources->labels.values && (has_both || sources->solid.face_count);
}

static bool is_inner_at(const CapSources *sources, Vec3 voxel) {
    size_t index;
    if (!grid_nearest(&sources->labels.grid, voxel, &index)) return false;
    return subject_matter(sources->region_kinds[sources->labels.values[index]]) >= MATTER_WHITE;
}

/* What a segment of the outline is, as bits. At its fringe, the wall's bridge may end part way. */
typedef enum { ON_RIM = 1, ON_WALL = 2, ON_FRINGE = 4 } Course;

/* By the labels at the edge and to either side of it. */
static Course course_at(const CapSources *sources, const Affine *voxel_from_world, CapVertex edge) {
    const int reach_mm = (int)ceilf(CAP_BRIDGE_REACH_MM);
    bool touches_inner = false, is_all_inner = true;
    for (int step_mm = -reach_mm; step_mm <= reach_mm; step_mm++) {
        bool is_inner =
            is_inner_at(sources, affine_point(voxel_from_world,
                                              vec3_step(edge.position, edge.outward, step_mm)));
        touches_inner |= is_inner && abs(step_mm) <= 1;
        is_all_inner &= is_inner;
    }
    return is_all_inner ? ON_WALL : touches_inner ? ON_FRINGE : ON_RIM;
}

static void add_edge(Arena *arena, CapShapes *shapes, CapVertex edge) {
    list_push(arena, &shapes->vertices, edge);
    list_push(arena, &shapes->vertices, (CapVertex){edge.position, vec3_scale(edge.outward, -1)});
}

/* Repeated vertices lead unseen from one piece of a strip to the next. */
static void start_piece(Arena *arena, CapShapes *shapes, Run strip, CapVertex edge) {
    if ((int)shapes->vertices.count > strip.first) {
        CapVertex last = shapes->vertices.items[shapes->vertices.count - 1];
        list_push(arena, &shapes->vertices, last);
        list_push(arena, &shapes->vertices, edge);
    }
    add_edge(arena, shapes, edge);
}

/* A point of the outer surface's outline, and the segment that leaves it. */
typedef struct {
    CapVertex edge;
    size_t next;
    Course course;
} Station;

static float segment_mm(const Station *stations, size_t at) {
    return vec3_distance(stations[at].edge.position, stations[stations[at].next].edge.position);
}

/* A stray label must not leave a dash of rim in the middle of the medial wall. */
static void absorb_short_rims(Station *stations, size_t count) {
    const float shortest_rim_mm = 6;
    for (size_t at = 0; at < count; at++) {
        if (stations[at].course == ON_RIM) continue;
        size_t first = stations[at].next, end = first;
        float length_mm = 0;
        for (; stations[end].course == ON_RIM && length_mm < shortest_rim_mm;
             end = stations[end].next)
            length_mm += segment_mm(stations, end);
        for (size_t on = first; length_mm < shortest_rim_mm && on != end; on = stations[on].next)
            stations[on].course = ON_FRINGE;
    }
}

static Station *find_stations(Arena *arena, const CapSources *sources, const Loops *outline,
                              Wall wall) {
    const Vec3 *points = outline->points.items;
    Station *stations = arena_array(arena, Station, outline->points.count);
    for (size_t loop = 0, start = 0; loop < outline->ends.count;
         start = outline->ends.items[loop++])
        for (size_t at = start, end = outline->ends.items[loop]; at < end; at++) {
            size_t before = (at > start ? at : end) - 1, next = at + 1 < end ? at + 1 : start;
            stations[at] = (Station){ribbon_edge(wall, points[before], points[at], points[next]),
                                     next, ON_RIM};
        }
    if (!has_medial_wall(sources)) return stations;

    Affine voxel_from_world = affine_inverse(sources->labels.grid.world_from_voxel);
    for (size_t at = 0; at < outline->points.count; at++) {
        CapVertex middle = stations[at].edge;
        middle.position =
            vec3_mix(middle.position, stations[stations[at].next].edge.position, 0.5f);
        stations[at].course = course_at(sources, &voxel_from_world, middle);
    }
    absorb_short_rims(stations, outline->points.count);
    return stations;
}

static Run add_ribbon(Arena *arena, CapShapes *shapes, const Station *stations, size_t count,
                      unsigned courses) {
    Run strip = {(int)shapes->vertices.count};
    for (size_t at = 0, reached = SIZE_MAX; at < count; at++) {
        if (!(stations[at].course & courses)) continue;
        if (at != reached) start_piece(arena, shapes, strip, stations[at].edge);
        reached = stations[at].next;
        add_edge(arena, shapes, stations[reached].edge);
    }
    return end_run(shapes, &strip.first);
}

static void add_segments(Arena *arena, const Station *stations, size_t count, unsigned courses,
                         SegmentList *segments) {
    for (size_t at = 0; at < count; at++)
        if (stations[at].course & courses)
            list_push(
                arena, segments,
                (Segment){stations[at].edge.position, stations[stations[at].next].edge.position});
}

static void add_ribbons(Arena *arena, CapShapes *shapes, const CapSources *sources,
                        const Loops *outline, Wall wall) {
    SCRATCH(scratch);
    const Station *stations = find_stations(&scratch, sources, outline, wall);
    shapes->rim = add_ribbon(arena, shapes, stations, outline->points.count, ON_RIM);
    shapes->medial_wall =
        add_ribbon(arena, shapes, stations, outline->points.count, ON_WALL | ON_FRINGE);
    shapes->fringe = add_ribbon(arena, shapes, stations, outline->points.count, ON_FRINGE);
    add_segments(arena, stations, outline->points.count, ON_RIM, &shapes->rims);
    add_segments(arena, stations, outline->points.count, ON_WALL | ON_FRINGE, &shapes->walls);
}

static void add_seams(Arena *arena, CapShapes *shapes, const Loops *outline, Wall wall) {
    SCRATCH(scratch);
    const Station *stations = find_stations(&scratch, &(CapSources){0}, outline, wall);
    add_segments(arena, stations, outline->points.count, ON_RIM, &shapes->seams);
}

static void add_solid_rim(Arena *arena, CapShapes *shapes, const Loops *outline, Wall wall) {
    SCRATCH(scratch);
    const Station *stations = find_stations(&scratch, &(CapSources){0}, outline, wall);
    shapes->solid_rim = add_ribbon(arena, shapes, stations, outline->points.count, ON_RIM);
    add_segments(arena, stations, outline->points.count, ON_RIM, &shapes->walls);
}

static Run add_winding(Arena *arena, CapShapes *shapes, const Loops *outline, int *start) {
    SCRATCH(scratch);
    PointList corners = {0};
    triangulate_by_winding(&scratch, outline, &corners);
    for (size_t i = 0; i < corners.count; i++) add_point(arena, shapes, corners.items[i]);
    return end_run(shapes, start);
}

CapShapes cap_shapes_on_plane(Arena *arena, const CapSources *sources, Plane plane,
                              float tolerance_mm) {
    SCRATCH(scratch);
    CapShapes shapes = {0};
    int start = 0;
    Loops outlines[BOUNDARY_COUNT];
    for (Boundary boundary = 0; boundary < BOUNDARY_COUNT; boundary++) {
        outlines[boundary] = loops_on(&scratch, sources, boundary, plane, tolerance_mm);
        shapes.winding[boundary] = add_winding(arena, &shapes, &outlines[boundary], &start);
    }
    SegmentList contour = {0};
    mesh_contour(&scratch, &sources->solid, plane, &contour);
    Loops solid = loops_from_contour(&scratch, &contour, tolerance_mm);
    shapes.solid_winding = add_winding(arena, &shapes, &solid, &start);
    add_cover(arena, &shapes, plane);
    shapes.cover = end_run(&shapes, &start);
    add_ribbons(arena, &shapes, sources, &outlines[BOUNDARY_OUTER], (Wall){.plane = plane});
    add_solid_rim(arena, &shapes, &solid, (Wall){.plane = plane});
    add_seams(arena, &shapes, &outlines[BOUNDARY_WHITE], (Wall){.plane = plane});
    return shapes;
}

static Vec3 on_sphere(Sphere sphere, int meridian, int ring) {
    const float step_degrees = 180.0f / SPHERE_RINGS;
    CameraAngles angles = {step_degrees * (meridian % (2 * SPHERE_RINGS)),
                           step_degrees * ring - 90};
    return vec3_step(sphere.center, camera_angles_direction(angles), sphere.radius);
}

/* It faces inwards, so that culling leaves the far wall. */
static void add_sphere(Arena *arena, CapShapes *shapes, Sphere sphere) {
    for (int ring = 0; ring < SPHERE_RINGS; ring++)
        for (int m = 0; m < 2 * SPHERE_RINGS; m++)
            add_quad(arena, shapes,
                     (Vec3[]){on_sphere(sphere, m, ring), on_sphere(sphere, m, ring + 1),
                              on_sphere(sphere, m + 1, ring + 1), on_sphere(sphere, m + 1, ring)});
}

/* Where an edge passes from inside the sphere to outside. */
static Vec3 sphere_crossing(Sphere sphere, Vec3 inside, Vec3 outside) {
    Ray edge = {inside, vec3_unit(vec3_sub(outside, inside))};
    float enter, leave;
    cut_sphere_chord(sphere, edge, &enter, &leave);
    return ray_at(edge, leave);
}

static void add_sphere_contour(Arena *arena, const Mesh *mesh, Sphere sphere,
                               SegmentList *contour) {
    SCRATCH(scratch);
    bool *is_inside = arena_array(&scratch, bool, mesh->vertex_count);
    for (uint32_t v = 0; v < mesh->vertex_count; v++)
        is_inside[v] = vec3_distance(mesh->positions[v], sphere.center) < sphere.radius;
    for (uint32_t f = 0; f < mesh->face_count; f++) {
        const uint32_t *corner = mesh->faces[f].corner;
        if ((is_inside[corner[0]] + is_inside[corner[1]] + is_inside[corner[2]]) % 3 == 0) continue;
        Segment segment = {0};
        for (int i = 0; i < 3; i++) {
            uint32_t a = corner[i], b = corner[(i + 1) % 3];
            if (is_inside[a] && !is_inside[b])
                segment.from = sphere_crossing(sphere, mesh->positions[a], mesh->positions[b]);
            if (!is_inside[a] && is_inside[b])
                segment.to = sphere_crossing(sphere, mesh->positions[b], mesh->positions[a]);
        }
        list_push(arena, contour, segment);
    }
}

CapShapes cap_shapes_on_sphere(Arena *arena, const CapSources *sources, Sphere sphere) {
    CapShapes shapes = {0};
    int start = 0;
    add_sphere(arena, &shapes, sphere);
    shapes.cover = end_run(&shapes, &start);

    SCRATCH(scratch);
    SegmentList contour = {0};
    for (Side side = 0; side < SIDE_COUNT; side++)
        add_sphere_contour(&scratch, &sources->tree[side][BOUNDARY_OUTER].mesh, sphere, &contour);
    Loops outline = loops_from_contour(&scratch, &contour, 0);
    add_ribbons(arena, &shapes, sources, &outline, (Wall){.sphere = sphere});
    contour.count = 0;
    add_sphere_contour(&scratch, &sources->solid, sphere, &contour);
    outline = loops_from_contour(&scratch, &contour, 0);
    add_solid_rim(arena, &shapes, &outline, (Wall){.sphere = sphere});
    return shapes;
}

/* A bit for each bound of the sphere's image, and for its far end, that the point lies past. */
static uint8_t bounds_passed(const Frame *frame, SampleRect rect, float far_depth, Vec3 point) {
    ScreenPoint at = camera_project(&frame->camera, point);
    float x = at.x - frame->tile.x - rect.x,
          y = frame->camera.height - at.y - frame->tile.y - rect.y;
    return (x < 0) | (x > rect.width) << 1 | (y < 0) << 2 | (y > rect.height) << 3 |
           (at.depth > far_depth) << 4;
}

/* Whether a point of the sphere's wall is inside a surface follows from the faces before it. */
static void add_faces_before(Arena *arena, CapShapes *shapes, const Mesh *mesh,
                             const Frame *frame) {
    SCRATCH(scratch);
    Sphere sphere = frame->plan->cut.sphere;
    SampleRect rect = frame_rect_of(frame, sphere);
    float far_depth = camera_project(&frame->camera, sphere.center).depth + sphere.radius;
    uint8_t *passed = arena_array(&scratch, uint8_t, mesh->vertex_count);
    for (uint32_t v = 0; v < mesh->vertex_count; v++)
        passed[v] = bounds_passed(frame, rect, far_depth, mesh->positions[v]);
    for (uint32_t f = 0; f < mesh->face_count; f++) {
        const uint32_t *corner = mesh->faces[f].corner;
        if (passed[corner[0]] & passed[corner[1]] & passed[corner[2]]) continue;
        for (int i = 0; i < 3; i++) add_point(arena, shapes, mesh->positions[corner[i]]);
    }
}

CapShapes cap_shapes_before_sphere(Arena *arena, const CapSources *sources, const Frame *frame) {
    CapShapes shapes = {0};
    int start = 0;
    for (Boundary boundary = 0; boundary < BOUNDARY_COUNT; boundary++) {
        for (Side side = 0; side < SIDE_COUNT; side++)
            add_faces_before(arena, &shapes, &sources->tree[side][boundary].mesh, frame);
        shapes.winding[boundary] = end_run(&shapes, &start);
    }
    add_faces_before(arena, &shapes, &sources->solid, frame);
    shapes.solid_winding = end_run(&shapes, &start);
    return shapes;
}

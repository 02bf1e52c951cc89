#include "view/scene/fibers/fiber_ends.h"

#include "view/scene/fibers/fiber_lines.h"
#include "view/scene/subject.h"

/* Tracking stops under the grey matter. An end farther from the surface than this, as in the
 * brain stem or the thalamus, is not an end on the cortex. */
static const float FARTHEST_FROM_SURFACE_MM = 6;

static void add_end(Arena *arena, Fibers *fibers, const KdTree *trees[SIDE_COUNT], Fiber fiber,
                    Vec3 point, Vec3 direction) {
    FiberEnd end = {fiber, direction, SIDE_COUNT};
    float nearest_mm = FARTHEST_FROM_SURFACE_MM;
    for (Side side = 0; side < SIDE_COUNT; side++) {
        MeshPoint found;
        if (!trees[side] || !kdtree_is_within(trees[side], point, nearest_mm) ||
            !kdtree_nearest(trees[side], point, &found))
            continue;
        nearest_mm = found.distance;
        end.side = side;
        for (int c = 0; c < 3; c++) {
            end.corner[c] = trees[side]->mesh.faces[found.face].corner[c];
            end.weight[c] = found.weight[c];
        }
    }
    if (end.side != SIDE_COUNT) list_push(arena, &fibers->ends, end);
}

bool fiber_ends_find(Arena *arena, Scene *scene, Error *error) {
    SCRATCH(scratch);
    const KdTree *trees[SIDE_COUNT];
    for (Side side = 0; side < SIDE_COUNT; side++)
        if (!subject_tree(scene, side, BOUNDARY_OUTER, &trees[side], error)) return false;
    if (!trees[SIDE_LEFT] && !trees[SIDE_RIGHT])
        return fail_usage(error, "fiber-show: the bundle has no cortex to put the ends on");

    FiberList thinned = fiber_lines_thin(&scratch, scene, (FiberDetail){0});
    for (size_t i = 0; i < thinned.count; i++) {
        Polyline line = fibers_points_of(scene->fibers, thinned.items[i]);
        Vec3 first = line.points[0], last = line.points[line.count - 1];
        Vec3 direction = vec3_unit(vec3_sub(last, first));
        add_end(arena, scene->fibers, trees, thinned.items[i], first, direction);
        add_end(arena, scene->fibers, trees, thinned.items[i], last, direction);
    }
    return true;
}

bool fiber_end_position(const Scene *scene, const FiberEnd *end, Vec3 *position) {
    if (!scene->hemisphere[end->side].is_shown) return false;
    *position = vec3_of(0, 0, 0);
    for (int c = 0; c < 3; c++)
        *position =
            vec3_step(*position, scene_vertex(scene, end->side, end->corner[c]), end->weight[c]);
    return true;
}

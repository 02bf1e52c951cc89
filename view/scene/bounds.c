#include "view/scene/bounds.h"

#include "view/scene/context.h"
#include "view/scene/fibers/fibers.h"
#include "view/scene/parts/parts.h"
#include "view/scene/volumes/volumes.h"

static const float least_radius_mm = 1;
static const float inflated_growth = 0.12f; /* the inflated hemispheres stand a little apart */

/* With the same centre. */
static Sphere grown_to_hold(Sphere sphere, const Vec3 *points, size_t count) {
    for (size_t i = 0; i < count; i++)
        sphere.radius = max_float(sphere.radius, vec3_distance(points[i], sphere.center));
    return sphere;
}

/* A cortex is longest below the middle of its box, so a lower centre gives a smaller sphere and
 * suits oblique views. The smallest sphere's centre is lower still, and would push a side view up.
 */
static Sphere sphere_around_cortex(const Vec3 *points, size_t count) {
    const float lowering = 0.07f; /* of its height */
    Box box = box_of_points(points, count);
    Vec3 center = box_center(box);
    center.z -= lowering * box_size(box).z;
    return grown_to_hold((Sphere){center, least_radius_mm}, points, count);
}

void bounds_open(Scene *scene) {
    SCRATCH(scratch);
    for (Hemisphere choice = 0; choice < HEMISPHERE_COUNT; choice++) {
        LIST(Vec3) points = {0};
        for (Side side = 0; side < SIDE_COUNT; side++) {
            const Mesh *hull = &scene->hemisphere[side].hull;
            for (uint32_t v = 0; hemisphere_shows(choice, side) && v < hull->vertex_count; v++)
                list_push(&scratch, &points, hull->positions[v]);
        }
        if (points.count)
            scene->cortex_bounds[choice] = sphere_around_cortex(points.items, points.count);
    }
}

static Sphere around_parts(const Parts *parts) {
    SCRATCH(scratch);
    const float between_extremes = 1.03f; /* the surface may bulge a little further */
    size_t count = parts->pieces.count * PIECE_EXTREMES;
    Vec3 *points = arena_array(&scratch, Vec3, count);
    for (size_t at = 0; at < count; at++) {
        const PartPiece *piece = &parts->pieces.items[at / PIECE_EXTREMES];
        points[at] = affine_point(&piece->world_from_source, piece->extremes[at % PIECE_EXTREMES]);
    }
    Box box = count ? box_of_points(points, count) : parts->hierarchy.bounds[0];
    Sphere sphere = grown_to_hold((Sphere){box_center(box), least_radius_mm}, points, count);
    return (Sphere){sphere.center, between_extremes * sphere.radius + 1};
}

static Sphere with_object(Sphere sphere, const ContextObject *object) {
    const Mesh *mesh = &object->surface.mesh;
    return object->is_shown ? grown_to_hold(sphere, mesh->positions, mesh->vertex_count) : sphere;
}

static Sphere with_context(Sphere sphere, const Context *context) {
    if (context->head.is_shown) sphere.center = box_center(context->head.bounds);
    for (int number = 0; number < context->count; number++)
        sphere = with_object(sphere, &context->objects[number]);
    return with_object(sphere, &context->head);
}

/* A brain is nearly an ellipsoid, so the sphere inside its box's longest side nearly holds it. */
static Sphere sphere_of_box(Box box) {
    if (box_is_empty(box)) return (Sphere){.radius = 100};
    return (Sphere){box_center(box), max_float(0.54f * box_longest_side(box), least_radius_mm)};
}

Sphere bounds_of_scene(const Scene *scene) {
    const Settings *settings = &scene->settings;
    if (parts_replace_cortex(scene)) return around_parts(scene->parts);
    Sphere cortex = scene->cortex_bounds[settings->hemisphere];
    if (cortex.radius > 0 && settings->style != STYLE_VOLUME && !volumes_replace_cortex(scene)) {
        cortex.radius *= 1 + inflated_growth * settings->inflate;
        return with_context(cortex, scene->context);
    }
    Box box = box_union(volumes_bounds(scene), fibers_bounds(scene));
    return sphere_of_box(box_union(box, context_bounds(scene)));
}

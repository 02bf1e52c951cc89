#include "view/scene/framing.h"

#include "view/scene/context.h"
#include "view/scene/fibers/fibers.h"
#include "view/scene/parts/parts.h"
#include "view/scene/volumes/volumes.h"

static const CameraAngles three_quarter_view = {65, 20};
static const float pitch_over_cut = 36;
static const float usual_opacity = 0.9f, clear_opacity = 0.45f, opacity_over_fibers = 0.18f;
static const float inflated_growth = 0.12f; /* the inflated hemispheres stand a little apart */

/* A brain is nearly an ellipsoid, so the sphere inside its box's longest side nearly holds it. */
static Sphere sphere_of_box(Box box) {
    if (box_is_empty(box)) return (Sphere){.radius = 100};
    Vec3 size = box_size(box);
    float longest = max_float(size.x, max_float(size.y, size.z));
    return (Sphere){box_center(box), max_float(0.54f * longest, 1)};
}

static bool is_framed(const Scene *scene, Side side) {
    return scene->hemisphere[side].exists && scene_shows_side(scene, side);
}

static bool cortex_bounds(const Scene *scene, Sphere *bounds) {
    Box box = box_empty();
    for (Side side = 0; side < SIDE_COUNT; side++) {
        const Mesh *hull = &scene->hemisphere[side].hull;
        if (is_framed(scene, side))
            box = box_union(box, box_of_points(hull->positions, hull->vertex_count));
    }
    if (box_is_empty(box)) return false;
    *bounds = (Sphere){box_center(box), 1};
    for (Side side = 0; side < SIDE_COUNT; side++) {
        const Mesh *hull = &scene->hemisphere[side].hull;
        for (uint32_t v = 0; is_framed(scene, side) && v < hull->vertex_count; v++)
            bounds->radius =
                max_float(bounds->radius, vec3_distance(hull->positions[v], bounds->center));
    }
    bounds->radius *= 1 + inflated_growth * scene->settings.inflate;
    return true;
}

Sphere framing_bounds(const Scene *scene) {
    Sphere bounds;
    if (parts_replace_cortex(scene)) return parts_bounds(scene);
    bool frames_cortex = scene->settings.style != STYLE_VOLUME && !volumes_replace_cortex(scene);
    if (frames_cortex && cortex_bounds(scene, &bounds)) return context_enclose(scene, bounds);
    Box box = box_union(volumes_bounds(scene), fibers_bounds(scene));
    return sphere_of_box(box_union(box, context_bounds(scene)));
}

CameraAngles framing_angles_for(const Scene *scene, Vec3 point) {
    /* The brain looks best from the side, so the yaw only leans towards the point. */
    Vec3 outward = vec3_scale(vec3_sub(point, scene->bounds.center), 1 / scene->bounds.radius);
    bool from_left = scene->settings.hemisphere == HEMISPHERE_BOTH
                         ? outward.x < 0
                         : scene->settings.hemisphere == HEMISPHERE_LEFT;
    float yaw = roundf(90 - 60 * clamp_float(outward.y, -0.8f, 0.8f));
    return (CameraAngles){from_left ? yaw : -yaw, pitch_over_cut};
}

/* A cut is seen only from the side that it removes. */
static CameraAngles facing(CameraAngles angles, Vec3 normal) {
    const float least_cosine = 0.5f;
    Vec3 direction = camera_angles_direction(angles);
    float cosine = vec3_dot(direction, normal);
    if (cosine >= least_cosine) return angles;
    Vec3 mirrored = vec3_step(direction, normal, fabsf(cosine) - cosine);
    CameraAngles turned = camera_angles_toward(vec3_step(mirrored, normal, 0.7f));
    return (CameraAngles){roundf(turned.yaw), roundf(turned.pitch)};
}

static Vec3 corner_direction(int toward) {
    return vec3_unit(box_corner(box_padded((Box){0}, 1), toward));
}

static int corner_in_direction(Vec3 direction) {
    const float level = -1e-3f; /* a level camera opens the upper corner */
    return (direction.x > level) | (direction.y > level) << 1 | (direction.z > level) << 2;
}

static CameraAngles choose_camera(const Scene *scene, const Vec3 *peak) {
    const Settings *settings = &scene->settings;
    CameraAngles angles = peak ? framing_angles_for(scene, *peak) : three_quarter_view;
    if (!peak && !is_framed(scene, SIDE_LEFT) && is_framed(scene, SIDE_RIGHT)) angles.yaw *= -1;
    if (settings->cut.state == PLANE_SET) return facing(angles, settings->cut.plane.normal);
    if (vec3_is_finite(settings->sphere))
        return camera_angles_toward(vec3_sub(settings->sphere, scene->bounds.center));
    angles.pitch = three_quarter_view.pitch;
    if (!vec3_is_finite(settings->corner)) return angles;
    int toward = settings->corner_toward;
    if (toward == CORNER_AUTO) toward = corner_in_direction(camera_angles_direction(angles));
    return camera_angles_toward(corner_direction(toward));
}

static bool wants_cut(const Scene *scene) {
    const Settings *settings = &scene->settings;
    return settings->style != STYLE_INK && settings->inflate == 0 && !parts_replace_cortex(scene) &&
           !fibers_are_shown(scene) && !vec3_is_finite(settings->sphere) &&
           !vec3_is_finite(settings->corner);
}

/* What lies inside the brain shows through it, unless a cut lays it open. */
static float choose_opacity(const Scene *scene) {
    const Settings *settings = &scene->settings;
    bool is_opened = settings->cut.state == PLANE_SET || vec3_is_finite(settings->sphere) ||
                     vec3_is_finite(settings->corner);
    bool hides_object = context_objects_are_shown(scene) && !is_opened;
    if (settings->style == STYLE_INK)
        return hides_object || (fibers_are_shown(scene) && !is_opened) ? clear_opacity : 1;
    if (fibers_are_shown(scene)) return opacity_over_fibers;
    return hides_object ? clear_opacity : usual_opacity;
}

/* A low peak is shown from below, so that most of the brain stays. */
static PlaneCut level_cut(const Scene *scene, Vec3 peak) {
    const float low = -0.3f; /* of the radius */
    float up = peak.z - scene->bounds.center.z < low * scene->bounds.radius ? -1 : 1;
    return (PlaneCut){PLANE_SET, {vec3_of(0, 0, up), up * roundf(peak.z)}};
}

void framing_choose(Scene *scene) {
    Settings *settings = &scene->settings;
    if (isnan(settings->cortex_opacity)) settings->cortex_opacity = choose_opacity(scene);
    Vec3 peak = {0};
    bool has_peak = (settings->cut.state == PLANE_AUTO || isnan(settings->camera.yaw)) &&
                    volumes_strongest_peak(scene, &peak);
    if (settings->cut.state == PLANE_AUTO)
        settings->cut =
            has_peak && wants_cut(scene) ? level_cut(scene, peak) : (PlaneCut){PLANE_NONE};
    if (isnan(settings->camera.yaw))
        settings->camera = choose_camera(scene, has_peak ? &peak : NULL);
    if (settings->corner_toward == CORNER_AUTO && vec3_is_finite(settings->corner))
        settings->corner_toward = corner_in_direction(camera_angles_direction(settings->camera));
}

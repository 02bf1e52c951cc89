#include "view/scene/framing.h"

#include "view/scene/context.h"
#include "view/scene/fibers/fibers.h"
#include "view/scene/parts/parts.h"
#include "view/scene/plane_motion.h"
#include "view/scene/volumes/volumes.h"

static const CameraAngles three_quarter_view = {65, 20};
static const float pitch_over_cut = 36;
static const float usual_opacity = 0.9f, clear_opacity = 0.45f;
static const float opacity_over_fibers = 0.18f, opacity_over_deep_parts = 0.22f;

/* ---- The camera ---- */

static bool is_framed(const Scene *scene, Side side) {
    return scene->hemisphere[side].exists && scene_shows_side(scene, side);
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

/* The one side that the shown parts belong to, or SIDE_COUNT. */
static Side shown_side(const Parts *parts) {
    bool has[SIDE_COUNT + 1] = {0};
    for (size_t p = 0; p < parts->pieces.count; p++)
        has[parts->atlas.regions.side[parts->hierarchy.region[parts->pieces.items[p].leaf]]] = true;
    return has[SIDE_LEFT] == has[SIDE_RIGHT] ? SIDE_COUNT : has[SIDE_LEFT] ? SIDE_LEFT : SIDE_RIGHT;
}

/* At a slant that shows both the slabs' faces and their row, and from the outer side. */
static CameraAngles camera_for_slabs(const Slabs *slabs, float outward) {
    if (slabs->along == 2) return (CameraAngles){outward * 60, 34};
    Vec3 normal = vec3_scale(slabs->axes[slabs->along], slabs->along == 0 ? -outward : 1);
    CameraAngles facing = camera_angles_toward(normal);
    float swing = slabs->along == 0 ? -outward * 46 : outward * 46;
    return (CameraAngles){roundf(facing.yaw + swing), roundf(0.5f * facing.pitch + 20)};
}

/* Two hemispheres are seen from the front, where neither hides the other, and one from its side. */
static CameraAngles camera_for_parts(const Parts *parts) {
    Side side = shown_side(parts);
    float outward = side == SIDE_RIGHT ? -1 : 1;
    if (parts->stacks.count) return camera_for_slabs(&parts->stacks.items[0].slabs, outward);
    return side == SIDE_COUNT ? (CameraAngles){14, 38} : (CameraAngles){outward * 78, 10};
}

void framing_face_parts(Scene *scene) {
    if (parts_replace_cortex(scene) && isnan(scene->settings.camera.yaw))
        scene->settings.camera = camera_for_parts(scene->parts);
}

/* ---- The cut and the opacity ---- */

/* By the user: a plane that is still "auto" does not count. */
static bool is_opened(const Settings *settings) {
    Cut cut = cut_from_settings(settings);
    return cut_is_on(&cut);
}

static bool wants_cut(const Scene *scene) {
    const Settings *settings = &scene->settings;
    return settings->style != STYLE_INK && settings->inflate == 0 && !scene->parts->are_shown &&
           !fibers_are_shown(scene) && !is_opened(settings);
}

/* What lies inside the brain shows through it, unless a cut lays it open. */
static float choose_opacity(const Scene *scene) {
    const Settings *settings = &scene->settings;
    if (scene->parts->are_shown && !parts_replace_cortex(scene)) return opacity_over_deep_parts;
    bool is_closed = !is_opened(settings);
    bool hides_object = is_closed && context_objects_are_shown(scene);
    bool hides_fibers = is_closed && fibers_are_shown(scene);
    if (settings->style == STYLE_INK) return hides_object || hides_fibers ? clear_opacity : 1;
    if (hides_fibers) return opacity_over_fibers;
    return hides_object ? clear_opacity : usual_opacity;
}

bool framing_is_low(const Scene *scene, Vec3 point) {
    const float low_share = 0.3f; /* of the brain's height */
    float bottom, top;
    plane_range(scene, vec3_axis(2), &bottom, &top);
    return point.z < bottom + low_share * (top - bottom);
}

static PlaneCut level_cut(const Scene *scene, Vec3 peak) {
    float up = framing_is_low(scene, peak) ? -1 : 1;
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

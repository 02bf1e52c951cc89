/* What the camera frames, and what "auto" means for it and for the cut. */
#include "view/plan/plan.h"

static const CameraAngles three_quarter_view = {65, 20};
static const CameraAngles view_of_deep = {160, 62}, view_of_hindbrain = {160, 5};
static const float pitch_over_cut = 36;

static const float inflated_growth = 0.12f; /* the inflated hemispheres stand a little apart */

/* ---- Bounds ---- */

/* A brain is nearly an ellipsoid, so the sphere inside its box's longest side nearly holds it. */
static Sphere sphere_of_box(Box box) {
    if (box_is_empty(box)) return (Sphere){.radius = 100};
    return (Sphere){box_center(box), max_float(0.54f * box_longest_side(box), 1)};
}

static Sphere choose_bounds(const Plan *plan, const Shown *shown, const Content *content) {
    if (plan->shows_stand_in) return shown->stand_in;
    if (!plan_shows_cortex(plan))
        return sphere_of_box(box_union(content_bounds(content), shown->box));
    const Subject *subject = &content->subject;
    Sphere sphere = (plan->shows_hindbrain ? subject->whole_bounds
                                           : subject->cortex_bounds)[plan->settings.hemisphere];
    sphere.radius = max_float(sphere.radius, 1) * (1 + inflated_growth * plan->morph);
    if (vec3_is_finite(shown->center)) sphere.center = shown->center;
    for (size_t n = 0; n < shown->solids.count; n++)
        sphere = sphere_grown_to_hold(sphere, shown->solids.items[n]->positions,
                                      shown->solids.items[n]->vertex_count);
    return sphere;
}

static void widen_range(const Mesh *mesh, Vec3 normal, float *low, float *high) {
    const float least_remainder_mm = 2; /* of the brain, on either side of the plane */
    for (uint32_t v = 0; v < mesh->vertex_count; v++) {
        float offset = vec3_dot(normal, mesh->positions[v]);
        *low = min_float(*low, offset + least_remainder_mm);
        *high = max_float(*high, offset - least_remainder_mm);
    }
}

void plan_plane_range(const Plan *plan, const Content *content, Vec3 normal, float *low,
                      float *high) {
    *low = INFINITY;
    *high = -INFINITY;
    for (Side side = 0; side < SIDE_COUNT; side++)
        if (plan->shows_cortex[side])
            widen_range(&content->subject.hemisphere[side].hull, normal, low, high);
    if (plan->shows_hindbrain) widen_range(&plan->solid->mesh, normal, low, high);
    if (*low < *high) return;
    const float solid_share = 0.8f; /* of the bounding sphere, where there is no hull to ask */
    *low = vec3_dot(normal, plan->bounds.center) - solid_share * plan->bounds.radius;
    *high = *low + 2 * solid_share * plan->bounds.radius;
}

/* ---- The zoom ----
 *
 * Across the picture there is always room for the bounds. Upwards, "auto" leaves only the room that
 * the scene needs from this pitch: for a brain, at any yaw, so that it keeps its size as it turns.
 */

typedef struct {
    Camera camera;
    bool may_turn;
    float low_mm, high_mm; /* from the middle of the picture, upwards */
} Reach;

/* A point of NaN changes nothing. */
static void reach_place(Reach *reach, Vec3 point) {
    const Camera *camera = &reach->camera;
    float mm = (0.5f * camera->height - camera_project(camera, point).y) * camera->mm_per_pixel;
    if (mm < reach->low_mm) reach->low_mm = mm;
    if (mm > reach->high_mm) reach->high_mm = mm;
}

/* As it turns, a point is highest and lowest straight before and behind the axis. */
static void reach_point(Reach *reach, Vec3 point) {
    const Camera *camera = &reach->camera;
    if (!reach->may_turn) {
        reach_place(reach, point);
        return;
    }
    Vec3 axis = vec3_of(camera->target.x, camera->target.y, point.z);
    Vec3 ahead = vec3_of(-camera->right.y, camera->right.x, 0);
    reach_place(reach, vec3_step(axis, ahead, vec3_distance(point, axis)));
    reach_place(reach, vec3_step(axis, ahead, -vec3_distance(point, axis)));
}

static void reach_box(Reach *reach, Box box) {
    for (int corner = 0; corner < 8 && !box_is_empty(box); corner++)
        reach_point(reach, box_corner(box, corner));
}

/* A sample of a large mesh's vertices misses less than the frame's margin. */
static uint32_t sampling_step(uint32_t vertex_count) {
    const uint32_t enough = 2000;
    return 1 + vertex_count / enough;
}

static void reach_mesh(Reach *reach, const Mesh *mesh) {
    for (uint32_t v = 0; v < mesh->vertex_count; v += sampling_step(mesh->vertex_count))
        reach_point(reach, mesh->positions[v]);
}

static void reach_cortex(Reach *reach, const Plan *plan, const Subject *subject, Side side) {
    uint32_t count = subject->hemisphere[side].surface.vertex_count;
    if (plan->morph == 0) reach_mesh(reach, &subject->hemisphere[side].hull);
    for (uint32_t v = 0; plan->morph > 0 && v < count; v += sampling_step(count))
        reach_point(reach, plan_vertex(plan, subject, side, v));
}

/* A volume may have activation there although no surface is drawn. The places are rough ones for
 * the stem's end and the cerebellum's floor, back and sides, in radii of the cortex's bounds. */
static void reach_unseen_hindbrain(Reach *reach, Sphere bounds) {
    static const Vec3 places[] = {{{0, -0.3f, -0.9f}},      {{-0.3f, -0.5f, -0.8f}},
                                  {{0.3f, -0.5f, -0.8f}},   {{0, -0.85f, -0.5f}},
                                  {{-0.6f, -0.5f, -0.55f}}, {{0.6f, -0.5f, -0.55f}}};
    for (size_t n = 0; n < COUNT_OF(places); n++)
        reach_point(reach, vec3_step(bounds.center, places[n], bounds.radius));
}

static void reach_scene(Reach *reach, const Plan *plan, const Shown *shown,
                        const Content *content) {
    for (uint32_t v = 0; v < shown->stand_in_extremes.vertex_count; v++)
        reach_point(reach, shown->stand_in_extremes.positions[v]);
    if (plan->shows_stand_in) return;
    for (Side side = 0; side < SIDE_COUNT; side++)
        if (plan->shows_cortex[side]) reach_cortex(reach, plan, &content->subject, side);
    if (plan->shows_hindbrain) reach_mesh(reach, &plan->solid->mesh);
    for (size_t n = 0; n < shown->solids.count; n++) reach_mesh(reach, shown->solids.items[n]);
    if (!plan_shows_cortex(plan) || shown->has_lines_inside) reach_box(reach, shown->box);

    if (plan->shows_anatomy || !plan_shows_cortex(plan))
        reach_box(reach, content_bounds(content));
    else if (plan->glow > 0 && content->count && !plan->shows_hindbrain)
        reach_unseen_hindbrain(reach, plan->bounds);
}

static void measure_height(Plan *plan, const Shown *shown, const Content *content) {
    const float least_share = 0.25f;

    Settings centered = plan->settings;
    centered.target = VEC3_NONE;
    Reach reach = {camera_make(&centered, plan->bounds, 1, 1),
                   plan->morph == 0 && plan_shows_cortex(plan) && centered.roll == 0};
    reach_scene(&reach, plan, shown, content);

    /* A smooth map may stand out of the cortex. The room to turn in holds that already. */
    float glow_mm = reach.may_turn ? 0 : 3;
    bool is_known = reach.low_mm < reach.high_mm;
    plan->above =
        is_known ? clamp_float((glow_mm + reach.high_mm) / plan->bounds.radius, least_share, 1) : 1;
    plan->below =
        is_known ? clamp_float((glow_mm - reach.low_mm) / plan->bounds.radius, least_share, 1) : 1;
}

/* The scene moves towards the middle as the room above and below it runs out. */
Camera plan_camera(const Plan *plan, int width, int height) {
    Camera camera = camera_make(&plan->settings, plan->bounds, width, height);
    float needed = (plan->above + plan->below) / 2;
    bool is_fitted = isnan(plan->settings.zoom) && plan->settings.layout.name == LAYOUT_SINGLE;
    if (!is_fitted || width <= height || needed == 1) return camera;
    float room = max_float((float)height / width, needed);
    camera.zoom = 1 / room;
    camera.mm_per_pixel *= room;
    float rise_mm = (plan->above - needed) * plan->bounds.radius * (1 - room) / (1 - needed);
    if (!vec3_is_finite(plan->settings.target))
        camera.target = vec3_step(camera.target, camera.up, rise_mm);
    return camera;
}

/* ---- The camera ---- */

/* Of the grey matter at or near a point, if the picture has more than the cortex to show it in. */
static RegionKind kind_at(const Plan *plan, const Content *content, Vec3 point) {
    RegionKind kind = plan->solid ? subject_gray_near(&content->subject, point) : REGION_CORTEX;
    return kind == REGION_HINDBRAIN && !plan->shows_hindbrain ? REGION_CORTEX : kind;
}

/* From where the point is near and a cut through it shows: above and to one side; more steeply for
 * a deep one, which is known by the structures around it on the cap; or from behind. */
static CameraAngles angles_for(const Plan *plan, const Content *content, Vec3 point) {
    /* The brain looks best from the side, so the yaw only leans towards the point. */
    Vec3 outward = vec3_scale(vec3_sub(point, plan->bounds.center), 1 / plan->bounds.radius);
    bool from_left = plan->settings.hemisphere == HEMISPHERE_BOTH
                         ? outward.x < 0
                         : plan->settings.hemisphere == HEMISPHERE_LEFT;
    float yaw = roundf(90 - 60 * clamp_float(outward.y, -0.8f, 0.8f));
    RegionKind kind = kind_at(plan, content, point);
    CameraAngles angles = kind == REGION_HINDBRAIN ? view_of_hindbrain
                          : kind == REGION_DEEP    ? view_of_deep
                                                   : (CameraAngles){yaw, pitch_over_cut};
    return (CameraAngles){from_left ? angles.yaw : -angles.yaw, angles.pitch};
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

CameraAngles plan_home_camera(const Plan *plan, const Content *content) {
    if (plan->shows_stand_in) return plan->stand_in_camera;
    Vec3 peak;
    bool has_peak = content_strongest_peak(content, &peak), is_framed[SIDE_COUNT];
    for (Side side = 0; side < SIDE_COUNT; side++)
        is_framed[side] = content->subject.hemisphere[side].exists &&
                          hemisphere_shows(plan->settings.hemisphere, side);
    const Settings *settings = &plan->settings;
    CameraAngles angles = has_peak ? angles_for(plan, content, peak) : three_quarter_view;
    const float off_midline_mm = 10;
    bool prefers_right =
        !is_framed[SIDE_LEFT] || plan->focus.x > plan->bounds.center.x + off_midline_mm;
    if (!has_peak && is_framed[SIDE_RIGHT] && prefers_right) angles.yaw *= -1;
    if (settings->cut.state == PLANE_SET) return facing(angles, settings->cut.plane.normal);
    if (vec3_is_finite(settings->sphere))
        return camera_angles_toward(vec3_sub(settings->sphere, plan->bounds.center));
    angles.pitch = min_float(angles.pitch, three_quarter_view.pitch);
    if (!vec3_is_finite(settings->corner)) return angles;
    int toward = settings->corner_toward;
    if (toward == CORNER_AUTO) toward = corner_in_direction(camera_angles_direction(angles));
    return camera_angles_toward(corner_direction(toward));
}

/* ---- The cut ---- */

/* 1, or -1 if a level cut through the point leaves more when it opens from below. */
static float way_to_open(const Plan *plan, const Content *content, Vec3 point) {
    const float low_share = 0.3f; /* of the brain's height */
    float bottom, top;
    plan_plane_range(plan, content, vec3_axis(2), &bottom, &top);
    return point.z < bottom + low_share * (top - bottom) ? -1 : 1;
}

/* A level cut through the cerebellum or the stem would leave nothing else to know the place by, so
 * they are cut upright, from behind. */
static Plane plane_through(const Plan *plan, const Content *content, Vec3 peak) {
    Vec3 normal = kind_at(plan, content, peak) == REGION_HINDBRAIN
                      ? vec3_of(0, -1, 0)
                      : vec3_of(0, 0, way_to_open(plan, content, peak));
    return (Plane){normal, vec3_dot(normal, peak)};
}

static PlaneCut choose_cut(const Plan *plan, const Shown *shown, const Content *content) {
    Vec3 peak;
    if (plan->settings.style == STYLE_INK || !plan->has_true_shape ||
        shown->has_structures_inside || shown->has_lines_inside || cut_is_asked(&plan->settings) ||
        !content_strongest_peak(content, &peak) || content_is_on_cortex(content, peak))
        return (PlaneCut){PLANE_NONE};
    Plane plane = plane_through(plan, content, peak);
    return (PlaneCut){PLANE_SET, {plane.normal, roundf(plane.offset)}};
}

/* Nothing shines through an opaque cortex, and a clearer one needs no help. Ink is coloured over,
 * as by hand. */
static void choose_shine(Plan *plan) {
    const Settings *settings = &plan->settings;
    float clearness = 1 - settings->cortex_opacity;
    float need = clamp_float(min_float(10 * clearness, 2 - 4 * clearness), 0, 1);
    plan->shine_through = settings->style == STYLE_INK ? 1 : settings->shine_through * need;
    if (plan->glow_range != GLOW_EVERYWHERE) plan->shine_through = 0;
    plan->shine_reach_mm = settings->style == STYLE_INK ? 18 : 35;
}

/* Before the camera, and in the middle of bounds that grow to hold it. Roll turns it with the
 * picture. */
static void place_flat_map(Plan *plan, const Subject *subject) {
    Box box = box_empty();
    for (Side side = 0; side < SIDE_COUNT; side++)
        if (plan->shows_cortex[side]) box = box_union(box, subject->hemisphere[side].flat.bounds);
    CameraAngles angles = plan->settings.camera;
    Vec3 eye = camera_angles_direction(angles);
    Vec3 up = camera_angles_direction((CameraAngles){angles.yaw, angles.pitch + 90});
    Vec3 right = vec3_cross(up, eye), middle = box_center(box);
    Vec3 origin = vec3_step(vec3_step(plan->bounds.center, right, -middle.x), up, -middle.y);
    plan->world_from_flat = affine_identity();
    for (int row = 0; row < 3; row++) {
        const Vec3 columns[] = {right, up, eye, origin};
        for (int n = 0; n < 4; n++) plan->world_from_flat.m[row][n] = columns[n].raw[row];
    }
    plan->bounds.radius =
        glm_lerp(plan->bounds.radius, max_float(box_longest_side(box) / 2, 1), plan->flatten);
}

void plan_frame(Plan *plan, const Shown *shown, const Content *content) {
    plan->focus = shown->focus;
    Settings *settings = &plan->settings;
    plan->bounds = choose_bounds(plan, shown, content);
    plan->stand_in_camera = shown->stand_in_camera;
    if (settings->cut.state == PLANE_AUTO) settings->cut = choose_cut(plan, shown, content);
    if (isnan(settings->camera.yaw)) settings->camera = plan_home_camera(plan, content);
    if (settings->corner_toward == CORNER_AUTO && vec3_is_finite(settings->corner))
        settings->corner_toward = corner_in_direction(camera_angles_direction(settings->camera));
    if (plan->flatten > 0 && plan_shows_cortex(plan)) place_flat_map(plan, &content->subject);
    measure_height(plan, shown, content);
    plan->cut = plan->morph > 0 ? (Cut){0} : cut_from_settings(settings);
    choose_shine(plan);
}

void plan_reveal(const Plan *plan, const Content *content, Vec3 peak, Settings *goal) {
    const float closer_zoom = 1.2f;
    goal->cut = (PlaneCut){PLANE_SET, plane_through(plan, content, peak)};
    goal->camera = angles_for(plan, content, peak);
    if (goal->cut.plane.normal.z < 0) goal->camera.pitch *= -1;
    goal->roll = 0;
    goal->target = goal->zoom > closer_zoom ? peak : VEC3_NONE;
}

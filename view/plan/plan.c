/* What is shown, and in which way. body.c and framing.c have the later steps. */
#include "view/plan/plan.h"

/* The volumes have faded out when the cortex has inflated this far. */
static const float glow_gone_at = 0.15f;

static const float usual_color_strength = 0.4f;

static Medium choose_medium(const Settings *settings) {
    static const Vec3 white = {{1, 1, 1}}, gray = {{0.42f, 0.42f, 0.42f}},
                      dark = {{0.12f, 0.13f, 0.15f}};
    bool is_transparent = settings->background == BACKGROUND_TRANSPARENT;
    if (settings->style == STYLE_INK)
        return (Medium){.is_hatched = true,
                        .outlines_cuts = true,
                        .paper = white,
                        .is_light = true,
                        .is_transparent = is_transparent};
    bool is_light = is_transparent || settings->background == BACKGROUND_LIGHT;
    return (Medium){.has_colors = true,
                    .has_half_tones = true,
                    .paper = is_light                                  ? white
                             : settings->background == BACKGROUND_GRAY ? gray
                                                                       : dark,
                    .text = color_shares(is_light ? (Color){28, 30, 34} : (Color){236, 238, 242}),
                    .is_light = is_light,
                    .is_transparent = is_transparent};
}

/* Unless they are asked for, no map covers a series, and neither colours a plate in ink that has
 * a brain to show. */
static void choose_maps(Plan *plan, const Content *content) {
    Settings *settings = &plan->settings;
    bool is_colored = settings->style != STYLE_INK ||
                      !(content->subject.has_cortex || content->subject.has_anatomy);
    if (settings->map.is_auto)
        settings->map =
            (MapChoice){true, {0}, is_colored && content->map_count > 0 && settings->series < 0};
    plan->series = settings->series;
    if (settings->series == SERIES_AUTO)
        plan->series =
            is_colored && content->series_count > 0 && content->map_count == 0 ? 0 : SERIES_NONE;
}

static bool fail_for_lack(Error *error, const char *name, int number, size_t count) {
    if (count == 0) return fail(error, "%s: the bundle has none; bake it with --%s", name, name);
    return fail(error, "%s: there is no %s %d; the bundle holds %zu, counted from 0", name, name,
                number, count);
}

static bool check_choices(const Settings *settings, const Content *content, Error *error) {
    const SubjectSide *sides = content->subject.hemisphere;
    if (settings->inflate > 0 && !subject_can_inflate(&content->subject))
        return fail(error, "inflate: the bundle has no inflated surface; bake it with "
                           "--lh-inflated and --rh-inflated");
    bool can_flatten = false;
    for (Side side = 0; side < SIDE_COUNT; side++)
        can_flatten |= sides[side].can_flatten && hemisphere_shows(settings->hemisphere, side);
    if (settings->flatten > 0 && !can_flatten)
        return fail(error, "flatten: the bundle has no flat map of what is shown; bake it with "
                           "--lh-flat and --rh-flat");
    for (int n = 0; n < settings->map.count; n++)
        if ((size_t)settings->map.maps[n] >= content->map_count)
            return fail_for_lack(error, "map", settings->map.maps[n], content->map_count);
    for (size_t n = 0; n < settings->volume.count; n++) {
        int id = settings->volume.items[n].volume;
        if (id >= 0 && (size_t)id >= content->map_count)
            return fail_for_lack(error, "map", id, content->map_count);
    }
    if (settings->series >= 0 && (size_t)settings->series >= content->series_count)
        return fail_for_lack(error, "series", settings->series, content->series_count);
    if (settings->hindbrain == SWITCH_ON && !content->subject.has_solid[SOLID_HINDBRAIN])
        return fail(error, "hindbrain: the bundle has none; bake it with a segmentation or an "
                           "atlas that names the cerebellum");
    if (settings->show_anatomy == SWITCH_ON && !content->subject.has_anatomy)
        return fail_for_lack(error, "anatomy", 0, 0);
    return true;
}

static StandIn choose_stand_in(const PlanRequest *request, const Content *content) {
    if (request->stand_in != STAND_IN_IF_ALONE) return request->stand_in;
    bool has_others = request->has_other_things || content->map_count || content->series_count ||
                      content->subject.has_cortex || content->subject.has_anatomy;
    return has_others ? STAND_IN_NEVER : STAND_IN_WHOLE;
}

/* Unless it is asked for, the anatomy shows only where there is no cortex to see. */
static void choose_body(Plan *plan, const Subject *subject) {
    const Settings *settings = &plan->settings;
    VolumeLook look = volume_look_get(&settings->volume, VOLUME_ANATOMY);
    bool is_volume = settings->style == STYLE_VOLUME;
    bool is_wanted = settings->show_anatomy == SWITCH_AUTO
                         ? is_volume || !subject->has_cortex || look.mode != MODE_AUTO
                         : settings->show_anatomy == SWITCH_ON;
    plan->shows_anatomy = is_wanted && subject->has_anatomy && plan->morph < glow_gone_at;
    if (look.mode == MODE_AUTO) look.mode = is_volume ? MODE_LIT : MODE_ISO;
    if (plan->shows_anatomy || (subject->has_anatomy && settings->slices))
        plan->anatomy_mode = look.mode;

    bool is_surface = plan->shows_anatomy && look.mode == MODE_ISO &&
                      (!(look.opacity < 1) || settings->style == STYLE_INK);
    plan->shows_anatomy_surface = is_surface && !plan->shows_stand_in;
    plan->marches_anatomy = plan->shows_anatomy && !is_surface && !plan->shows_stand_in;
    for (Side side = 0; side < SIDE_COUNT; side++)
        plan->shows_cortex[side] = subject->hemisphere[side].exists &&
                                   (plan->flatten == 0 || subject->hemisphere[side].can_flatten) &&
                                   hemisphere_shows(settings->hemisphere, side) && !is_volume &&
                                   !is_surface && !plan->shows_stand_in;
}

static void choose_shape(Plan *plan, StandIn stand_in) {
    plan->flatten = plan->settings.flatten;
    float inflate = plan->morph = plan->flatten > 0 ? 1 : plan->settings.inflate;
    float in_place = max_float(1 - inflate / glow_gone_at, 0);
    plan->shows_stand_in = stand_in != STAND_IN_NEVER;
    plan->has_true_shape = inflate == 0 && !plan->shows_stand_in;
    plan->is_in_one_piece = inflate == 0 && stand_in != STAND_IN_APART;
    plan->glow = plan->shows_stand_in ? 0 : in_place;
    plan->paint = 1 - in_place;
    if (inflate > 0) plan->why_uncut = "The inflated cortex is never cut.";
    if (!plan->shows_stand_in) return;
    plan->why_uncut = "Parts are never cut; split them into slabs.";
    if (inflate == 0) plan->why_folded = "Parts do not inflate; bring the cortex back first.";
}

/* An aspect shows a hemisphere's surface, so "auto" does not cut it. */
static bool choose_aspect(Settings *settings, const Subject *subject, Error *error) {
    bool has_left = subject->hemisphere[SIDE_LEFT].exists;
    bool is_both = settings->hemisphere == HEMISPHERE_BOTH;
    if (is_both && has_left == subject->hemisphere[SIDE_RIGHT].exists)
        return fail(error, "camera: lateral and medial are views of one hemisphere; choose it with "
                           "--hemisphere left or right");
    bool is_left = is_both ? has_left : settings->hemisphere == HEMISPHERE_LEFT;
    bool is_lateral = settings->camera.aspect == ASPECT_LATERAL;
    settings->camera = (CameraAngles){is_left == is_lateral ? 90 : -90, 0};
    if (settings->cut.state == PLANE_AUTO) settings->cut = (PlaneCut){PLANE_NONE};
    return true;
}

bool plan_choose(Plan *plan, const PlanRequest *request, const Content *content, Error *error) {
    *plan = (Plan){*request->settings};
    Settings *settings = &plan->settings;
    if (settings->camera.aspect && !choose_aspect(settings, &content->subject, error)) return false;
    plan->has_own_color_strength = !isnan(settings->color_strength);
    if (!plan->has_own_color_strength) settings->color_strength = usual_color_strength;
    if (isnan(settings->camera.yaw)) settings->camera = request->held.camera;
    if (settings->cut.state == PLANE_AUTO) settings->cut = request->held.cut;
    if (settings->corner_toward == CORNER_AUTO)
        settings->corner_toward = request->held.corner_toward;
    if (settings->style == STYLE_AUTO)
        settings->style = content->subject.has_cortex ? STYLE_ILLUSTRATIVE : STYLE_VOLUME;
    if (settings->background == BACKGROUND_AUTO)
        settings->background =
            settings->layout.name == LAYOUT_SINGLE ? BACKGROUND_DARK : BACKGROUND_LIGHT;
    plan->medium = choose_medium(settings);
    choose_maps(plan, content);
    choose_shape(plan, choose_stand_in(request, content));
    choose_body(plan, &content->subject);
    return check_choices(settings, content, error);
}

Vec3 plan_vertex(const Plan *plan, const Subject *subject, Side side, uint32_t vertex) {
    Vec3 place = subject_vertex(subject, side, vertex, plan->morph);
    if (plan->flatten == 0) return place;
    const float *flat = subject->hemisphere[side].flat.positions[vertex];
    return vec3_mix(place, affine_point(&plan->world_from_flat, vec3_of(flat[0], flat[1], 0)),
                    plan->flatten);
}

HeldView plan_held_view(const Plan *plan, const Settings *asked) {
    HeldView held = NO_HELD_VIEW;
    if (isnan(asked->camera.yaw)) held.camera = plan->settings.camera;
    if (asked->cut.state == PLANE_AUTO) held.cut = plan->settings.cut;
    if (asked->corner_toward == CORNER_AUTO) held.corner_toward = plan->settings.corner_toward;
    return held;
}

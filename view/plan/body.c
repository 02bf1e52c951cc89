/* How the brain's body looks: its opacity, whether maps are painted on it or glow in it, its own
 * colour, and what is drawn with the cortex. */
#include "view/plan/plan.h"

static const float usual_opacity = 0.9f, clear_opacity = 0.45f;
static const float opacity_over_fibers = 0.18f, opacity_over_deep_parts = 0.22f;
static const float least_painted_opacity = 0.75f;
static const float usual_shine_through = 0.3f, pale_color_strength = 0.22f;

/* What lies inside the brain shows through it, unless a cut lays it open. */
static float choose_opacity(const Settings *settings, const Shown *shown) {
    if (shown->has_structures_inside) return opacity_over_deep_parts;
    bool hides_object = !cut_is_asked(settings) && shown->has_solids_inside;
    bool hides_fibers = !cut_is_asked(settings) && shown->has_lines_inside;
    if (settings->style == STYLE_INK) return hides_object || hides_fibers ? clear_opacity : 1;
    if (hides_fibers) return opacity_over_fibers;
    return hides_object ? clear_opacity : usual_opacity;
}

/* A bare anatomy clears as the cortex does, by being drawn as its surface; but not if the user has
 * said how it should look. */
static void clear_anatomy(Plan *plan) {
    VolumeLook look = volume_look_get(&plan->settings.volume, VOLUME_ANATOMY);
    if (!plan->marches_anatomy || look.mode != MODE_AUTO || !isnan(look.opacity)) return;
    plan->anatomy_mode = MODE_ISO;
    plan->shows_anatomy_surface = true;
    plan->marches_anatomy = false;
}

/* A map that was given a mode is wanted as a volume. */
static bool wants_volumes(const Settings *settings, const Content *content) {
    for (size_t n = 0; n < content->count; n++)
        if (volume_look_get(&settings->volume, content->maps[n]->id).mode != MODE_AUTO) return true;
    return false;
}

static bool paints_folded_cortex(const Plan *plan, const Content *content, float opacity) {
    const Settings *settings = &plan->settings;
    if (!plan_shows_cortex(plan) || content->count == 0) return false;
    if (settings->paint != SWITCH_AUTO) return settings->paint == SWITCH_ON;
    return opacity >= least_painted_opacity && !wants_volumes(settings, content);
}

/* Under paint the cortex is quiet, unless its regions are asked for by the strength of their
 * colours. */
static void choose_cortex_color(Plan *plan, const Content *content) {
    Settings *settings = &plan->settings;
    bool is_quiet = plan->paint > 0.5f && content->count > 0 && plan_shows_cortex(plan);
    if (settings->cortex_color == CORTEX_AUTO)
        settings->cortex_color =
            is_quiet && !plan->has_own_color_strength ? CORTEX_CURVATURE : CORTEX_REGIONS;
    if (is_quiet && !plan->has_own_color_strength) settings->color_strength = pale_color_strength;
}

/* Deep parts hold the same structures, and the inflated hemispheres leave their places. */
static void choose_solid(Plan *plan, const Shown *shown, const Subject *subject) {
    if (!plan_shows_cortex(plan)) return;
    bool fits = plan->morph == 0 && !shown->has_structures_inside;
    bool is_wanted = plan->settings.hindbrain == SWITCH_AUTO
                         ? fits
                         : plan->settings.hindbrain == SWITCH_ON && plan->flatten == 0;
    plan->shows_hindbrain = is_wanted && subject->has_solid[SOLID_HINDBRAIN];
    if (!plan->shows_hindbrain && !(fits && subject->has_solid[SOLID_CORE])) return;
    plan->solid = &subject->solids[plan_solid_kind(plan)];
    plan->halves_solid = plan->shows_cortex[SIDE_LEFT] != plan->shows_cortex[SIDE_RIGHT];
    float sign = plan->shows_cortex[SIDE_LEFT] ? 1 : -1;
    plan->solid_end =
        (Plane){vec3_scale(subject->midline.normal, sign), sign * subject->midline.offset};
}

void plan_dress_body(Plan *plan, const Shown *shown, const Content *content) {
    Settings *settings = &plan->settings;
    float *opacity = &settings->cortex_opacity, usual = choose_opacity(settings, shown);
    if (usual < usual_opacity) clear_anatomy(plan);
    bool is_painted = paints_folded_cortex(plan, content, isnan(*opacity) ? usual : *opacity);
    /* Ink has no cut of its own to show a deep peak, so it keeps its wash. */
    bool is_paint_alone = is_painted && settings->style != STYLE_INK &&
                          !(settings->shine_through > 0) && !wants_volumes(settings, content);
    if (isnan(*opacity)) *opacity = is_paint_alone && usual >= usual_opacity ? 1 : usual;
    is_paint_alone &= *opacity == 1;
    if (isnan(settings->shine_through))
        settings->shine_through = is_paint_alone ? 0 : usual_shine_through;
    if (is_painted) plan->paint = 1;
    choose_solid(plan, shown, &content->subject);
    if (is_paint_alone)
        plan->glow_range = plan->shows_hindbrain || settings->hindbrain == SWITCH_OFF
                               ? GLOW_IN_THE_CUT
                               : GLOW_OFF_THE_BODY;
    choose_cortex_color(plan, content);
}

/* Paint and glow smooth their own edges, but not those of an iso-surface or between regions. */
static bool has_smooth_maps(const Content *content) {
    for (size_t n = 0; n < content->count; n++) {
        const ShownVolume *map = content->maps[n];
        if (map->look.mode >= MODE_LIT || map->scale.has_categories ||
            map->info.site_kind == SITES_REGIONS)
            return false;
    }
    return true;
}

/* Only the cortex and flat caps know their edges, so anything else takes four samples a pixel.
 * Without a solid, the caps end where their labels do. */
void plan_antialias(Plan *plan, const Shown *shown, const Content *content) {
    int cut = cut_kind(&plan->cut);
    plan->can_trace_edges = plan_shows_cortex(plan) && !plan->medium.is_hatched &&
                            plan->flatten == 0 &&
                            (cut == CUT_BY_NOTHING || (cut == CUT_BY_PLANE && plan->solid));

    bool has_fine_patterns = plan->morph > 0 || plan->halves_solid; /* of sulci, or of labels */
    bool is_alone = plan_shows_cortex(plan) && box_is_empty(shown->box) &&
                    !shown->has_structures_inside && !plan->marches_anatomy;
    plan->has_only_smooth_edges =
        plan->can_trace_edges && is_alone && !has_fine_patterns && has_smooth_maps(content);
    bool may_glow = content->count > 0 && plan->glow > 0 && plan->glow_range != GLOW_IN_THE_CUT;
    plan->shows_only_cortex =
        is_alone && cut == CUT_BY_NOTHING && !may_glow && plan->settings.cortex_opacity == 1;
}

int plan_samples(const Plan *plan, int width, int height) {
    const float narrowest_sulcus_mm = 0.25f; /* a wider pixel may hold both its lips */
    if (plan->settings.antialias != ANTIALIAS_AUTO) return plan->settings.antialias;
    bool is_fine = plan_camera(plan, width, height).mm_per_pixel <= narrowest_sulcus_mm;
    return plan->has_only_smooth_edges && is_fine ? 1 : 2;
}

/* The anatomy, the maps and the series in space: their bars in the legend, and picking them. */
#include "view/layers/volumes/volumes.h"

#include "view/layers/controls.h"

/* ---- The legend ---- */

/* The regions' numbers, and infinite peaks, which the map's range leaves out. */
static void add_from_areas(Scene *scene, const ShownVolume *map, LegendEntry *entry) {
    const MapRule *rule = &map->rule;
    for (size_t row = 1; row < rule->areas.count; row++) {
        entry->rises_further |= rule->areas.source_value[row] == INFINITY;
        entry->falls_further |= rule->areas.source_value[row] == -INFINITY;
    }
    for (size_t n = 0; n < rule->numbers.count; n++)
        if (color_scale_shows(&map->scale, rule->numbers.items[n]))
            list_push(&scene->update_arena, &entry->keys, rule->numbers.items[n]);
}

/* A scale without a threshold may leave out values at both its ends. */
static void mark_ends_of_span(const ShownVolume *map, LegendEntry *entry) {
    entry->falls_further = entry->rises_further = false;
    for (uint32_t site = 0; site < map->sites.baked.sites.count; site++) {
        entry->falls_further |= map->rule.site_levels[site] < map->scale.rising.from;
        entry->rises_further |= map->rule.site_levels[site] > map->scale.rising.to;
    }
}

/* A sign in which nothing passes the threshold gets no bar. */
static bool update(void *state, Scene *scene, const void *settings, Error *error) {
    (void)state, (void)settings, (void)error;
    Arena *arena = &scene->update_arena;
    for (size_t n = 0; n < scene->content->count; n++) {
        const ShownVolume *map = scene->content->maps[n];
        const MapInfo *info = &map->info;
        LegendEntry entry = {info->title, readout_rule(arena, map), map->scale,
                             info->highest > map->scale.rising.to,
                             info->lowest < map->scale.falling.to};
        entry.map = map;
        if (!map->scale.has_threshold) mark_ends_of_span(map, &entry);
        add_from_areas(scene, map, &entry);
        entry.scale.rising.is_shown &=
            info->highest >= entry.scale.rising.from || entry.rises_further;
        entry.scale.falling.is_shown &=
            info->lowest <= entry.scale.falling.from || entry.falls_further;
        bool is_tested = map->look.signs == SIGNS_BOTH ||
                         map_info_counts(info, map->look.signs == SIGNS_NEGATIVE ? -1 : 1);
        entry.if_empty = is_tested ? "Nothing passes" : "This sign was not tested";
        if (!is_tested) entry.note = "";
        list_push(arena, &scene->legend, entry);
    }
    return true;
}

/* Paint stands for the cortex's whole thickness, so the legend says by which value. A mask and
 * numbered regions have no stronger and weaker parts. */
static void name_paint(void *state, Scene *scene) {
    (void)state;
    const Plan *plan = &scene->plan;
    for (size_t n = 0; plan->paint > 0 && plan_shows_cortex(plan) && n < scene->legend.count; n++) {
        LegendEntry *entry = &scene->legend.items[n];
        if (!entry->map || !*entry->note || entry->keys.count ||
            shown_volume_is_on_sites(entry->map))
            continue;
        entry->note = text_format(
            &scene->update_arena, "%s, %s in ribbon%s", entry->note,
            plan->settings.ribbon == RIBBON_MEAN ? "mean" : "strongest",
            plan->settings.below_threshold == BELOW_FADE ? ", weaker values faded" : "");
    }
}

/* ---- Picking ----
 *
 * Picking marches the one ray as the volume pass does. Jainek (2007, section 8.3.3) takes the first
 * area that the ray meets; here a faint one does not hide a bright one behind it. */

static const float STEP_MM = 0.5f, FARTHEST_MM = 4000;

/* Less than this share of a pixel's light cannot be what was meant; nor can light of which the
 * surface lets less than that share through. */
static const float LEAST_LIGHT = 0.01f, LEAST_SEEN = 0.15f;

static float absorption_at(const Scene *scene, const VolumeSampler *sampler, Vec3 point) {
    const ShownVolume *volume = sampler->volume;
    if (content_hides(scene->content, point) ||
        (volume->look.cut == SWITCH_ON && cut_depth(&scene->plan.cut, point) > 0))
        return 0;
    float value = sampler_value(sampler, point), kept = sampler_kept(sampler, point);
    if (volume->look.mode != MODE_ISO) return kept * volume_absorption(volume, value);
    bool is_shown = color_scale_run(&volume->scale, value)->is_shown;
    return is_shown && fabsf(value) >= volume_level(volume, value)
               ? kept * volume->absorption_per_mm
               : 0;
}

/* Whether a map glows at a point that lies so far before the body's surface, as in volume.frag. */
static bool glows_at(const Plan *plan, Vec3 point, float before_mm) {
    return plan->glow_range == GLOW_EVERYWHERE || cut_depth(&plan->cut, point) > 0 ||
           (plan->glow_range == GLOW_OFF_THE_BODY && before_mm > GLOW_CLEARANCE_MM);
}

static bool stretch_through(const ShownVolume *volume, Ray ray, float *enter, float *leave) {
    *enter = 0, *leave = INFINITY;
    if (box_is_empty(volume->bricks.bounds) ||
        !box_clip_ray(volume->bricks.bounds, ray, enter, leave))
        return false;
    *leave = min_float(*leave, FARTHEST_MM);
    return true;
}

/* The distance at which the anatomy, where it is shown, has stopped half the light; or INFINITY. */
static float volumes_pick_anatomy(const Scene *scene, Ray ray) {
    float enter, leave, optical_depth = 0;
    const ShownVolume *anatomy = scene->content->anatomy;
    if (!scene->plan.shows_anatomy || !stretch_through(anatomy, ray, &enter, &leave))
        return INFINITY;
    VolumeSampler sampler = shown_volume_sampler(anatomy);
    for (int step = 0; enter + STEP_MM * step < leave; step++) {
        float distance = enter + STEP_MM * step;
        optical_depth += STEP_MM * absorption_at(scene, &sampler, ray_at(ray, distance));
        if (expf(-optical_depth) < 0.5f) return distance;
    }
    return INFINITY;
}

/* Of the light from this far behind the surface, as in volume.frag. */
static float share_seen(const Scene *scene, float behind_mm) {
    if (behind_mm <= 0) return 1;
    float shine =
        scene->plan.shine_through * max_float(1 - behind_mm / scene->plan.shine_reach_mm, 0);
    float share = 1 - (1 - shine) * scene->plan.settings.cortex_opacity;
    return share < LEAST_SEEN ? 0 : share;
}

/* Adds up the light that each of a map's areas sends along the ray. */
static void gather_light(const Scene *scene, const ShownVolume *map, const AreaVolume *areas,
                         Ray ray, float surface_mm, float *light) {
    float enter, leave, passing = scene->plan.glow;
    if (!stretch_through(map, ray, &enter, &leave)) return;
    VolumeSampler sampler = shown_volume_sampler(map);

    bool is_capped = pick_is_on_cap(scene, &(Pick){isfinite(surface_mm), ray_at(ray, surface_mm)});
    for (int step = 0; enter + STEP_MM * step < leave; step++) {
        float distance = enter + STEP_MM * step;
        Vec3 point = ray_at(ray, distance);
        bool is_on_cap = is_capped && distance <= surface_mm && surface_mm < distance + STEP_MM;
        float absorption = absorption_at(scene, &sampler, point);
        if (absorption == 0 || !(is_on_cap || glows_at(&scene->plan, point, surface_mm - distance)))
            continue;
        float stopped =
            passing *
            (1 - expf(-absorption * (is_on_cap ? CUT_THICKNESS_MM : STEP_MM * map->share_in_air)));
        passing -= stopped;
        light[area_near(areas, point)] += stopped * share_seen(scene, distance - surface_mm);
    }
}

/* The area that gives most of the light along a ray. `surface_mm` is the distance to the
 * body or its cap, or INFINITY. `picked->area` is 0 if no area shows there. */
static bool volumes_pick_area(const Scene *scene, Ray ray, float surface_mm, AreaChoice *picked,
                              Error *error) {
    *picked = (AreaChoice){.map = -1};

    float most = LEAST_LIGHT;
    for (size_t n = 0; n < scene->content->count; n++) {
        SCRATCH(scratch);
        const ShownVolume *map = scene->content->maps[n];
        Peaks list = map->rule.areas;
        AreaVolume areas;
        if (map->id == VOLUME_SERIES) continue;
        if (!map_rule_area_volume(&map->rule, scene->bundle, map->id, &areas, error)) return false;
        float *light = arena_array(&scratch, float, list.count);
        gather_light(scene, map, &areas, ray, surface_mm, light);
        for (size_t area = 1; area < list.count; area++) {
            if (light[area] <= most) continue;
            most = light[area];
            *picked = (AreaChoice){(int)area, map->id};
        }
    }
    return true;
}

static bool pick_volumes(void *state, const Scene *scene, Ray ray, PickWish wish, Pick *pick,
                         Error *error) {
    (void)state;
    const Plan *plan = &scene->plan;
    if (plan->shows_stand_in) return true;
    if (!(wish & PICK_AREA))
        return pick_within(scene, ray, volumes_pick_anatomy(scene, ray), pick, error);
    return pick->area.area || volumes_pick_area(scene, ray, pick->distance, &pick->area, error);
}

const Layer volumes_layer = {
    .state_size = sizeof(void *),
    .update = update,
    .settle = name_paint,
    .passes = {[PASS_BODY] = volumes_draw_surface, [PASS_VOLUMES] = volumes_draw},
    .pick = pick_volumes,
    .tools = {&volume_tool}};

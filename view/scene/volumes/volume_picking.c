/* Picking marches the one ray as the volume pass does. Jainek (2007, section 8.3.3) takes the first
 * area that the ray meets; here a faint one does not hide a bright one behind it. */
#include "view/scene/volumes/volume_picking.h"

#include "view/scene/parts/parts.h"

static const float STEP_MM = 0.5f, FARTHEST_MM = 4000;

/* Less than this share of a pixel's light cannot be what was meant; nor can light of which the
 * surface lets less than that share through. */
static const float LEAST_LIGHT = 0.01f, LEAST_SEEN = 0.15f;

static float absorption_at(const Scene *scene, const VolumeSampler *sampler, Vec3 point) {
    const ShownVolume *volume = sampler->volume;
    if (volumes_hide(scene, point) ||
        (volume->look.cut == SWITCH_ON && cut_depth(&scene->cut, point) > 0))
        return 0;
    float value = sampler_value(sampler, point), kept = sampler_kept(sampler, point);
    if (volume->look.mode != MODE_ISO) return kept * transfer_absorption(&volume->transfer, value);
    bool is_shown =
        value > 0 ? volume->transfer.positive.is_shown : volume->transfer.negative.is_shown;
    return is_shown && fabsf(value) >= volume->look.level
               ? kept * volume->transfer.absorption_per_mm
               : 0;
}

static bool stretch_through(const ShownVolume *volume, Ray ray, float *enter, float *leave) {
    *enter = 0, *leave = INFINITY;
    if (box_is_empty(volume->bricks.bounds) ||
        !box_clip_ray(volume->bricks.bounds, ray, enter, leave))
        return false;
    *leave = min_float(*leave, FARTHEST_MM);
    return true;
}

float volumes_pick_anatomy(const Scene *scene, Ray ray) {
    float enter, leave, optical_depth = 0;
    const ShownVolume *anatomy = scene->volumes->anatomy;
    if (!scene->volumes->shows_anatomy || !stretch_through(anatomy, ray, &enter, &leave))
        return INFINITY;
    VolumeSampler sampler = shown_volume_sampler(anatomy);
    for (int step = 0; enter + STEP_MM * step < leave; step++) {
        float distance = enter + STEP_MM * step;
        optical_depth += STEP_MM * absorption_at(scene, &sampler, ray_at(ray, distance));
        if (expf(-optical_depth) < 0.5f) return distance;
    }
    return INFINITY;
}

/* Of the light from this far behind the surface, as in shaders/volume.frag. */
static float share_seen(const Scene *scene, float behind_mm) {
    if (behind_mm <= 0) return 1;
    float shine =
        volumes_shine_through(scene) * max_float(1 - behind_mm / volumes_shine_reach_mm(scene), 0);
    float share = 1 - (1 - shine) * scene->settings.cortex_opacity;
    return share < LEAST_SEEN ? 0 : share;
}

/* Adds up the light that each of a map's areas sends along the ray. */
static void gather_light(const Scene *scene, const ShownVolume *map, const AreaVolume *areas,
                         Ray ray, float surface_mm, float *light) {
    float enter, leave, passing = scene->volumes->presence;
    if (!stretch_through(map, ray, &enter, &leave)) return;
    VolumeSampler sampler = shown_volume_sampler(map);
    Affine area_from_world = affine_inverse(areas->grid.world_from_voxel);
    bool is_capped =
        isfinite(surface_mm) && fabsf(cut_depth(&scene->cut, ray_at(ray, surface_mm))) < STEP_MM;
    for (int step = 0; enter + STEP_MM * step < leave; step++) {
        float distance = enter + STEP_MM * step;
        Vec3 point = ray_at(ray, distance);
        bool is_on_cap = is_capped && distance <= surface_mm && surface_mm < distance + STEP_MM;
        float absorption = absorption_at(scene, &sampler, point);
        if (absorption == 0) continue;
        float stopped =
            passing * (1 - expf(-absorption * (is_on_cap ? CUT_THICKNESS_MM : STEP_MM)));
        passing -= stopped;
        light[area_near(areas, affine_point(&area_from_world, point))] +=
            stopped * share_seen(scene, distance - surface_mm);
    }
}

bool volumes_pick_area(const Scene *scene, Ray ray, float surface_mm, AreaChoice *picked,
                       Error *error) {
    *picked = (AreaChoice){.map = -1};
    surface_mm = min_float(surface_mm, volumes_pick_anatomy(scene, ray));
    if (parts_replace_cortex(scene)) return true;
    float most = LEAST_LIGHT;
    for (size_t n = 0; n < scene->volumes->count; n++) {
        SCRATCH(scratch);
        const ShownVolume *map = scene->volumes->maps[n];
        Peaks list;
        AreaVolume areas;
        if (map->id == VOLUME_SERIES) continue;
        if (!maps_get_areas(scene->bundle, (size_t)map->id, &list, error) ||
            !maps_get_area_volume(scene->bundle, (size_t)map->id, &areas, error))
            return false;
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

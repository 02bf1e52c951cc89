#include "view/scene/volumes/volumes.h"

#include "view/scene/subject.h"

/* The volumes have faded out when the cortex has inflated this far. */
static const float GONE_AT = 0.15f;

bool volumes_open(Scene *scene, Error *error) {
    (void)error;
    Volumes *volumes = scene->volumes = arena_new(scene->arena, Volumes);
    volumes->last_area = scene->settings.area;
    volumes->map_count = maps_count(scene->bundle);
    volumes->series_count = series_count(scene->bundle);
    volumes->has_anatomy = bundle_has(scene->bundle, "/anatomy/values");
    volumes->kept = arena_array(scene->arena, ShownVolume *, volumes->map_count - VOLUME_SERIES);
    return true;
}

/* Unless they are asked for, no map covers a series, and neither colours a plate in ink that has
 * a brain to show. */
static void choose_maps(Scene *scene) {
    Settings *settings = &scene->settings;
    Volumes *volumes = scene->volumes;
    bool is_colored =
        settings->style != STYLE_INK || !(scene_has_cortex(scene) || volumes->has_anatomy);
    if (settings->map.is_auto)
        settings->map =
            (MapChoice){true, {0}, is_colored && volumes->map_count > 0 && settings->series < 0};
    volumes->series = settings->series;
    if (settings->series == SERIES_AUTO)
        volumes->series =
            is_colored && volumes->series_count > 0 && volumes->map_count == 0 ? 0 : SERIES_NONE;
}

static bool fail_for_lack(Error *error, const char *name, int number, size_t count) {
    if (count == 0) return fail(error, "%s: the bundle has none; bake it with --%s", name, name);
    return fail(error, "%s: there is no %s %d; the bundle holds %zu, counted from 0", name, name,
                number, count);
}

static bool check_choices(const Scene *scene, Error *error) {
    const Settings *settings = &scene->settings;
    const Volumes *volumes = scene->volumes;
    for (int n = 0; n < settings->map.count; n++)
        if ((size_t)settings->map.maps[n] >= volumes->map_count)
            return fail_for_lack(error, "map", settings->map.maps[n], volumes->map_count);
    for (size_t n = 0; n < settings->volume.count; n++) {
        int id = settings->volume.items[n].volume;
        if (id >= 0 && (size_t)id >= volumes->map_count)
            return fail_for_lack(error, "map", id, volumes->map_count);
    }
    if (settings->series >= 0 && (size_t)settings->series >= volumes->series_count)
        return fail_for_lack(error, "series", settings->series, volumes->series_count);
    if (settings->show_anatomy == SWITCH_ON && !volumes->has_anatomy)
        return fail_for_lack(error, "anatomy", 0, 0);
    return true;
}

static bool wants_anatomy(const Scene *scene) {
    const Settings *settings = &scene->settings;
    if (settings->show_anatomy != SWITCH_AUTO) return settings->show_anatomy == SWITCH_ON;
    return settings->style == STYLE_VOLUME || !scene_has_cortex(scene) ||
           volume_look_get(&settings->volume, VOLUME_ANATOMY).mode != MODE_AUTO;
}

static bool update_one(Scene *scene, int id, const ShownVolume **shown, Error *error) {
    Volumes *volumes = scene->volumes;
    ShownVolume **kept = &volumes->kept[id - VOLUME_SERIES];
    if (!*kept) *kept = shown_volume_create(scene->arena, id);
    VolumePlace place = {
        .scene = scene,
        .series = volumes->series,
        .color_rank = volumes->count,
        .is_surface = scene->settings.style != STYLE_VOLUME,
        .area = id >= 0 && id == volumes_selected_map(scene) ? scene->settings.area.area : 0,
        .last_serial = &volumes->last_serial,
    };
    if (!shown_volume_update(*kept, &place, error)) return false;
    *shown = *kept;
    return true;
}

static bool add_map(Scene *scene, int id, Error *error) {
    Volumes *volumes = scene->volumes;
    if (!update_one(scene, id, &volumes->maps[volumes->count], error)) return false;
    volumes->count++;
    return true;
}

/* The plane between the hemispheres, facing right: MNI's, or else the one between their hulls. */
static bool find_midline(const Scene *scene, Plane *midline, Error *error) {
    *midline = (Plane){vec3_of(1, 0, 0), 0};
    const Affine *mni_from_world;
    if (!subject_get_mni(scene->bundle, &mni_from_world, error)) return false;
    if (mni_from_world) {
        const double *row = mni_from_world->m[0];
        Vec3 normal = vec3_of(row[0], row[1], row[2]);
        *midline = (Plane){vec3_unit(normal), (float)-row[3] / vec3_length(normal)};
        return true;
    }
    float inner_edges = 0, count = 0;
    for (Side side = 0; side < SIDE_COUNT; side++) {
        const Mesh *hull = &scene->hemisphere[side].hull;
        if (!scene->hemisphere[side].exists || hull->vertex_count == 0) continue;
        Box box = box_of_points(hull->positions, hull->vertex_count);
        inner_edges += side == SIDE_LEFT ? box.high.x : box.low.x;
        midline->offset = inner_edges / ++count;
    }
    return true;
}

static bool update_hidden_side(Scene *scene, Error *error) {
    Volumes *volumes = scene->volumes;
    volumes->has_hidden_side = scene->settings.hemisphere != HEMISPHERE_BOTH;
    if (!volumes->has_hidden_side) return true;
    Plane midline;
    if (!find_midline(scene, &midline, error)) return false;
    float sign = scene->settings.hemisphere == HEMISPHERE_LEFT ? 1 : -1;
    volumes->hidden_side = (Plane){vec3_scale(midline.normal, sign), midline.offset * sign};
    return true;
}

/* A newly selected area draws the crosshair to its peak, unless that has just been placed too. */
static void follow_area(Scene *scene) {
    Settings *settings = &scene->settings;
    Volumes *volumes = scene->volumes;
    bool is_new = settings->area.area != volumes->last_area.area ||
                  settings->area.map != volumes->last_area.map;
    if (is_new && settings->area.area &&
        vec3_distance(settings->crosshair, volumes->last_crosshair) == 0)
        settings->crosshair = VEC3_NONE;
    volumes->last_area = settings->area;
    volumes->last_crosshair = settings->crosshair;
}

bool volumes_update(Scene *scene, Error *error) {
    const Settings *settings = &scene->settings;
    Volumes *volumes = scene->volumes;
    volumes->count = 0;
    volumes->anatomy = NULL;
    volumes->shows_anatomy = false;
    volumes->presence = max_float(1 - settings->inflate / GONE_AT, 0);
    choose_maps(scene);
    follow_area(scene);
    if (!check_choices(scene, error) || !update_hidden_side(scene, error)) return false;

    for (int n = 0; n < settings->map.count; n++)
        if (!add_map(scene, settings->map.maps[n], error)) return false;
    if (volumes->series >= 0 && !add_map(scene, VOLUME_SERIES, error)) return false;

    bool shows_anatomy = wants_anatomy(scene) && volumes->presence > 0;
    if (!volumes->has_anatomy || !(shows_anatomy || settings->slices)) return true;
    if (!update_one(scene, VOLUME_ANATOMY, &volumes->anatomy, error)) return false;
    volumes->shows_anatomy = shows_anatomy;
    return true;
}

bool volumes_replace_cortex(const Scene *scene) {
    const Volumes *volumes = scene->volumes;
    return volumes->shows_anatomy && volumes->anatomy->look.mode == MODE_ISO &&
           (volumes->anatomy->look.opacity == 1 || scene->settings.style == STYLE_INK);
}

/* The maps' whole grids, so that the camera stands still while the threshold moves. */
Box volumes_bounds(const Scene *scene) {
    const Volumes *volumes = scene->volumes;
    if (volumes->anatomy) return volumes->anatomy->extent;
    Box box = box_empty();
    for (size_t n = 0; n < volumes->count; n++) box = box_union(box, volumes->maps[n]->extent);
    return box;
}

int volumes_selected_map(const Scene *scene) {
    const Settings *settings = &scene->settings;
    if (map_choice_has(&settings->map, settings->area.map)) return settings->area.map;
    return settings->map.count > 0 && (settings->area.map < 0 || settings->area.area == 0)
               ? settings->map.maps[0]
               : -1;
}

const ShownVolume *volumes_find(const Scene *scene, int id) {
    for (size_t n = 0; n < scene->volumes->count; n++)
        if (scene->volumes->maps[n]->id == id) return scene->volumes->maps[n];
    return NULL;
}

bool volumes_hide(const Scene *scene, Vec3 point) {
    return scene->volumes->has_hidden_side &&
           plane_distance(scene->volumes->hidden_side, point) > 0;
}

/* The selected area's peak if there is one. A damaged list has no peak: what needs more than a
 * place to look at reports it. */
static bool peak_of_map(const Scene *scene, const ShownVolume *map, Vec3 *peak) {
    Peaks areas;
    Error ignored;
    if (!maps_get_areas(scene->bundle, (size_t)map->id, &areas, &ignored)) return false;
    for (size_t row = map->made.area ? (size_t)map->made.area : 1; row < areas.count; row++) {
        Color color;
        *peak = areas.position[row];
        if (transfer_color(&map->transfer, areas.value[row], &color) && !volumes_hide(scene, *peak))
            return true;
    }
    return false;
}

static bool peak_of_series(const ShownVolume *shown, Vec3 *peak) {
    *peak = shown->series.peak;
    return map_info_peak(&shown->info) >= shown->transfer.positive.low;
}

bool volumes_strongest_peak(const Scene *scene, Vec3 *peak) {
    const ShownVolume *selected = volumes_find(scene, volumes_selected_map(scene));
    if (selected && peak_of_map(scene, selected, peak)) return true;
    for (size_t n = 0; n < scene->volumes->count; n++) {
        const ShownVolume *map = scene->volumes->maps[n];
        if (map->id == VOLUME_SERIES ? peak_of_series(map, peak) : peak_of_map(scene, map, peak))
            return true;
    }
    return false;
}

float volumes_shine_reach_mm(const Scene *scene) {
    return scene->settings.style == STYLE_INK ? 18 : 35;
}

/* Nothing shines through an opaque cortex, and a clearer one needs no help. Ink is
 * coloured over, as by hand. */
float volumes_shine_through(const Scene *scene) {
    if (scene->settings.style == STYLE_INK) return 1;
    float clearness = 1 - scene->settings.cortex_opacity;
    return scene->settings.shine_through *
           clamp_float(min_float(10 * clearness, 2 - 4 * clearness), 0, 1);
}

#include "view/content/shown_volume.h"

#include <xxhash.h>

/* As shares of the anatomy's white: under the first is fluid, and the second parts it from grey
 * matter. */
static const float ANATOMY_THRESHOLD = 0.25f, ANATOMY_LEVEL = 0.45f;

/* The share of light that the densest millimetre stops. */
static const float MAP_OPACITY = 0.55f, ANATOMY_OPACITY = 0.6f, MOST_OPACITY = 0.999f;

/* A mask is a skin, through which other things still show. */
static const float MASK_OPACITY = 0.7f, BROAD_MASK_OPACITY = 0.15f;

ShownVolume *shown_volume_create(Arena *arena, int id) {
    ShownVolume *volume = arena_new(arena, ShownVolume);
    volume->id = id;
    arena_adopt(arena, &volume->regions.arena);
    arena_adopt(arena, &volume->selection.arena);
    arena_adopt(arena, &volume->rule.arena);
    arena_adopt(arena, &volume->made.voxels);
    arena_adopt(arena, &volume->made.bricks);
    return volume;
}

/* ---- Voxels ---- */

static bool get_anatomy(ShownVolume *volume, const Subject *subject, Error *error) {
    Anatomy anatomy;
    if (!subject_anatomy(subject, &anatomy, error) ||
        !maps_get_bricks(subject->bundle, "/anatomy", &anatomy.image.grid,
                         &volume->made.baked.bricks, error))
        return false;
    volume->bytes = anatomy.image.values;
    volume->made.baked.grid = anatomy.image.grid;
    volume->made.baked.unit = 1;

    volume->info = (MapInfo){"Anatomy",
                             "",
                             "",
                             ANATOMY_THRESHOLD * anatomy.white,
                             .highest = anatomy.white,
                             .negative_threshold = ANATOMY_THRESHOLD * anatomy.white,
                             .top = anatomy.white};
    return true;
}

static bool get_sites(ShownVolume *volume, Bundle *bundle, const char *list, size_t number,
                      Error *error) {
    SCRATCH(scratch);
    ShownSites sites = {0};
    if (!shown_sites_get(bundle, text_format(&scratch, "/%s/%zu", list, number), &sites, error))
        return false;
    volume->sites = sites;
    volume->made.baked = (DrawnVolume){volume->sites.grid};
    return true;
}

/* A frame is resampled when it is shown: baked, the copies would be several times the series. */
static bool get_frame(ShownVolume *volume, const VolumePlace *place, Error *error) {
    SCRATCH(scratch);
    size_t number = (size_t)place->series, frame = (size_t)place->settings->series_frame;
    Series series;
    const float *values;
    if (!series_get(place->subject->bundle, number, &series, error)) return false;
    if (frame >= series.frame_count)
        return fail(error, "series-frame: the series has frames 0 to %zu", series.frame_count - 1);
    if (!series_get_frame(place->subject->bundle, &scratch, number, frame, &values, error))
        return false;
    bool is_other = !volume->serial || volume->made.series != place->series;
    if (is_other && series.info.site_kind != SITES_GRID &&
        !get_sites(volume, place->subject->bundle, "series", number, error))
        return false;

    /* Nothing can fail from here on, so a damaged series leaves the one before it whole. */
    arena_free(&volume->made.voxels);
    volume->series = series;
    volume->info = series.info;
    if (shown_volume_is_on_sites(volume)) {
        volume->sites.values =
            arena_copy(&volume->made.voxels, values, grid_count(&series.grid), sizeof *values);
        volume->extent = grid_bounds(&volume->sites.grid);
    } else {
        volume->sites = (ShownSites){0};
        volume->extent = grid_bounds(&series.grid);
        Volume levels = map_info_levels(&scratch, &series.info, &(Volume){series.grid, values});
        volume->made.baked = map_info_drawn(&volume->made.voxels, &series.info, &levels);
    }
    volume->made.series = (int)number;
    volume->made.frame = (int)frame;
    return true;
}

static bool get_voxels(ShownVolume *volume, const VolumePlace *place, Error *error) {
    if (volume->id == VOLUME_SERIES) return get_frame(volume, place, error);
    if (volume->id == VOLUME_ANATOMY) return get_anatomy(volume, place->subject, error);
    Grid grid;
    if (!bundle_get_grid(place->subject->bundle, &grid, error, "/maps/%d", volume->id))
        return false;
    volume->voxel_mm3 = (float)grid_voxel_mm3(&grid);
    Bundle *bundle = place->subject->bundle;
    size_t number = (size_t)volume->id;
    if (!maps_get_info(bundle, number, &volume->info, error) ||
        !maps_get_heading(&volume->made.voxels, bundle, number, &volume->info.title, error))
        return false;
    if (!shown_volume_is_on_sites(volume))
        return maps_get_drawn(bundle, number, &volume->made.baked, error);
    return get_sites(volume, bundle, "maps", number, error) &&
           maps_get_site_values(bundle, number, &volume->sites.values, error);
}

static bool update_voxels(ShownVolume *volume, const VolumePlace *place, Error *error) {
    bool is_other_frame =
        volume->made.series != place->series || volume->made.frame != place->settings->series_frame;
    if (volume->serial && !(volume->id == VOLUME_SERIES && is_other_frame)) return true;
    if (!get_voxels(volume, place, error)) return false;
    if (volume->id != VOLUME_SERIES) volume->extent = grid_bounds(&volume->made.baked.grid);
    volume->rule.serial = 0;
    return true;
}

/* A volume's own keys win over the settings for all maps. A shared test or extent passes by
 * whatever has no p values and no clusters to speak of: a series, a mask, a measure. */
static bool update_rule(ShownVolume *volume, const VolumePlace *place, Error *error) {
    VolumeLook look = volume_look_get(&place->settings->volume, volume->id);
    AskedRule asked = {look.threshold, look.extent, fabsf(look.negative_threshold)};
    if (volume->id < 0 &&
        (look.threshold.kind >= THRESHOLD_P || look.extent.kind != THRESHOLD_DEFAULT))
        return fail(error,
                    "volume: only a map has an extent, or a test for its threshold; give a number");
    Threshold shared = place->settings->threshold;
    const MapInfo *info = &volume->info;
    bool is_tested =
        volume->id >= 0 && info->kind != MAP_MASK && info->kind != MAP_LABELS && !info->has_span;
    bool takes_shared = is_tested || (volume->id != VOLUME_ANATOMY && shared.kind < THRESHOLD_P);
    if (takes_shared && asked.threshold.kind == THRESHOLD_DEFAULT) asked.threshold = shared;
    bool has_clusters = is_tested || (volume->id >= 0 && info->has_span &&
                                      asked.threshold.kind != THRESHOLD_DEFAULT);
    if (has_clusters && asked.extent.kind == THRESHOLD_DEFAULT)
        asked.extent = place->settings->extent;
    if (info->site_kind == SITES_REGIONS) asked.extent = (Threshold){THRESHOLD_DEFAULT};
    if (info->has_span && asked.threshold.kind == THRESHOLD_NONE)
        asked.threshold = (Threshold){THRESHOLD_DEFAULT};
    BakedMap baked = {place->subject->bundle, volume->id, info, &volume->made.baked,
                      shown_volume_is_on_sites(volume) ? &volume->sites : NULL};
    bool was_baked = volume->rule.serial && volume->drawn.steps == baked.drawn->steps;
    unsigned before = volume->rule.serial;
    if (!map_rule_update(&volume->rule, baked, asked, place->area != 0, place->last_serial, error))
        return false;
    volume->drawn = volume->rule.drawn;
    if (volume->rule.serial != before && !(was_baked && volume->drawn.steps == baked.drawn->steps))
        volume->serial = volume->rule.serial;
    return true;
}

/* ---- The look ---- */

static float or_else(float value, float fallback) {
    return isnan(value) ? fallback : value;
}

static void resolve_anatomy(VolumeLook *look, const VolumePlace *place, float white) {
    look->mode = place->anatomy_mode;
    if (look->cut == SWITCH_AUTO) look->cut = SWITCH_ON;
    if (!look->colors.count) look->colors = ramp_named("tissue");
    if (!look->negative_colors.count) look->negative_colors = look->colors;
    look->level = or_else(look->level, ANATOMY_LEVEL * white);
    look->opacity = or_else(look->opacity, look->mode == MODE_ISO ? 1 : ANATOMY_OPACITY);
}

/* A mask has one colour, the same in every medium. */
static Ramp usual_ramp(const MapInfo *info, const VolumePlace *place, bool is_negative) {
    bool is_mask = info->kind == MAP_MASK;
    Ramp ramp = ramp_for_map(place->color_rank, is_negative, place->is_on_white && !is_mask);
    return is_mask ? (Ramp){{ramp.stops[0], ramp.stops[0]}, 2} : ramp;
}

/* Without a threshold the colours run from `min` to `max`, through white if those span 0. */
static void resolve_span(VolumeLook *look, const VolumePlace *place, const float span[2]) {
    look->max = or_else(or_else(look->max, place->settings->color_max), span[1]);
    look->min = or_else(look->min, span[0] < 0 && span[1] > 0 ? -fabsf(look->max) : span[0]);
    if (!look->colors.count)
        look->colors = ramp_named(look->min < 0 && look->max > 0 ? "blue-red" : "viridis");
}

/* What lies in the cortex goes where the cortex is cut away. */
static void resolve_map(VolumeLook *look, const VolumePlace *place, const MapInfo *info) {
    if (info->site_kind != SITES_GRID && look->mode == MODE_AUTO) look->mode = MODE_LIT;
    if (info->site_kind != SITES_GRID && look->cut == SWITCH_AUTO) look->cut = SWITCH_ON;
    if (look->mode == MODE_AUTO)
        look->mode = info->kind == MAP_LABELS ? MODE_LIT
                     : info->kind == MAP_MASK ? MODE_ISO
                                              : MODE_PREINTEGRATED;
    if (look->cut == SWITCH_AUTO) look->cut = SWITCH_OFF;
    if (!look->colors.count) look->colors = usual_ramp(info, place, false);
    if (!look->negative_colors.count) look->negative_colors = usual_ramp(info, place, true);
    if (look->signs == SIGNS_BOTH) look->signs = place->settings->signs;
    look->max = or_else(look->max, place->settings->color_max);
    if (info->kind == MAP_MASK)
        look->opacity =
            or_else(look->opacity, map_info_is_broad(info) ? BROAD_MASK_OPACITY : MASK_OPACITY);
    look->opacity = or_else(look->opacity, look->mode == MODE_ISO ? 1 : MAP_OPACITY);
}

/* What is given for positive values holds for negative ones too, unless they have their own. */
static void resolve_look(ShownVolume *volume, const VolumePlace *place) {
    const MapInfo *info = &volume->info;
    VolumeLook look = volume_look_get(&place->settings->volume, volume->id);
    volume->scale.has_categories = info->kind == MAP_LABELS && !look.colors.count;
    int signs = look.signs == SIGNS_BOTH ? place->settings->signs : look.signs;
    volume->scale.has_threshold = !volume->rule.info.has_span || signs != SIGNS_BOTH;
    if (!volume->scale.has_threshold) resolve_span(&look, place, info->span);
    volume->paint_opacity = or_else(look.opacity, 1);
    if (volume->id == VOLUME_ANATOMY)
        resolve_anatomy(&look, place, info->highest);
    else
        resolve_map(&look, place, info);
    look.negative_threshold = volume->rule.info.negative_threshold;
    look.negative_max = fabsf(or_else(look.negative_max, or_else(look.max, info->negative_top)));
    look.max = or_else(look.max, info->top);
    volume->negative_level =
        max_float(or_else(look.level, look.negative_threshold), volume->drawn.unit);
    look.level = max_float(or_else(look.level, volume->rule.info.threshold), volume->drawn.unit);
    volume->look = look;
}

static ColorScale scale_of(const ShownVolume *volume) {
    const VolumeLook *look = &volume->look;
    if (!volume->scale.has_threshold)
        return color_scale_between(look->min, look->max, look->colors);
    ColorScale scale = {
        color_run_beyond(1, volume->rule.info.threshold, look->max, look->colors),
        color_run_beyond(-1, look->negative_threshold, look->negative_max, look->negative_colors),
        true,
        volume->scale.has_categories,
        {volume->rule.numbers.items, volume->rule.numbers.count}};
    scale.rising.is_shown = look->signs != SIGNS_NEGATIVE &&
                            (volume->info.highest > 0 || volume->info.top > 0) &&
                            map_info_counts(&volume->info, 1);
    scale.falling.is_shown = look->signs != SIGNS_POSITIVE &&
                             (volume->info.lowest < 0 || volume->info.negative_top > 0) &&
                             map_info_counts(&volume->info, -1);
    return scale;
}

/* A glow has some of its density at the threshold, so that every cluster shows: the more, the
 * smaller the map's clusters are. It gains the rest late, so that a strong blob's core shines
 * through its skin. A mask, and numbered regions, have no stronger and weaker parts. */
static float glow_density(const MapInfo *info, float along) {
    const float usual_least = 0.04f, most_least = 0.4f, small_depth_mm = 8;
    if (info->kind == MAP_LABELS) return 1;
    if (info->kind == MAP_MASK) return map_info_is_broad(info) ? 0.1f : most_least;
    float smallness = info->depth_mm > 0 ? small_depth_mm / info->depth_mm : 1;
    float least = clamp_float(usual_least * smallness * smallness, usual_least, most_least);
    /* A soft edge shows no steps of the march; but permutation tests give plateaus just past it. */
    float edge = map_kind_holds_p(info->kind) ? 1 : min_float(25 * along, 1);
    return least * edge + (1 - least) * along * along;
}

/* A broad map would be a fog. On the cut it keeps its strength, so that it reads as a slice. */
static float share_in_air(const ShownVolume *volume) {
    if (volume->drawn.is_regions || !map_info_is_broad(&volume->info)) return 1;
    return powf(MAP_BROAD_FROM_MM / volume->info.depth_mm, 1.5f);
}

/* The threshold and boundary transfer function of Rößler et al. (2006, section 5.3). Tissue is
 * dense soon after its threshold. Deactivation is drawn thinner, so that the activation leads. */
float volume_absorption(const ShownVolume *volume, float value) {
    const float negative_density = 0.6f;
    if (value == 0 || !color_scale_shows(&volume->scale, value)) return 0;
    float along = color_scale_share(&volume->scale, value);
    float density =
        volume->id == VOLUME_ANATOMY ? min_float(4 * along, 1) : glow_density(&volume->info, along);
    return density * volume->absorption_per_mm * (value < 0 ? negative_density : 1);
}

uint64_t volume_fingerprint(const ShownVolume *volume, uint64_t seed) {
    const float numbers[] = {volume->absorption_per_mm, volume->id};
    return color_scale_fingerprint(&volume->scale,
                                   XXH3_64bits_withSeed(numbers, sizeof numbers, seed));
}

/* ---- Bricks ---- */

/* The size from which a sign's values show, in steps. */
static float least_shown_step(const ShownVolume *volume, const ColorRun *run) {
    if ((!run->is_shown && volume->scale.has_threshold) || volume->look.opacity == 0)
        return INFINITY;
    if (volume->drawn.is_regions) return 0; /* their colours are blended, not their numbers */
    return (volume->look.mode == MODE_ISO ? volume_level(volume, run->from) : fabsf(run->from)) /
           volume->drawn.unit;
}

static void update_bricks(ShownVolume *volume) {
    LeastShown least = {least_shown_step(volume, &volume->scale.rising),
                        least_shown_step(volume, &volume->scale.falling)};
    LeastShown made = volume->made.least;
    if (volume->made.brick_serial == volume->serial && made.positive == least.positive &&
        made.negative == least.negative)
        return;
    volume->made.brick_serial = volume->serial;
    volume->made.least = least;
    arena_free(&volume->made.bricks);
    volume->bricks = shown_bricks_find(&volume->made.bricks, &volume->drawn, volume->bytes, least);
    if (volume->id < 0 || volume->drawn.is_regions) return;
    LeastShown tops = {volume->info.top / volume->drawn.unit,
                       volume->info.negative_top / volume->drawn.unit};
    shown_bricks_add_specks(&volume->made.bricks, &volume->bricks, &volume->drawn,
                            &volume->rule.areas, least, tops);
}

/* ---- Masks ---- */

static void drop_mask(KeptMask *kept) {
    arena_free(&kept->arena);
    *kept = (KeptMask){0};
}

static bool update_regions(ShownVolume *volume, const VolumePlace *place, Error *error) {
    const VolumeLook *look = &volume->look;
    float atlas = or_else(look->atlas, -1);
    if (volume->regions.serial && volume->made.atlas == atlas &&
        text_equal(volume->made.regions, look->regions))
        return true;
    drop_mask(&volume->regions);
    if (!*look->regions) return true;

    SCRATCH(scratch);
    RegionChoice choice;
    if (!region_choice_read(&scratch, place->subject->bundle, look, &choice, error)) return false;
    Arena *arena = &volume->regions.arena;
    volume->regions.mask = mask_of_regions(arena, &choice.atlas.labels, choice.is_chosen);
    volume->regions.serial = ++*place->last_serial;
    volume->made.regions = text_format(arena, "%s", look->regions);
    volume->made.atlas = atlas;
    return true;
}

/* An area that only another threshold has is no error, and is not selected while that one lags. */
static bool update_selection(ShownVolume *volume, const VolumePlace *place, Error *error) {
    const MapRule *rule = &volume->rule;
    int area =
        rule->has_tests && rule->lag && (size_t)place->area >= rule->areas.count ? 0 : place->area;
    if (volume->made.area == area && volume->made.area_serial == rule->serial) return true;
    drop_mask(&volume->selection);
    volume->made.area = 0;
    if (area == 0) return true;

    AreaVolume areas;
    if ((size_t)area >= rule->areas.count)
        return fail(error,
                    "area: %d is none of map %d's areas; the panel lists them, counted from 1",
                    area, volume->id);
    if (!map_rule_area_volume(rule, place->subject->bundle, volume->id, &areas, error))
        return false;
    if (rule->areas.voxels[area]) {
        volume->selection.mask = mask_of_area(&volume->selection.arena, &areas, (uint32_t)area);
        volume->selection.serial = ++*place->last_serial;
    }
    volume->made.area = area;
    volume->made.area_serial = rule->serial;
    return true;
}

bool shown_volume_update(ShownVolume *volume, const VolumePlace *place, Error *error) {
    if (!update_voxels(volume, place, error) || !update_rule(volume, place, error)) return false;
    resolve_look(volume, place);
    volume->scale = scale_of(volume);
    volume->absorption_per_mm = -logf(1 - min_float(volume->look.opacity, MOST_OPACITY));
    volume->share_in_air = share_in_air(volume);
    update_bricks(volume);
    return update_regions(volume, place, error) && update_selection(volume, place, error);
}

/* ---- Sampling ---- */

float shown_volume_voxel_mm(const ShownVolume *volume) {
    float shortest = INFINITY;
    for (int axis = 0; axis < 3; axis++)
        shortest = min_float(shortest, grid_edge_mm(&volume->drawn.grid, axis));
    return shortest;
}

VolumeSampler shown_volume_sampler(const ShownVolume *volume) {
    VolumeSampler sampler = {volume, affine_inverse(volume->drawn.grid.world_from_voxel)};
    if (volume->regions.serial)
        sampler.mask_from_world = affine_inverse(volume->regions.mask.grid.world_from_voxel);
    return sampler;
}

float sampler_value(const VolumeSampler *sampler, Vec3 point) {
    const ShownVolume *volume = sampler->volume;
    Vec3 voxel = affine_point(&sampler->voxel_from_world, point);
    if (volume->bytes) return bytes_sample(&(ByteVolume){volume->drawn.grid, volume->bytes}, voxel);
    return drawn_volume_sample(&volume->drawn, voxel);
}

float sampler_kept(const VolumeSampler *sampler, Vec3 point) {
    const ShownVolume *volume = sampler->volume;
    if (!volume->regions.serial) return 1;
    float inside =
        mask_weight(&volume->regions.mask, affine_point(&sampler->mask_from_world, point));
    return volume->look.clip == CLIP_KEEP ? inside : 1 - inside;
}

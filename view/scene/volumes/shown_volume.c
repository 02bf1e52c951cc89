#include "view/scene/volumes/shown_volume.h"

#include <float.h>

#include "view/scene/subject.h"
#include "view/scene/volumes/region_choice.h"

/* As shares of the anatomy's white: under the first is fluid, and the second parts it from grey
 * matter. */
static const float ANATOMY_THRESHOLD = 0.25f, ANATOMY_LEVEL = 0.45f;

/* The share of light that the densest millimetre stops. */
static const float MAP_OPACITY = 0.55f, ANATOMY_OPACITY = 0.6f, MOST_OPACITY = 0.999f;

static void release(void *resource) {
    ShownVolume *volume = resource;
    arena_free(&volume->regions.arena);
    arena_free(&volume->selection.arena);
    arena_free(&volume->made.voxels);
    arena_free(&volume->made.bricks);
}

ShownVolume *shown_volume_create(Arena *arena, int id) {
    ShownVolume *volume = arena_new(arena, ShownVolume);
    volume->id = id;
    arena_defer(arena, release, volume);
    return volume;
}

/* ---- Voxels ---- */

static bool get_anatomy(ShownVolume *volume, const Scene *scene, Error *error) {
    Anatomy anatomy;
    if (!subject_anatomy(scene, &anatomy, error) ||
        !maps_get_bricks(scene->bundle, "/anatomy", &anatomy.image.grid, &volume->drawn.bricks,
                         error))
        return false;
    volume->bytes = anatomy.image.values;
    volume->drawn.grid = anatomy.image.grid;
    volume->drawn.unit = 1;

    volume->info =
        (MapInfo){"Anatomy", "", "", ANATOMY_THRESHOLD * anatomy.white, 0, anatomy.white};
    return true;
}

/* A frame is resampled when it is shown: baked, the copies would be several times the series. */
static bool get_frame(ShownVolume *volume, const VolumePlace *place, Error *error) {
    SCRATCH(scratch);
    size_t number = (size_t)place->series, frame = (size_t)place->scene->settings.series_frame;
    Series series;
    const float *values;
    if (!series_get(place->scene->bundle, number, &series, error)) return false;
    if (frame >= series.frame_count)
        return fail(error, "series-frame: the series has frames 0 to %zu", series.frame_count - 1);
    if (!series_get_frame(place->scene->bundle, &scratch, number, frame, &values, error))
        return false;
    arena_free(&volume->made.voxels);
    volume->series = series;
    volume->info = series.info;
    volume->extent = grid_bounds(&series.grid);
    volume->drawn = drawn_volume_make(&volume->made.voxels, &(Volume){series.grid, values},
                                      series.info.threshold);
    volume->made.series = (int)number;
    volume->made.frame = (int)frame;
    return true;
}

static bool get_voxels(ShownVolume *volume, const VolumePlace *place, Error *error) {
    if (volume->id == VOLUME_SERIES) return get_frame(volume, place, error);
    if (volume->id == VOLUME_ANATOMY) return get_anatomy(volume, place->scene, error);
    return maps_get_info(place->scene->bundle, (size_t)volume->id, &volume->info, error) &&
           maps_get_drawn(place->scene->bundle, (size_t)volume->id, &volume->drawn, error);
}

static bool update_voxels(ShownVolume *volume, const VolumePlace *place, Error *error) {
    bool is_other_frame = volume->made.series != place->series ||
                          volume->made.frame != place->scene->settings.series_frame;
    if (volume->serial && !(volume->id == VOLUME_SERIES && is_other_frame)) return true;
    if (!get_voxels(volume, place, error)) return false;
    if (volume->id != VOLUME_SERIES) volume->extent = grid_bounds(&volume->drawn.grid);
    volume->serial = ++*place->last_serial;
    return true;
}

/* ---- The look ---- */

static float or_else(float value, float fallback) {
    return isnan(value) ? fallback : value;
}

static void resolve_anatomy(VolumeLook *look, const VolumePlace *place, float white) {
    if (look->mode == MODE_AUTO) look->mode = place->is_surface ? MODE_ISO : MODE_LIT;
    if (look->cut == SWITCH_AUTO) look->cut = SWITCH_ON;
    if (!look->colors.count) look->colors = ramp_named("tissue");
    if (!look->negative_colors.count) look->negative_colors = look->colors;
    look->level = or_else(look->level, ANATOMY_LEVEL * white);
    look->opacity = or_else(look->opacity, look->mode == MODE_ISO ? 1 : ANATOMY_OPACITY);
}

static void resolve_map(VolumeLook *look, const VolumePlace *place) {
    if (look->mode == MODE_AUTO) look->mode = MODE_PREINTEGRATED;
    if (look->cut == SWITCH_AUTO) look->cut = SWITCH_OFF;
    if (!look->colors.count) look->colors = ramp_for_map(place->color_rank, false);
    if (!look->negative_colors.count) look->negative_colors = ramp_for_map(place->color_rank, true);
    look->threshold = or_else(look->threshold, place->scene->settings.threshold);
    look->max = or_else(look->max, place->scene->settings.color_max);
    look->opacity = or_else(look->opacity, look->mode == MODE_ISO ? 1 : MAP_OPACITY);
}

static VolumeLook resolved_look(const ShownVolume *volume, const VolumePlace *place) {
    VolumeLook look = volume_look_get(&place->scene->settings.volume, volume->id);
    if (volume->id == VOLUME_ANATOMY)
        resolve_anatomy(&look, place, volume->info.highest);
    else
        resolve_map(&look, place);
    look.threshold = or_else(look.threshold, volume->info.threshold);

    look.negative_threshold = fabsf(or_else(look.negative_threshold, look.threshold));
    /* A sign's colours end at its own peak, but one much weaker than the other stays dimmer. */
    float least_max = 0.75f * map_info_peak(&volume->info);
    look.negative_max = fabsf(
        or_else(look.negative_max, or_else(look.max, max_float(-volume->info.lowest, least_max))));
    look.max = or_else(look.max, max_float(volume->info.highest, least_max));
    look.level = max_float(or_else(look.level, look.threshold), volume->drawn.unit);
    return look;
}

/* 0 is always clear, and the colours always have some room. */
static TransferHalf transfer_half(bool is_shown, float low, float high, Ramp ramp) {
    low = clamp_float(low, FLT_MIN, FLT_MAX / 2);
    return (TransferHalf){is_shown, low, max_float(high, 1.001f * low), ramp};
}

static Transfer transfer_of(const ShownVolume *volume) {
    const VolumeLook *look = &volume->look;
    return (Transfer){
        .positive = transfer_half(look->signs != SIGNS_NEGATIVE && volume->info.highest > 0,
                                  look->threshold, look->max, look->colors),
        .negative =
            transfer_half(look->signs != SIGNS_POSITIVE && volume->info.lowest < 0,
                          look->negative_threshold, look->negative_max, look->negative_colors),
        .absorption_per_mm = -logf(1 - min_float(look->opacity, MOST_OPACITY)),
        .is_tissue = volume->id == VOLUME_ANATOMY,
    };
}

/* ---- Bricks ---- */

/* The size from which a sign's values show, in steps. */
static float least_shown_step(const ShownVolume *volume, const TransferHalf *half) {
    if (!half->is_shown || volume->look.opacity == 0) return INFINITY;
    return (volume->look.mode == MODE_ISO ? volume->look.level : half->low) / volume->drawn.unit;
}

static void update_bricks(ShownVolume *volume) {
    LeastShown least = {least_shown_step(volume, &volume->transfer.positive),
                        least_shown_step(volume, &volume->transfer.negative)};
    LeastShown made = volume->made.least;
    if (volume->made.brick_serial == volume->serial && made.positive == least.positive &&
        made.negative == least.negative)
        return;
    volume->made.brick_serial = volume->serial;
    volume->made.least = least;
    arena_free(&volume->made.bricks);
    volume->bricks = shown_bricks_find(&volume->made.bricks, &volume->drawn, volume->bytes, least);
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
    if (!region_choice_read(&scratch, place->scene->bundle, look, &choice, error)) return false;
    Arena *arena = &volume->regions.arena;
    volume->regions.mask = mask_of_regions(arena, &choice.atlas.labels, choice.is_chosen);
    volume->regions.serial = ++*place->last_serial;
    volume->made.regions = text_format(arena, "%s", look->regions);
    volume->made.atlas = atlas;
    return true;
}

static bool update_selection(ShownVolume *volume, const VolumePlace *place, Error *error) {
    if (volume->made.area == place->area) return true;
    drop_mask(&volume->selection);
    volume->made.area = 0;
    if (place->area == 0) return true;

    Peaks list;
    AreaVolume areas;
    if (!maps_get_areas(place->scene->bundle, (size_t)volume->id, &list, error) ||
        !maps_get_area_volume(place->scene->bundle, (size_t)volume->id, &areas, error))
        return false;
    if ((size_t)place->area >= list.count)
        return fail(error, "area: map %d has %zu areas, counted from 1", volume->id,
                    list.count - 1);
    volume->selection.mask = mask_of_area(&volume->selection.arena, &areas, (uint32_t)place->area);
    volume->selection.serial = ++*place->last_serial;
    volume->made.area = place->area;
    return true;
}

bool shown_volume_update(ShownVolume *volume, const VolumePlace *place, Error *error) {
    if (!update_voxels(volume, place, error)) return false;
    volume->look = resolved_look(volume, place);
    volume->transfer = transfer_of(volume);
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

/* Paints a slice's pixels, with the colour scales and the masks that the scene in depth has. */
#include <xxhash.h>

#include "view/layers/slices/slices.h"

const SliceKind slice_kinds[SLICE_COUNT] = {
    {"axial", 2, {{1, 0, 0}}, {{0, 1, 0}}, "L", "R"},
    {"coronal", 1, {{1, 0, 0}}, {{0, 0, 1}}, "L", "R"},
    {"sagittal", 0, {{0, -1, 0}}, {{0, 0, 1}}, "A", "P"},
};

/* The anatomy's white is drawn this bright, so that the palest activation still stands out. */
static const float ANATOMY_WHITE = 0.82f, MARGIN_MM = 4;
static const float UNCHOSEN_COLOR = 0.2f;

Box slice_bounds(const Scene *scene) {
    Box box = content_bounds(scene->content);
    for (Side side = 0; side < SIDE_COUNT; side++) {
        const Mesh *hull = &scene->subject->hemisphere[side].hull;
        box = box_union(box, box_of_points(hull->positions, hull->vertex_count));
    }
    if (box_is_empty(box))
        box = box_padded((Box){scene->plan.bounds.center, scene->plan.bounds.center},
                         scene->plan.bounds.radius);
    return box_padded(box, MARGIN_MM);
}

Vec3 slice_middle(const Scene *scene, Box bounds) {
    Vec3 wanted = slice_settings(scene)->slice_target, center = box_center(bounds);
    if (!vec3_is_finite(wanted)) wanted = crosshair_point(scene);
    Vec3 room = vec3_scale(box_size(bounds), 0.5f * (1 - 1 / slice_settings(scene)->slice_zoom));
    return vec3_min(vec3_max(wanted, vec3_sub(center, room)), vec3_add(center, room));
}

Vec3 slice_world(const Slice *slice, float x, float y) {
    const SliceKind *kind = &slice_kinds[slice->name];
    float right = (x - 0.5f * slice->width) * slice->mm_per_pixel;
    float up = (0.5f * slice->height - y) * slice->mm_per_pixel;
    return vec3_step(vec3_step(slice->center, slice_right(slice), right), kind->up, up);
}

Vec3 slice_pixel(const Slice *slice, Vec3 world) {
    const SliceKind *kind = &slice_kinds[slice->name];
    Vec3 offset = vec3_scale(vec3_sub(world, slice->center), 1 / slice->mm_per_pixel);
    return vec3_of(0.5f * slice->width + vec3_dot(offset, slice_right(slice)),
                   0.5f * slice->height - vec3_dot(offset, kind->up), 0);
}

/* ---- Volumes ---- */

/* An anatomy without colours of its own is the grey image that a reader of slices expects. */
static bool has_own_colors(const Scene *scene) {
    return volume_look_get(&scene->plan.settings.volume, VOLUME_ANATOMY).colors.count > 0;
}

static Vec3 anatomy_color(const ShownVolume *anatomy, bool is_colored, float value) {
    if (is_colored)
        return value >= anatomy->rule.info.threshold ? color_scale_color(&anatomy->scale, value)
                                                     : (Vec3){0};
    float grey = min_float(ANATOMY_WHITE * value / anatomy->scale.rising.to, 1);
    return vec3_of(grey, grey, grey);
}

/* How much of a pixel is beyond the threshold, if the value changes by `change` across it. */
static float coverage(const ColorScale *scale, float value, float change) {
    const ColorRun *run = color_scale_run(scale, value);
    if (!run->is_shown || value == 0) return 0;
    float threshold = scale->has_threshold ? fabsf(run->from) : 0;
    return clamp_float(0.5f + (fabsf(value) - threshold) / (change + 1e-6f * threshold), 0, 1);
}

/* Where maps overlap, their colours are averaged. */
typedef struct {
    Vec3 color;
    float weight;
} Paint;

/* Outside the selected area it turns grey, as in the scene; but not quite, or it would pass for a
 * part of the anatomy. */
Vec3 slice_map_color(const ShownVolume *map, float value, float chosen) {
    Vec3 color = color_scale_color(&map->scale, value);
    float grey = UNCHOSEN_BRIGHTNESS * vec3_dot(color, vec3_of(BRIGHTNESS_WEIGHTS));
    return vec3_mix(vec3_of(grey, grey, grey), color, max_float(chosen, UNCHOSEN_COLOR));
}

/* `above` holds the values of the row before, and gets this row's. */
static void add_map_row(const VolumeSampler *map, const Slice *slice, const Vec3 *row, float *above,
                        Paint *paint) {
    const KeptMask *area = &map->volume->selection;
    Affine area_from_world =
        area->serial ? affine_inverse(area->mask.grid.world_from_voxel) : (Affine){0};
    float before = 0;
    for (int column = 0; column < slice->width; column++) {
        Vec3 point = row[column];
        float value = sampler_value(map, point), across = value - before,
              down = value - above[column];
        float change = map->volume->drawn.is_regions ? 0 : sqrtf(across * across + down * down);
        float weight = coverage(&map->volume->scale, value, change);
        before = above[column] = value;
        if (weight == 0) continue;
        weight *= sampler_kept(map, point);
        float chosen =
            area->serial
                ? glm_smoothstep(CHOSEN_FROM, CHOSEN_TO,
                                 bytes_sample(&area->mask, affine_point(&area_from_world, point)) /
                                     UINT8_MAX)
                : 1;
        paint[column].color =
            vec3_step(paint[column].color, slice_map_color(map->volume, value, chosen), weight);
        paint[column].weight += weight;
    }
}

static void finish_row(const VolumeSampler *anatomy, bool is_colored, const Slice *slice,
                       const Vec3 *row, const Paint *paint, uint8_t (*pixels)[4]) {
    for (int column = 0; column < slice->width; column++) {
        Vec3 point = row[column];
        Vec3 color = vec3_scale(paint[column].color, 1 / max_float(paint[column].weight, 1));
        if (anatomy->volume && paint[column].weight < 1)
            color = vec3_step(
                color, anatomy_color(anatomy->volume, is_colored, sampler_value(anatomy, point)),
                (1 - paint[column].weight) * sampler_kept(anatomy, point));
        for (int channel = 0; channel < 3; channel++)
            pixels[column][channel] = (uint8_t)(255 * clamp_float(color.raw[channel], 0, 1) + 0.5f);
        pixels[column][3] =
            slice->has_map_alpha ? (uint8_t)(255 * min_float(paint[column].weight, 1)) : 255;
    }
}

static void paint_volumes(const Scene *scene, const Slice *slice, uint8_t (*pixels)[4]) {
    SCRATCH(scratch);
    const Content *content = scene->content;
    VolumeSampler anatomy = {0}, maps[MOST_SHOWN_VOLUMES];
    if (content->anatomy) anatomy = shown_volume_sampler(content->anatomy);
    for (size_t n = 0; n < content->count; n++) maps[n] = shown_volume_sampler(content->maps[n]);
    bool is_colored = has_own_colors(scene);

    size_t width = (size_t)slice->width;
    float *above = arena_alloc(&scratch, content->count * width, sizeof *above);
    Paint *paint = arena_array(&scratch, Paint, width);
    Vec3 *points = arena_array(&scratch, Vec3, width);
    for (int row = 0; row < slice->height; row++) {
        for (size_t column = 0; column < width; column++) {
            Vec3 place = slice_world(slice, column + 0.5f, row + 0.5f);
            points[column] = slice->is_in_mni ? mni_to_world(&scene->subject->mni, place) : place;
            paint[column] = (Paint){0};
        }
        for (size_t n = 0; n < content->count; n++)
            add_map_row(&maps[n], slice, points, above + n * width, paint);
        finish_row(&anatomy, is_colored, slice, points, paint, pixels + (size_t)row * width);
    }
}

/* ---- Contours ---- */

/* A warp would bend the plane, so in MNI space they follow the affine alone. */
static bool find_contours(Arena *arena, const Scene *scene, const Slice *slice, Boundary boundary,
                          SegmentList *segments, Error *error) {
    int axis = slice_kinds[slice->name].axis;
    Plane plane = {vec3_axis(axis), slice->center.raw[axis]};
    const Affine *mni_from_world = &scene->subject->mni.mni_from_world;
    if (slice->is_in_mni) plane = affine_level_plane(*mni_from_world, axis, plane.offset);
    for (Side side = 0; side < SIDE_COUNT; side++) {
        const KdTree *tree;
        if (!hemisphere_shows(scene->plan.settings.hemisphere, side)) continue;
        if (!subject_tree(scene->subject, side, boundary, &tree, error)) return false;
        if (tree) kdtree_contour(arena, tree, plane, segments);
    }
    for (size_t n = 0; slice->is_in_mni && n < segments->count; n++)
        segments->items[n] = (Segment){affine_point(mni_from_world, segments->items[n].from),
                                       affine_point(mni_from_world, segments->items[n].to)};
    return true;
}

/* Keeps the greatest coverage, so that joints are no darker than the rest of a line. */
static void cover_segment(const Slice *slice, Segment segment, uint8_t *covered) {
    Segment seen = {slice_pixel(slice, segment.from), slice_pixel(slice, segment.to)};
    float reach = 0.5f * slice->contour_pixels + 0.5f;
    Box box = box_padded(box_with_point((Box){seen.from, seen.from}, seen.to), reach);
    int right = (int)clamp_float(box.high.x + 1, 0, slice->width);
    int bottom = (int)clamp_float(box.high.y + 1, 0, slice->height);
    for (int row = (int)clamp_float(box.low.y, 0, slice->height); row < bottom; row++)
        for (int column = (int)clamp_float(box.low.x, 0, slice->width); column < right; column++) {
            float distance = segment_distance(seen, vec3_of(column + 0.5f, row + 0.5f, 0));
            float share = clamp_float(reach - distance, 0, 1);
            uint8_t *pixel = &covered[(size_t)row * (size_t)slice->width + (size_t)column];
            *pixel = (uint8_t)max_float(*pixel, 255 * share);
        }
}

static bool paint_contours(const Scene *scene, const Slice *slice, Boundary boundary,
                           uint8_t (*pixels)[4], Error *error) {
    static const uint8_t on_black[BOUNDARY_COUNT][4] = {{232, 120, 170, 255}, {36, 56, 170, 255}};
    static const uint8_t on_any[BOUNDARY_COUNT][4] = {{110, 110, 110, 255}, {170, 170, 170, 255}};
    const uint8_t *color = (slice->has_map_alpha ? on_any : on_black)[boundary];
    SCRATCH(scratch);
    SegmentList segments = {0};
    if (!find_contours(&scratch, scene, slice, boundary, &segments, error)) return false;
    size_t count = (size_t)slice->width * (size_t)slice->height;
    uint8_t *covered = arena_array(&scratch, uint8_t, count);
    for (size_t n = 0; n < segments.count; n++) cover_segment(slice, segments.items[n], covered);
    for (size_t n = 0; n < count; n++)
        for (int channel = 0; covered[n] && channel < 4; channel++)
            pixels[n][channel] += (color[channel] - pixels[n][channel]) * covered[n] / 255;
    return true;
}

/* ---- The whole ---- */

bool slice_paint(const Scene *scene, const Slice *slice, uint8_t (*pixels)[4], Error *error) {
    paint_volumes(scene, slice, pixels);
    for (Boundary boundary = 0; slice->contour_pixels > 0 && boundary < BOUNDARY_COUNT; boundary++)
        if (!paint_contours(scene, slice, boundary, pixels, error)) return false;
    return true;
}

static uint64_t with_volume(const ShownVolume *volume, uint64_t hash) {
    const unsigned numbers[] = {volume->serial, volume->regions.serial, volume->selection.serial,
                                (unsigned)volume->look.clip};
    return volume_fingerprint(volume, XXH3_64bits_withSeed(numbers, sizeof numbers, hash));
}

uint64_t slice_fingerprint(const Scene *scene, const Slice *slice) {
    const Content *content = scene->content;
    const float numbers[] = {
        slice->center.x,     slice->center.y,       slice->center.z,
        slice->mm_per_pixel, slice->contour_pixels, slice->width,
        slice->height,       has_own_colors(scene), scene->plan.settings.hemisphere,
        slice->is_mirrored};
    uint64_t hash = XXH3_64bits(numbers, sizeof numbers);
    if (content->anatomy) hash = with_volume(content->anatomy, hash);
    for (size_t n = 0; n < content->count; n++) hash = with_volume(content->maps[n], hash);
    return hash;
}

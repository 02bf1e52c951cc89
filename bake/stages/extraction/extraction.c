/* The white surface is the iso-surface half way from grey to white matter, with the brain's core
 * filled in and the hemispheres parted where the atlas says.
 *
 * An iso-surface between grey matter and fluid would bridge every sulcus whose banks touch. So, in
 * the spirit of CRUISE (Han et al. 2004), the outer surface starts in the middle of the cortex, at
 * a level of a field that also falls with the distance from white matter. There the sulci are wide
 * open. From there it is blown up to the edge of the grey matter, or to just short of the other
 * bank. No topology is corrected.
 *
 * The working grid has the same number of voxels for any brain, about five million, and the cost is
 * a few dozen passes over them. */
#include "bake/stages/extraction/extraction.h"

#include "bake/stages/extraction/balloon.h"
#include "bake/stages/extraction/field.h"
#include "bake/stages/extraction/guides.h"
#include "bake/stages/extraction/tissue.h"
#include "bake/stages/isosurface.h"
#include "bake/stages/label_volume.h"

static const float HUMAN_LENGTH_MM = 180;

/* In millimetres of a human brain. */
static const float MIDDLE_DEPTH = 1.9f; /* from white matter, in cortex of the usual brightness */
static const float THICKEST_CORTEX = 6, SULCUS_GAP = 0.7f;

/* On the scale from grey matter at 0 to white matter at 1. */
static const float WHITE_LEVEL = 0.5f, FLUID_LEVEL = -0.75f;
static const float FALL_PER_MM = 0.3f; /* what a millimetre from white matter counts for */
static const float SHARPENING = 0.6f;  /* brings out thin blades of white matter, and thin sulci */

typedef struct {
    Grid grid;
    size_t count;
    float unit_mm;
    const float *tissue; /* sharpened */
    float fluid_level;
    Guides guides;
} Work;

/* How far a voxel lies within its hemisphere, in millimetres of a human brain. */
static float within_side(const Work *work, size_t at, Side side) {
    float right = work->guides.right[at];
    return min_float(work->guides.cerebrum[at], side == SIDE_RIGHT ? right : -right) / work->unit_mm;
}

/* Positive in the white matter of either side. */
static float whiteness(const Work *work, size_t at) {
    return max_float(work->tissue[at] - WHITE_LEVEL, work->guides.core[at] / work->unit_mm / 2);
}

static Mesh surface_of(Arena *arena, const Work *work, const float *field, int smoothing) {
    SCRATCH(scratch);
    IsosurfaceOptions options = {.level = 0, .smoothing = smoothing};
    Mesh all = isosurface_extract(&scratch, &(Volume){work->grid, field}, options);
    return mesh_largest_piece(arena, &all);
}

/* Measured from the surface, so that specks of bright tissue outside it do not count. */
static float *distance_from_white(Arena *arena, const Work *work, const Mesh *white, const float *field) {
    SCRATCH(scratch);
    Affine voxel_from_world = affine_inverse(work->grid.world_from_voxel);
    uint8_t *is_white = arena_array(&scratch, uint8_t, work->count);
    uint16_t *reached = arena_array(&scratch, uint16_t, work->count);
    for (size_t at = 0; at < work->count; at++) is_white[at] = field[at] > 0;
    for (size_t v = 0, at; v < white->vertex_count; v++)
        if (grid_nearest(&work->grid, affine_point(&voxel_from_world, white->positions[v]), &at)) reached[at] = is_white[at];
    field_spread(&work->grid, is_white, reached);
    for (size_t at = 0; at < work->count; at++) is_white[at] = reached[at] != 0;
    float *distance_mm = field_distance_mm(arena, &work->grid, is_white, (THICKEST_CORTEX + 2) * work->unit_mm);
    field_blur(&work->grid, distance_mm, 1);
    return distance_mm;
}

static void extract_side(Arena *arena, const Work *work, Side side, Extraction *result) {
    SCRATCH(scratch);
    float *field = arena_array(&scratch, float, work->count);
    for (size_t at = 0; at < work->count; at++)
        field[at] = min_float(whiteness(work, at), (within_side(work, at, side) - 1.3f) / 2);
    result->white[side] = surface_of(arena, work, field, 8);

    float *nearness = distance_from_white(&scratch, work, &result->white[side], field);
    float *room = arena_array(&scratch, float, work->count);
    for (size_t at = 0; at < work->count; at++) {
        float depth = nearness[at] / work->unit_mm, in_side = within_side(work, at, side);
        float brightness = max_float(work->tissue[at], work->fluid_level - 0.3f);
        nearness[at] = min_float(brightness, WHITE_LEVEL) + FALL_PER_MM * (MIDDLE_DEPTH - depth);
        room[at] = min_float(2 * (work->tissue[at] - work->fluid_level), THICKEST_CORTEX - depth);
        room[at] = min_float(max_float(room[at], 1.5f - depth), in_side - 0.4f);
        field[at] = max_float(field[at] + 0.15f * (depth < 1), min_float(nearness[at], room[at] / 2));
    }
    field_blur(&work->grid, field, 1);
    field_blur(&work->grid, nearness, 1);
    Mesh middle = surface_of(arena, work, field, 4);
    Balloon balloon = {{work->grid, room}, {work->grid, nearness}, SULCUS_GAP * work->unit_mm};
    result->outer[side] = balloon_inflate(arena, &middle, &balloon);
}

/* ---- The segmentation ---- */

static bool is_cortex(const Work *work, size_t at) {
    return work->tissue[at] > work->fluid_level && work->guides.cerebrum[at] > 0 && whiteness(work, at) <= 0;
}

/* Carries the atlas's parcels along the cortex to wherever it left some out. */
static const uint16_t *spread_parcels(Arena *arena, const Work *work, const uint16_t *atlas, const AtlasLabel *labels) {
    SCRATCH(scratch);
    uint8_t *open = arena_array(&scratch, uint8_t, work->count);
    uint16_t *parcels = arena_array(arena, uint16_t, work->count);
    for (size_t at = 0; at < work->count; at++) {
        const AtlasLabel *label = &labels[atlas[at]];
        Side other = work->guides.right[at] > 0 ? SIDE_LEFT : SIDE_RIGHT;
        open[at] = is_cortex(work, at) && label->part != PART_DEEP &&
                   fabsf(work->guides.right[at]) > field_voxel_mm(&work->grid) * 0.6f;
        if (open[at] && label->part == PART_CORTEX && label->side != (int)other) parcels[at] = atlas[at];
    }
    if (work->guides.has_cortex) field_spread(&work->grid, open, parcels);
    return parcels;
}

static uint16_t segment_at(const Work *work, const ExtractionInput *input, uint16_t label, uint16_t parcel, size_t at) {
    Side side = work->guides.right[at] > 0 ? SIDE_RIGHT : SIDE_LEFT;
    const AtlasLabel *own = &input->labels[label];
    if (work->tissue[at] <= work->fluid_level)
        return work->guides.core[at] > 0 && work->guides.cerebrum[at] > 0 ? input->ventricles[side] : 0;
    if (own->part == PART_DEEP || own->part == PART_HINDBRAIN) return own->segment[side];
    if (work->guides.cerebrum[at] <= 0) return input->hindbrain;
    if (whiteness(work, at) > 0) return input->white[side];
    return parcel ? input->labels[parcel].segment[side] : input->bare_cortex[side];
}

static Volume segment(Arena *arena, const Work *work, const ExtractionInput *input) {
    SCRATCH(scratch);
    const uint16_t *atlas = labels_resample(&scratch, &input->atlas, &work->grid);
    const uint16_t *parcels = spread_parcels(&scratch, work, atlas, input->labels);
    float *segments = arena_array(arena, float, work->count);
    for (size_t at = 0; at < work->count; at++) segments[at] = segment_at(work, input, atlas[at], parcels[at], at);
    return (Volume){work->grid, segments};
}

/* ---- The whole ---- */

/* No finer than two thirds of the anatomy's own voxels, which would only add faces. */
static Work lay_out(const Volume *anatomy) {
    Box box = affine_box(anatomy->grid.world_from_voxel, box_padded(volume_extent(anatomy), 0.5f));
    Vec3 size = box_size(box);
    Work work = {.unit_mm = max_float(size.x, max_float(size.y, size.z)) / HUMAN_LENGTH_MM};
    float source_mm = (float)cbrt(fabs(affine_determinant(anatomy->grid.world_from_voxel)));
    float voxel_mm = clamp_float(source_mm * 2 / 3, work.unit_mm, 2 * work.unit_mm);
    work.grid = field_grid(box_padded(box, 3 * voxel_mm), voxel_mm);
    work.count = grid_count(&work.grid);
    return work;
}

/* The step down to the background is cut short first, or its overshoot would pass for white. */
static void sharpen(const Work *work, float *tissue) {
    SCRATCH(scratch);
    float *blurred = arena_array(&scratch, float, work->count);
    for (size_t at = 0; at < work->count; at++)
        blurred[at] = tissue[at] = clamp_float(tissue[at], 2 * work->fluid_level, 1.2f);
    field_blur(&work->grid, blurred, 3);
    for (size_t at = 0; at < work->count; at++) tissue[at] += SHARPENING * (tissue[at] - blurred[at]);
}

Extraction extraction_run(Arena *arena, Arena *voxels, const ExtractionInput *input) {
    SCRATCH(scratch);
    if (box_is_empty(volume_extent(&input->anatomy))) return (Extraction){0};
    Work work = lay_out(&input->anatomy);
    Volume image = {work.grid, field_resample(&scratch, &input->anatomy, &work.grid)};
    Tissue tissue = tissue_normalize(&scratch, &image, work.unit_mm);
    if (!tissue.is_t1) return (Extraction){0};
    work.fluid_level = max_float(FLUID_LEVEL, tissue.background / 2);
    work.guides = guides_find(&scratch, input, &image, work.unit_mm);
    sharpen(&work, tissue.values);
    work.tissue = tissue.values;

    Extraction result = {.white_level = tissue.white_level, .is_t1 = true,
                         .atlas_has_sides = work.guides.has_sides, .atlas_has_cortex = work.guides.has_cortex};
#pragma omp parallel for
    for (int side = 0; side < SIDE_COUNT; side++) extract_side(arena, &work, side, &result);
    result.segmentation = segment(voxels, &work, input);
    return result;
}

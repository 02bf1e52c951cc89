/* The white surface is the iso-surface half way from grey to white matter, with the brain's core
 * filled in and the hemispheres parted where the atlas says.
 *
 * An iso-surface between grey matter and fluid would bridge every sulcus whose banks touch. So, in
 * the spirit of CRUISE (Han et al. 2004), the outer surface starts in the middle of the cortex, at
 * a level of a field that also falls with the distance from white matter. There the sulci are wide
 * open. From there it is blown up to the edge of the grey matter, or to just short of the other
 * bank. Its handles are cut first, so that it can be unfolded.
 *
 * The working grid has the same number of voxels for any brain, about five million, and the cost is
 * a few dozen passes over them. */
#include "bake/stages/extraction/extraction.h"

#include "bake/stages/extraction/balloon.h"
#include "bake/stages/extraction/guides.h"
#include "bake/stages/extraction/handles.h"
#include "bake/stages/extraction/tissue.h"
#include "bake/stages/field.h"
#include "bake/stages/flood.h"
#include "bake/stages/labels/label_volume.h"
#include "bake/stages/mesh/pieces.h"
#include "bake/stages/solids/isosurface.h"
#include "common/crop.h"

static const float HUMAN_LENGTH_MM = 180;

/* In millimetres of a human brain. */
static const float MIDDLE_DEPTH = 1.9f; /* from white matter, in cortex of the usual brightness */
static const float THINNEST_CORTEX = 1.5f, THICKEST_CORTEX = 6;
static const float SULCUS_GAP = 0.6f;
static const float WHITE_OFF_MIDLINE = 1.2f, OUTER_OFF_MIDLINE = 0.35f;
static const float PARCEL_REACH = 6;    /* beyond where the atlas has it */
static const float VENTRICLE_REACH = 3; /* beyond the core, for the horns */
static const float THICKEST_SLIVER = 7; /* of hindbrain that the atlas leaves out */

/* On the scale from grey matter at 0 to white matter at 1. */
static const float WHITE_LEVEL = 0.5f, FLUID_LEVEL = -0.75f;
static const float FALL_PER_MM = 0.3f; /* what a millimetre from white matter counts for */
static const float SHARPENING = 0.6f;  /* brings out thin blades of white matter, and thin sulci */

typedef struct {
    Grid grid;
    size_t count;
    float unit_mm, fluid_level;
    const Guides *guides;
    const float *tissue;    /* sharpened */
    const float *whiteness; /* positive in the white matter of either side, and in the core */
    const uint16_t *is_ventricle;
} Work;

static float from_midline(const Work *work, size_t at, Side side) {
    return (side == SIDE_RIGHT ? 1 : -1) * work->guides->right[at] / work->unit_mm;
}

/* ---- Tissues ---- */

/* Values are kept above `floor` first: the overshoot of a deeper step would pass for white. */
static float *sharpened(Arena *arena, const Work *work, const float *tissue, float floor) {
    SCRATCH(scratch);
    const float ceiling = 1.2f;
    float *values = arena_array(arena, float, work->count);
    for (size_t at = 0; at < work->count; at++)
        values[at] = clamp_float(tissue[at], floor, ceiling);
    float *blurred = arena_copy(&scratch, values, work->count, sizeof *values);
    field_blur(&work->grid, blurred, 3);
    for (size_t at = 0; at < work->count; at++)
        values[at] += SHARPENING * (values[at] - blurred[at]);
    return values;
}

static const uint16_t *find_ventricles(Arena *arena, const Work *work) {
    SCRATCH(scratch);
    uint8_t *open = arena_array(&scratch, uint8_t, work->count);
    uint16_t *is_ventricle = arena_array(arena, uint16_t, work->count);
    for (size_t at = 0; at < work->count; at++) {
        float core = work->guides->core[at] / work->unit_mm;
        open[at] = work->tissue[at] <= work->fluid_level && core > -VENTRICLE_REACH &&
                   fabsf(from_midline(work, at, SIDE_RIGHT)) > 2 * VENTRICLE_REACH;
        is_ventricle[at] = work->tissue[at] <= work->fluid_level && core > 0;
    }
    flood_spread(&work->grid, open, FLOOD_ALL_THE_WAY, is_ventricle);
    return is_ventricle;
}

/* Heavily myelinated cortex is nearly as bright as white matter, so some room is kept for it. */
static const float *find_whiteness(Arena *arena, const Work *work, const float *tissue) {
    SCRATCH(scratch);
    uint8_t *is_outside = arena_array(&scratch, uint8_t, work->count);
    for (size_t at = 0; at < work->count; at++)
        is_outside[at] = work->tissue[at] <= work->fluid_level && !work->is_ventricle[at];
    float *depth_mm =
        field_distance_mm(&scratch, &work->grid, is_outside, 4 * THINNEST_CORTEX * work->unit_mm);
    field_blur(&work->grid, depth_mm, 1);
    float *whiteness = sharpened(arena, work, tissue, work->fluid_level / 3);
    float *filled = arena_array(&scratch, float, work->count);
    for (size_t at = 0; at < work->count; at++) filled[at] = work->is_ventricle[at];
    field_blur(&work->grid, filled, 2);
    for (size_t at = 0; at < work->count; at++) {
        float depth = min_float(depth_mm[at] - field_voxel_mm(&work->grid) / 2,
                                work->guides->cerebrum[at] - work->unit_mm);
        float white =
            min_float(whiteness[at] - WHITE_LEVEL, (depth / work->unit_mm - THINNEST_CORTEX) / 2);
        whiteness[at] =
            max_float(white + 5 * filled[at], work->guides->core[at] / work->unit_mm / 2);
    }
    return whiteness;
}

/* ---- Surfaces ---- */

static Mesh surface_of(Arena *arena, const Work *work, const float *field, int smoothing) {
    SCRATCH(scratch);
    IsosurfaceOptions options = {.level = 0, .smoothing = smoothing};
    Mesh all = isosurface_extract(&scratch, &(Volume){work->grid, field}, options);
    return mesh_largest_piece(arena, &all);
}

/* Measured from the surface, so that specks of bright tissue outside it do not count. */
static float *distance_from_white(Arena *arena, const Work *work, const Mesh *white,
                                  const float *field) {
    SCRATCH(scratch);
    Affine voxel_from_world = affine_inverse(work->grid.world_from_voxel);
    uint8_t *is_white = arena_array(&scratch, uint8_t, work->count);
    uint16_t *reached = arena_array(&scratch, uint16_t, work->count);
    for (size_t at = 0; at < work->count; at++) is_white[at] = field[at] > 0;
    for (size_t v = 0, at; v < white->vertex_count; v++)
        if (grid_nearest(&work->grid, affine_point(&voxel_from_world, white->positions[v]), &at))
            reached[at] = is_white[at];
    flood_spread(&work->grid, is_white, FLOOD_ALL_THE_WAY, reached);
    for (size_t at = 0; at < work->count; at++) is_white[at] = reached[at] != 0;
    float *distance_mm =
        field_distance_mm(arena, &work->grid, is_white, (THICKEST_CORTEX + 2) * work->unit_mm);
    field_blur(&work->grid, distance_mm, 1);
    return distance_mm;
}

static void extract_side(Arena *arena, const Work *work, Side side, Extraction *result) {
    SCRATCH(scratch);
    float *field = arena_array(&scratch, float, work->count);
    for (size_t at = 0; at < work->count; at++)
        field[at] =
            min_float(work->whiteness[at], (from_midline(work, at, side) - WHITE_OFF_MIDLINE) / 2);
    result->white[side] = surface_of(arena, work, field, 8);

    float *nearness = distance_from_white(&scratch, work, &result->white[side], field);
    float *room = arena_array(&scratch, float, work->count);
    for (size_t at = 0; at < work->count; at++) {
        float depth = nearness[at] / work->unit_mm;
        float brightness = max_float(work->tissue[at], work->fluid_level - 0.3f);
        nearness[at] = min_float(brightness, WHITE_LEVEL) + FALL_PER_MM * (MIDDLE_DEPTH - depth);
        room[at] = min_float(2 * (work->tissue[at] - work->fluid_level), THICKEST_CORTEX - depth);
        room[at] = min_float(room[at], work->guides->cerebrum[at] / work->unit_mm);
        room[at] = min_float(max_float(room[at], THINNEST_CORTEX - depth),
                             from_midline(work, at, side) - OUTER_OFF_MIDLINE);
        field[at] =
            max_float(min_float(field[at], 1 - depth), min_float(nearness[at], room[at] / 2));
    }
    field_blur(&work->grid, field, 1);
    field_blur(&work->grid, nearness, 1);
    handles_cut(&work->grid, field);
    Mesh middle = surface_of(arena, work, field, 4);
    Balloon balloon = {{work->grid, room}, {work->grid, nearness}, SULCUS_GAP * work->unit_mm};
    result->outer[side] = balloon_inflate(arena, &middle, &balloon);
}

/* ---- The segmentation ---- */

/* With a rim of one voxel, so that the outer surface lies within it. */
static const uint8_t *find_brain(Arena *arena, const Work *work) {
    SCRATCH(scratch);
    float voxel_mm = field_voxel_mm(&work->grid);
    uint8_t *is_brain = arena_array(arena, uint8_t, work->count);
    for (size_t at = 0; at < work->count; at++) is_brain[at] = work->tissue[at] > work->fluid_level;
    const float *distance_mm = field_distance_mm(&scratch, &work->grid, is_brain, 2 * voxel_mm);
    for (size_t at = 0; at < work->count; at++) is_brain[at] = distance_mm[at] < 1.2f * voxel_mm;
    return is_brain;
}

static Side side_at(const Work *work, size_t at) {
    return work->guides->right[at] > 0 ? SIDE_RIGHT : SIDE_LEFT;
}

/* Carries the atlas's parcels along one side's cortex to where it left some out. */
static void spread_parcels(const Work *work, const uint8_t *is_brain, const uint16_t *atlas,
                           const AtlasLabel *labels, Side side, float *segments) {
    SCRATCH(scratch);
    uint8_t *open = arena_array(&scratch, uint8_t, work->count);
    uint16_t *parcels = arena_array(&scratch, uint16_t, work->count);
    for (size_t at = 0; at < work->count; at++) {
        const AtlasLabel *label = &labels[atlas[at]];
        open[at] = is_brain[at] && !segments[at] && side_at(work, at) == side;
        if (open[at] && label->part == PART_CORTEX && label->side != !side)
            parcels[at] = label->segment[side];
    }
    flood_spread(&work->grid, open,
                 (int)(PARCEL_REACH * work->unit_mm / field_voxel_mm(&work->grid)), parcels);
    for (size_t at = 0; at < work->count; at++)
        if (parcels[at]) segments[at] = parcels[at];
}

/* 0 for the cortex. */
static uint16_t segment_at(const Work *work, const ExtractionInput *input, const AtlasLabel *label,
                           size_t at) {
    Side side = side_at(work, at);
    bool is_cerebrum = work->guides->cerebrum[at] > 0;
    if (work->is_ventricle[at]) return input->ventricles[side];
    if (label->part == PART_DEEP || (label->part == PART_HINDBRAIN && !is_cerebrum))
        return label->segment[side];
    if (!is_cerebrum) return label->part == PART_CORTEX ? 0 : input->hindbrain;
    bool is_bright = work->tissue[at] > WHITE_LEVEL && label->part != PART_CORTEX;
    return work->whiteness[at] > 0 || is_bright ? input->white[side] : 0;
}

/* What the atlas leaves out of the hindbrain is one body, such as the brain stem, and slivers
 * around its labels. Those join a label nearby, or are dropped. */
static void absorb_slivers(const Work *work, const ExtractionInput *input, const uint16_t *atlas,
                           float *segments) {
    SCRATCH(scratch);
    uint8_t *is_sliver = arena_array(&scratch, uint8_t, work->count);
    uint16_t *labels = arena_array(&scratch, uint16_t, work->count);
    for (size_t at = 0; at < work->count; at++) is_sliver[at] = segments[at] == input->hindbrain;
    const uint8_t *is_body =
        field_largest_body(&scratch, &work->grid, is_sliver, THICKEST_SLIVER / 2 * work->unit_mm);
    for (size_t at = 0; at < work->count; at++) {
        const AtlasLabel *label = &input->labels[atlas[at]];
        is_sliver[at] &= !is_body[at];
        if (label->part == PART_HINDBRAIN && segments[at] == label->segment[side_at(work, at)])
            labels[at] = (uint16_t)segments[at];
    }
    int steps = (int)(THICKEST_SLIVER * work->unit_mm / field_voxel_mm(&work->grid));
    flood_spread(&work->grid, is_sliver, steps, labels);
    for (size_t at = 0; at < work->count; at++)
        if (is_sliver[at]) segments[at] = labels[at];
}

static Volume segment(Arena *arena, const Work *work, const ExtractionInput *input) {
    SCRATCH(scratch);
    const uint16_t *atlas = labels_resample(&scratch, &input->atlas, &work->grid);
    const uint8_t *is_brain = find_brain(&scratch, work);
    float *segments = arena_array(arena, float, work->count);
    for (size_t at = 0; at < work->count; at++)
        if (is_brain[at] || work->is_ventricle[at])
            segments[at] = segment_at(work, input, &input->labels[atlas[at]], at);
    for (Side side = 0; side < SIDE_COUNT; side++)
        spread_parcels(work, is_brain, atlas, input->labels, side, segments);
    for (size_t at = 0; at < work->count; at++)
        if (is_brain[at] && !segments[at]) segments[at] = input->bare_cortex[side_at(work, at)];
    absorb_slivers(work, input, atlas, segments);
    return (Volume){work->grid, segments};
}

/* ---- The whole ---- */

/* No finer than two thirds of the anatomy's own voxels, which would only add faces. */
static Work lay_out(const Volume *anatomy) {
    Box box = affine_box(anatomy->grid.world_from_voxel, box_padded(volume_extent(anatomy), 0.5f));
    Work work = {.unit_mm = box_longest_side(box) / HUMAN_LENGTH_MM};
    float source_mm = (float)cbrt(grid_voxel_mm3(&anatomy->grid));
    float voxel_mm = clamp_float(source_mm * 2 / 3, work.unit_mm, 2 * work.unit_mm);
    work.grid = field_grid(box_padded(box, 3 * voxel_mm), voxel_mm);
    work.count = grid_count(&work.grid);
    return work;
}

/* False if the anatomy is no T1 image. */
static bool find_tissues(Arena *arena, const ExtractionInput *input, Work *work,
                         float *white_level) {
    SCRATCH(scratch);
    Volume image = {work->grid, field_resample(&scratch, &input->anatomy, &work->grid)};
    Tissue tissue = tissue_normalize(&scratch, &image, work->unit_mm);
    if (!tissue.is_t1) return false;
    *white_level = tissue.white_level;
    work->fluid_level = max_float(FLUID_LEVEL, tissue.background / 2);
    work->guides = guides_find(arena, input, &image, tissue.white_level, work->unit_mm);
    work->tissue = sharpened(arena, work, tissue.values, 2 * work->fluid_level);
    work->is_ventricle = find_ventricles(arena, work);
    work->whiteness = find_whiteness(arena, work, tissue.values);
    return true;
}

/* Resampling would give a mere mask a rim of "grey matter". */
static bool has_contrast(const Volume *anatomy) {
    float first = 0;
    for (size_t at = 0, count = grid_count(&anatomy->grid); at < count; at++) {
        if (!(anatomy->values[at] > 0)) continue;
        if (first > 0 && anatomy->values[at] != first) return true;
        first = anatomy->values[at];
    }
    return false;
}

Extraction extraction_run(Arena *arena, Arena *voxels, const ExtractionInput *input) {
    SCRATCH(scratch);
    if (!has_contrast(&input->anatomy)) return (Extraction){0};
    Work work = lay_out(&input->anatomy);
    Extraction result = {0};
    result.is_t1 = find_tissues(&scratch, input, &work, &result.white_level);
    if (!result.is_t1) return result;
    result.atlas_has_sides = work.guides->has_sides;
    result.atlas_has_cortex = work.guides->has_cortex;
#pragma omp parallel for
    for (int side = 0; side < SIDE_COUNT; side++) extract_side(arena, &work, side, &result);
    result.segmentation = segment(voxels, &work, input);
    return result;
}

/* An atlas labels the cortex and some nuclei, and often nothing between. The cerebrum is taken as
 * the morphological closing of those labels, by a ball that passes between the temporal lobes and
 * so leaves the brain stem outside. All of it runs on voxels of twice the working size. */
#include "bake/stages/extraction/guides.h"

#include "bake/stages/field.h"
#include "bake/stages/flood.h"
#include "bake/stages/labels/label_volume.h"

/* In millimetres of a human brain. */
static const float CLOSING_RADIUS = 9;
static const float ATLAS_SLACK = 5; /* how far the cerebrum may reach beyond the labels */
static const float CORE_CLEARANCE = 4, NUCLEUS_RIM = 1.5f;
static const float REACH = 18, FARTHEST_LABEL = 50; /* beyond these, distances do not matter */

static const float GRAY_SHARE = 0.7f; /* of the white level: an unlabelled nucleus is brighter */

enum { CEREBRAL_PARTS = 1 << PART_CORTEX | 1 << PART_WHITE | 1 << PART_DEEP, EITHER_SIDE = -1 };

typedef struct {
    Arena *arena;
    Grid grid;
    size_t count;
    const uint16_t *atlas;
    const AtlasLabel *labels;
    const float *tissue;
    float unit_mm;
} Coarse;

/* To the labels of some parts; `is_present` says whether there are any. */
typedef struct {
    float *mm;
    bool is_present;
} Distance;

static Distance distance_to(const Coarse *coarse, unsigned parts, int side, float reach) {
    SCRATCH(scratch);
    uint8_t *seeds = arena_array(&scratch, uint8_t, coarse->count);
    Distance distance = {0};
    for (size_t at = 0; at < coarse->count; at++) {
        const AtlasLabel *label = &coarse->labels[coarse->atlas[at]];
        seeds[at] = parts >> label->part & 1 && (side == EITHER_SIDE || label->side == side);
        distance.is_present |= seeds[at];
    }
    distance.mm = field_distance_mm(coarse->arena, &coarse->grid, seeds, reach * coarse->unit_mm);
    return distance;
}

/* The depth within the closing of whatever `distance_mm` measures to, with its holes filled. */
static float *depth_in_closing(const Coarse *coarse, const float *distance_mm) {
    SCRATCH(scratch);
    float radius_mm = CLOSING_RADIUS * coarse->unit_mm;
    uint8_t *is_clear = arena_array(&scratch, uint8_t, coarse->count);
    uint16_t *reached = arena_array(&scratch, uint16_t, coarse->count);
    for (size_t at = 0; at < coarse->count; at++) is_clear[at] = distance_mm[at] > radius_mm;
    reached[0] = 1;
    flood_spread(&coarse->grid, is_clear, FLOOD_ALL_THE_WAY, reached);
    for (size_t at = 0; at < coarse->count; at++) is_clear[at] = reached[at] != 0;
    float *depth_mm = field_distance_mm(coarse->arena, &coarse->grid, is_clear, 3 * radius_mm);
    for (size_t at = 0; at < coarse->count; at++) depth_mm[at] -= radius_mm;
    return depth_mm;
}

static bool holds_most_tissue(const Coarse *coarse, const float *depth_mm) {
    size_t total = 0, held = 0;
    for (size_t at = 0; at < coarse->count; at++) {
        total += coarse->tissue[at] > 0;
        held += coarse->tissue[at] > 0 && depth_mm[at] > 0;
    }
    return held > 0.6 * total;
}

static float *depth_in_tissue(const Coarse *coarse) {
    uint8_t *seeds = arena_array(coarse->arena, uint8_t, coarse->count);
    for (size_t at = 0; at < coarse->count; at++) seeds[at] = coarse->tissue[at] > 0;
    const float *distance_mm =
        field_distance_mm(coarse->arena, &coarse->grid, seeds, REACH * coarse->unit_mm);
    return depth_in_closing(coarse, distance_mm);
}

/* Half way between the labels of the two sides, else through the brain's centre. */
static float *find_right(const Coarse *coarse, bool *has_sides) {
    Distance left = distance_to(coarse, CEREBRAL_PARTS, SIDE_LEFT, FARTHEST_LABEL);
    Distance right = distance_to(coarse, CEREBRAL_PARTS, SIDE_RIGHT, FARTHEST_LABEL);
    *has_sides = *has_sides && left.is_present && right.is_present;
    double sum = 0, count = 0;
    for (size_t at = 0; at < coarse->count; at++) {
        if (!(coarse->tissue[at] > 0)) continue;
        sum += (double)(at % (size_t)coarse->grid.size[0]);
        count++;
    }
    for (size_t at = 0; at < coarse->count; at++) {
        float from_middle =
            (float)((double)(at % (size_t)coarse->grid.size[0]) - sum / fmax(count, 1));
        right.mm[at] = *has_sides ? (left.mm[at] - right.mm[at]) / 2
                                  : from_middle * field_voxel_mm(&coarse->grid);
    }
    return right.mm;
}

static const float *refined(Arena *arena, const Coarse *coarse, float *values, int blur_rounds,
                            const Grid *grid) {
    field_blur(&coarse->grid, values, blur_rounds);
    return field_resample(arena, &(Volume){coarse->grid, values}, grid);
}

/* The core is clear of the cortex. So is a wide fissure; but there the cortex is nearer than any
 * white matter or nucleus, and in a ventricle it is the other way round. */
static float *find_core(const Coarse *coarse, const float *depth_mm, float white_level,
                        bool has_cortex) {
    float unit_mm = coarse->unit_mm;
    const float *to_cortex = distance_to(coarse, 1 << PART_CORTEX, EITHER_SIDE, 2 * REACH).mm;
    const float *to_nucleus = distance_to(coarse, 1 << PART_DEEP, EITHER_SIDE, REACH).mm;
    uint8_t *is_wall = arena_array(coarse->arena, uint8_t, coarse->count);
    for (size_t at = 0; at < coarse->count; at++)
        is_wall[at] = coarse->tissue[at] >
                      white_level * (to_cortex[at] > CORE_CLEARANCE * unit_mm ? GRAY_SHARE : 1);
    float *core = field_distance_mm(coarse->arena, &coarse->grid, is_wall, REACH * unit_mm);
    for (size_t at = 0; at < coarse->count; at++) {
        float to_wall = min_float(core[at], to_nucleus[at]);
        float clear_mm = has_cortex ? min_float(depth_mm[at], to_cortex[at] - to_wall)
                                    : depth_mm[at] - REACH * unit_mm;
        core[at] =
            max_float(NUCLEUS_RIM * unit_mm - to_nucleus[at], clear_mm - CORE_CLEARANCE * unit_mm);
    }
    return core;
}

const Guides *guides_find(Arena *arena, const ExtractionInput *input, const Volume *tissue,
                          float white_level, float unit_mm) {
    SCRATCH(scratch);
    Box box = box_padded(grid_bounds(&tissue->grid), REACH * unit_mm);
    Coarse coarse = {&scratch, field_grid(box, 2 * field_voxel_mm(&tissue->grid)),
                     .labels = input->labels, .unit_mm = unit_mm};
    coarse.count = grid_count(&coarse.grid);
    coarse.atlas = labels_resample(&scratch, &input->atlas, &coarse.grid);
    coarse.tissue = field_resample(&scratch, tissue, &coarse.grid);

    const float *to_cerebral = distance_to(&coarse, CEREBRAL_PARTS, EITHER_SIDE, REACH).mm;
    const float *to_hindbrain =
        distance_to(&coarse, 1 << PART_HINDBRAIN, EITHER_SIDE, 2 * REACH).mm;
    float *cerebrum = depth_in_closing(&coarse, to_cerebral);
    Guides guides = {.has_cortex = holds_most_tissue(&coarse, cerebrum)};
    if (!guides.has_cortex) cerebrum = depth_in_tissue(&coarse);
    float *core = find_core(&coarse, cerebrum, white_level, guides.has_cortex);
    for (size_t at = 0; at < coarse.count; at++) {
        cerebrum[at] += ATLAS_SLACK * unit_mm;
        if (guides.has_cortex)
            cerebrum[at] = min_float(cerebrum[at], (to_hindbrain[at] - to_cerebral[at]) / 2);
    }
    guides.has_sides = guides.has_cortex;
    guides.right =
        refined(arena, &coarse, find_right(&coarse, &guides.has_sides), 4, &tissue->grid);
    guides.cerebrum = refined(arena, &coarse, cerebrum, 1, &tissue->grid);
    guides.core = refined(arena, &coarse, core, 1, &tissue->grid);
    return arena_copy(arena, &guides, 1, sizeof guides);
}

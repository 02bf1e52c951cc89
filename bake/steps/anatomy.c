/* The anatomy in eight bits: masked to the brain and cropped, unless the head is to be kept. */
#include "bake/steps/steps.h"

#include "bake/stages/labels/label_volume.h"
#include "common/crop.h"
#include "formats/bundle/maps.h"
#include "formats/bundle/subject.h"

/* Above this share of the tissue, values are drawn as white. */
static const double WHITE_SHARE = 0.998;

/* Not 0 inside the brain. It has no values if nothing tells where the brain is. */
static LabelVolume find_mask(Arena *arena, Bake *bake, const LabelVolume *labels) {
    const Volume *given = &bake->subject.brain_mask;
    if (given->values) {
        size_t count = grid_count(&given->grid);
        uint16_t *inside = arena_array(arena, uint16_t, count);
        for (size_t at = 0; at < count; at++) inside[at] = fabsf(given->values[at]) > 0;
        return (LabelVolume){given->grid, inside};
    }
    if (!labels->values || bake->subject.segmentation_has_head) return (LabelVolume){0};
    log_assumed(bake->log, "there is no brain mask, so the anatomy is masked by the regions");
    return (LabelVolume){labels->grid, labels_enclosed(arena, labels)};
}

static Volume masked(Arena *arena, const Volume *volume, const LabelVolume *mask) {
    SCRATCH(scratch);
    const uint16_t *inside = labels_resample(&scratch, mask, &volume->grid);
    size_t count = grid_count(&volume->grid);
    float *values = arena_array(arena, float, count);
    for (size_t at = 0; at < count; at++)
        if (inside[at]) values[at] = volume->values[at];
    return (Volume){volume->grid, values};
}

/* With a rim of one voxel, so that samples fade to 0 at the edge. */
static Volume cropped(Arena *arena, const Volume *volume) {
    const Grid *grid = &volume->grid;
    Box box = box_intersection(box_padded(volume_extent(volume), 1), grid_voxels(grid));
    return (Volume){grid_cropped(grid, box),
                    values_cropped(arena, grid, volume->values, sizeof(float), box)};
}

static bool fits_in_bytes(const Volume *volume) {
    for (size_t at = 0, count = grid_count(&volume->grid); at < count; at++) {
        float value = volume->values[at];
        if (!(value >= 0 && value <= 255 && value == (float)(int)value)) return false;
    }
    return true;
}

/* The value below which lies `WHITE_SHARE` of the positive ones, to a part in a hundred. A float's
 * leading bits order it, so a few wild values cannot coarsen the bins. */
static float white_value(const Volume *volume) {
    enum { DROPPED_BITS = 16, BIN_COUNT = 1 << (31 - DROPPED_BITS) };
    SCRATCH(scratch);
    size_t *bins = arena_array(&scratch, size_t, BIN_COUNT), total = 0, below = 0;
    union {
        float value;
        uint32_t bits;
    } number;
    for (size_t at = 0, count = grid_count(&volume->grid); at < count; at++) {
        number.value = volume->values[at];
        if (number.value > 0 && number.value < 1e37f) bins[number.bits >> DROPPED_BITS]++, total++;
    }
    uint32_t bin = 0;
    while ((double)(below += bins[bin]) < WHITE_SHARE * (double)total) bin++;
    number.bits = (bin + 1) << DROPPED_BITS;
    return total ? number.value : 1;
}

static void put_values(Bake *bake, const Volume *volume) {
    const Grid *grid = &volume->grid;
    size_t count = grid_count(grid);
    bool is_exact = fits_in_bytes(volume);
    float white = white_value(volume), scale = is_exact ? 1 : white / 255;
    uint8_t *bytes = arena_array(bake->arena, uint8_t, count);
#pragma omp parallel for
    for (size_t at = 0; at < count; at++)
        bytes[at] = (uint8_t)clamp_float(volume->values[at] / scale + 0.5f, 0, 255);

    bundle_put_volume(bake->bundle, grid, bytes, "/anatomy");
    maps_put_bricks(bake->bundle, bricks_of_bytes(bake->arena, &(ByteVolume){*grid, bytes}),
                    "/anatomy");
    bundle_put_number(bake->bundle, scale, "/anatomy/scale");
    bundle_put_number(bake->bundle, clamp_float(roundf(white / scale), 1, 255),
                      "/anatomy/white_level");
    if (!is_exact)
        bundle_put(bake->bundle, arena_copy(bake->arena, volume->values, count, sizeof(float)),
                   SHAPE((size_t)grid->size[2], (size_t)grid->size[1], (size_t)grid->size[0]),
                   "/anatomy/source_values");
}

bool step_anatomy(Bake *bake, Error *error) {
    SCRATCH(scratch);
    Volume volume = bake->subject.anatomy;
    if (!volume.values) return true;
    bool is_masked = bake->subject.anatomy_is_stripped;
    if (!is_masked && !bake->request->keep_head) {
        LabelVolume labels;
        if (!subject_get_labels(bake->bundle, &labels, error)) return false;
        LabelVolume mask = find_mask(&scratch, bake, &labels);
        is_masked = mask.values != NULL;
        if (is_masked)
            volume = masked(&scratch, &volume, &mask);
        else
            log_warning(bake->log, "nothing tells where the brain is, so the anatomy is not masked "
                                   "and may show a face; give a skull-stripped --anatomy or a "
                                   "--segmentation of the brain alone before sharing the bundle");
    }
    if (!bake->request->keep_head) volume = cropped(&scratch, &volume);
    put_values(bake, &volume);
    bundle_put_number(bake->bundle, is_masked, "/anatomy/is_masked");
    return true;
}

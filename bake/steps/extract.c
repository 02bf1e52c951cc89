/* Gives a subject that has no surfaces some of its own, from its anatomy and the first atlas. */
#include "bake/steps/steps.h"

#include "bake/regions/lexicon.h"
#include "bake/sources/atlas.h"
#include "bake/sources/labels.h"
#include "bake/stages/extraction/extraction.h"
#include "bake/stages/extraction/inflation.h"
#include "bake/stages/field.h"
#include "bake/stages/mesh/decimate.h"
#include "common/crop.h"

enum { FEWEST_VERTICES = 500, MOST_LABELS = 30000 };

/* An atlas is placed by what a bundle holds, and the real one is still empty. */
static bool load_atlas(Arena *arena, const Subject *subject, const Input *input, AtlasSource *atlas,
                       Error *error) {
    SCRATCH(scratch);
    const Volume *anatomy = &subject->anatomy;
    uint8_t *is_brain = arena_array(&scratch, uint8_t, grid_count(&anatomy->grid));
    for (size_t at = 0; at < grid_count(&anatomy->grid); at++)
        if (anatomy->values[at] > 0) is_brain[at] = 1;
    Bundle *bundle = bundle_create(&scratch);
    bundle_put_volume(bundle, &anatomy->grid, is_brain, "/anatomy");
    subject_put_tkr(subject, bundle);
    MniClues clues = subject->mni;
    if (clues.asked && text_equal(clues.asked, "fit"))
        clues.asked = NULL; /* there are no regions yet */
    return mni_find(&scratch, clues, bundle, log_create_silent(&scratch), error) &&
           atlas_source_preview(arena, bundle, input, atlas, error);
}

/* ---- From the atlas's labels to the segmentation's ---- */

/* A segment keeps the atlas's id; one that the atlas lacks has 0. */
static uint16_t add_segment(Arena *arena, LabelTable *segments, const char *prefix,
                            LabelEntry entry) {
    entry.name = text_format(arena, "%s%s", prefix, entry.name);
    list_push(arena, segments, entry);
    return (uint16_t)segments->count;
}

static BrainPart part_of(const RegionMeaning *meaning) {
    switch (meaning->kind) {
    case REGION_CORTEX: return PART_CORTEX;
    case REGION_WHITE_MATTER: return PART_WHITE;
    case REGION_DEEP: return PART_DEEP;
    case REGION_HINDBRAIN: return PART_HINDBRAIN;
    default: return PART_IGNORED;
    }
}

/* A parcel that spans both hemispheres, such as a Brodmann area, becomes one on each. */
static AtlasLabel describe_label(Arena *arena, LabelTable *segments, const LabelEntry *entry) {
    RegionMeaning meaning = lexicon_look_up(arena, entry->name);
    AtlasLabel label = {part_of(&meaning), meaning.side};
    if (label.part == PART_IGNORED || label.part == PART_WHITE) return label;
    bool is_split = label.part == PART_CORTEX && label.side == SIDE_COUNT;
    label.segment[SIDE_LEFT] = add_segment(arena, segments, is_split ? "lh." : "", *entry);
    label.segment[SIDE_RIGHT] =
        is_split ? add_segment(arena, segments, "rh.", *entry) : label.segment[SIDE_LEFT];
    return label;
}

static void add_other_segments(Arena *arena, LabelTable *segments, ExtractionInput *input) {
    static const LabelEntry white = {0, "Cerebral-White-Matter", {245, 245, 245}, true},
                            ventricles = {0, "Ventricles", {120, 18, 134}, true},
                            cortex = {0, "Cerebral-Cortex", {205, 62, 78}, true},
                            hindbrain = {0, "Brain-stem-and-cerebellum", {119, 159, 176}, true};
    for (Side side = 0; side < SIDE_COUNT; side++) {
        const char *prefix = side == SIDE_LEFT ? "Left-" : "Right-";
        input->white[side] = add_segment(arena, segments, prefix, white);
        input->ventricles[side] = add_segment(arena, segments, prefix, ventricles);
        input->bare_cortex[side] = add_segment(arena, segments, prefix, cortex);
    }
    input->hindbrain = add_segment(arena, segments, "", hindbrain);
}

static bool prepare(Arena *arena, Bake *bake, const Input *atlas_input, LabelTable *segments,
                    ExtractionInput *input, Error *error) {
    AtlasSource atlas;
    if (!load_atlas(arena, &bake->subject, atlas_input, &atlas, error)) return false;
    if (atlas.labels.count > MOST_LABELS)
        return fail(error, "%s: has over %d labels; give a coarser atlas first", atlas_input->path,
                    MOST_LABELS);
    AtlasLabel *labels = arena_array(arena, AtlasLabel, atlas.labels.count + 1);
    for (size_t n = 0; n < atlas.labels.count; n++)
        labels[n + 1] = describe_label(bake->arena, segments, &atlas.labels.items[n]);
    *input = (ExtractionInput){bake->subject.anatomy, atlas.volume, labels};
    add_other_segments(bake->arena, segments, input);
    return true;
}

/* ---- The step ---- */

static bool is_usable(const Extraction *result) {
    for (Side side = 0; side < SIDE_COUNT; side++)
        if (result->white[side].vertex_count < FEWEST_VERTICES ||
            result->outer[side].vertex_count < FEWEST_VERTICES)
            return false;
    return true;
}

static void drop_unused_segments(Volume *segmentation, LabelTable *segments) {
    SCRATCH(scratch);
    bool *is_used = arena_array(&scratch, bool, segments->count + 1);
    for (size_t at = 0, count = grid_count(&segmentation->grid); at < count; at++)
        is_used[(int)segmentation->values[at]] = true;
    labels_keep(segmentation, segments, is_used + 1);
}

/* An iso-surface has many needless small faces. The outer surface carries the maps, and so keeps
 * short edges. */
static void adopt_surfaces(Bake *bake, const Extraction *result, Side side) {
    const float human_length_mm = 175;
    float unit_mm = box_longest_side(mesh_bounds(&result->outer[side])) / human_length_mm;
    SubjectHemisphere *own = &bake->subject.hemisphere[side];
    *own = (SubjectHemisphere){.pial = decimation_of_mesh(bake->arena, &result->outer[side],
                                                          0.07f * unit_mm, 2.2f * unit_mm),
                               .white = decimation_of_mesh(bake->arena, &result->white[side],
                                                           0.15f * unit_mm, 5 * unit_mm)};
    Inflation inflation = inflation_of_mesh(bake->arena, &own->pial);
    own->inflated = own->pial;
    own->inflated.positions = inflation.positions;
    bundle_put(bake->bundle, inflation.sulcal_depth_mm, SHAPE(own->pial.vertex_count),
               "/cortex/%s/sulcal_depth", side_name(side));
}

/* Finer voxels have served the extraction, and would be half of the bundle. */
static void coarsen_anatomy(Subject *subject) {
    Volume *anatomy = &subject->anatomy;
    Grid grid = field_grid(
        affine_box(anatomy->grid.world_from_voxel, box_padded(volume_extent(anatomy), 2)), 1);
    float *values = field_resample(subject->voxels, anatomy, &grid);
    for (size_t at = 0; at < grid_count(&grid); at++) values[at] = roundf(values[at]);
    *anatomy = (Volume){grid, values};
}

static void adopt(Bake *bake, const Extraction *result, LabelTable segments) {
    Subject *subject = &bake->subject;
#pragma omp parallel for
    for (int side = 0; side < SIDE_COUNT; side++) adopt_surfaces(bake, result, side);
    if (bake->request->is_template) coarsen_anatomy(subject);
    if (!subject->segmentation.values) {
        subject->segmentation = result->segmentation;
        subject->segmentation_labels = segments;
        subject->has_regions_of_atlas = true;
        drop_unused_segments(&subject->segmentation, &subject->segmentation_labels);
    }
    log_assumed(
        bake->log,
        "there were no surfaces, so they were extracted from the anatomy, with white matter "
        "above %.4g; they are for drawing, not for measuring",
        (double)result->white_level);
    if (!result->atlas_has_cortex)
        log_assumed(
            bake->log,
            "the first atlas does not cover the cortex, so the surfaces take in the cerebellum");
    if (!result->atlas_has_sides)
        log_assumed(bake->log, "the first atlas does not tell the hemispheres apart, so the brain "
                               "was split down its middle");
}

bool step_extract(Bake *bake, Error *error) {
    SCRATCH(scratch);
    Subject *subject = &bake->subject;
    const Input *atlas = request_first_input(bake->request, INPUT_ATLAS);
    if (subject_has_surfaces(subject) || !subject->anatomy.values || !atlas) return true;
    if (!subject->anatomy_is_stripped) {
        log_warning(bake->log,
                    "no surfaces were extracted, since the anatomy's outer layers look like a "
                    "scalp or it is larger than a brain; give a skull-stripped T1 image");
        return true;
    }
    log_stage(bake->log, "Extracting surfaces");
    LabelTable segments = {0};
    ExtractionInput input;
    if (!prepare(&scratch, bake, atlas, &segments, &input, error)) return false;
    Extraction result = extraction_run(&scratch, subject->voxels, &input);
    if (!result.is_t1 || !is_usable(&result)) {
        log_warning(
            bake->log,
            "the anatomy does not show bright white matter within darker cortex in both "
            "hemispheres, so no surfaces were extracted from it; give a T1 image to get them");
        return true;
    }
    if (box_center(mesh_bounds(&result.outer[SIDE_LEFT])).x >
        box_center(mesh_bounds(&result.outer[SIDE_RIGHT])).x)
        return fail(error,
                    "%s: the regions that it names as left lie on the right; check its orientation "
                    "and its names",
                    atlas->path);
    adopt(bake, &result, segments);
    return true;
}

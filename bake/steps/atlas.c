/* Atlases as hierarchies of solid parts (McGraw and Guayaquil-Sosa 2017, section 3.1). */
#include "bake/sources/atlas.h"

#include "bake/regions/atlas_parts.h"
#include "bake/stages/labels/label_volume.h"
#include "bake/steps/steps.h"
#include "formats/bundle/subject.h"

typedef struct {
    size_t number;
    const char *title;
    const char *hierarchy; /* a path, or NULL */
    RegionTable table;
    LabelVolume labels;
} NewAtlas;

/* A --hierarchy before any input is offered to every atlas, and need not fit them all. */
static bool is_meant_for_one(const Bake *bake, const NewAtlas *atlas) {
    const Request *request = bake->request;
    size_t atlas_count = bake->subject.segmentation.values != NULL;
    for (size_t i = 0; i < request->inputs.count; i++)
        atlas_count += request->inputs.items[i].kind == INPUT_ATLAS;
    return atlas->hierarchy != request->shared.hierarchy || atlas_count == 1;
}

static bool choose_lineages(Arena *arena, Bake *bake, const NewAtlas *atlas, const bool *is_present,
                            LineageList *lineages, Error *error) {
    *lineages = hierarchy_built_in(arena, &atlas->table, is_present);
    if (!atlas->hierarchy) return true;
    LineageList given;
    size_t unlisted;
    if (!hierarchy_read(arena, atlas->hierarchy, &atlas->table, is_present, &given, &unlisted,
                        error))
        return false;
    log_text_input(bake->log, text_format(arena, "atlas %zu hierarchy", atlas->number),
                   atlas->hierarchy);
    if (unlisted == given.count && is_meant_for_one(bake, atlas))
        return fail(error,
                    "%s: names no region of the atlas; start each row with a region's name or "
                    "number, such as %s, then a tab and its groups",
                    atlas->hierarchy, atlas->table.items[given.items[0].row].meaning.name);
    if (unlisted < given.count) *lineages = given;
    if (unlisted > 0)
        log_warning(bake->log, "the hierarchy leaves out %zu of the %zu regions of atlas %zu",
                    unlisted, given.count, atlas->number);
    return true;
}

static bool put_atlas(Bake *bake, const NewAtlas *atlas, Error *error) {
    SCRATCH(scratch);
    Parts parts = parts_extract(&scratch, &atlas->labels, atlas->table.count);
    bool *is_present = arena_array(&scratch, bool, atlas->table.count);
    size_t part_count = 0;
    for (size_t row = 1; row < atlas->table.count; row++)
        part_count += is_present[row] = parts.part[row].level[0].face_count > 0;
    if (part_count == 0) return true;

    LineageList lineages;
    if (!choose_lineages(&scratch, bake, atlas, is_present, &lineages, error)) return false;
    NodeList nodes = hierarchy_nodes(&scratch, &atlas->table, &lineages);
    const char *group = text_format(&scratch, "/atlases/%zu", atlas->number);
    bundle_put_text(bake->bundle, atlas->title, "%s/title", group);
    region_table_put(bake->arena, &atlas->table, bake->bundle,
                     text_format(&scratch, "%s/regions", group));
    atlas_parts_put(bake->arena, &nodes, &parts, bake->bundle, group);
    log_found(bake->log, "atlas %zu (%s): %zu parts in %zu groups", atlas->number, atlas->title,
              part_count, nodes.count - part_count);
    return true;
}

/* ---- The subject's own ---- */

/* The segmentation's own voxels, undilated, but with the cortex's parcels as /labels has them: so
 * an .annot or an atlas also divides a cortex that the segmentation leaves whole. */
static LabelVolume own_labels(Arena *arena, const Subject *subject, const LabelVolume *dilated,
                              const RegionTable *table) {
    enum { AS_PAINTED = UINT16_MAX };
    SCRATCH(scratch);
    const LabelTable *segments = &subject->segmentation_labels;
    uint16_t *row_of = arena_array(&scratch, uint16_t, segments->count + 1);
    for (size_t n = 0; n < segments->count; n++) {
        Region segment = region_of_entry(&scratch, &segments->items[n]);
        uint16_t row = region_table_find_same(table, &segment);
        row_of[n + 1] = row == 0 || table->items[row].meaning.is_bare_cortex ? AS_PAINTED : row;
    }
    LabelVolume own = labels_renumbered(&scratch, &subject->segmentation, row_of);
    uint16_t *rows = labels_resample(arena, dilated, &own.grid);
    size_t count = grid_count(&own.grid);
#pragma omp parallel for
    for (size_t at = 0; at < count; at++)
        if (own.values[at] != AS_PAINTED) rows[at] = own.values[at];
    return (LabelVolume){own.grid, rows};
}

bool step_subject_atlas(Bake *bake, Error *error) {
    if (!bake->subject.segmentation.values) return true;
    SCRATCH(scratch);
    log_stage(bake->log, "Parts of the subject's segmentation");
    const Input *source = request_first_input(bake->request, INPUT_ATLAS);
    NewAtlas atlas = {.title =
                          bake->request->is_template && source ? source->options.title : "Subject",
                      .hierarchy = bake->request->shared.hierarchy};
    LabelVolume dilated;
    if (!region_table_get(&scratch, bake->bundle, "/regions", &atlas.table, error) ||
        !subject_get_labels(bake->bundle, &dilated, error))
        return false;
    atlas.labels = own_labels(&scratch, &bake->subject, &dilated, &atlas.table);
    return put_atlas(bake, &atlas, error);
}

/* ---- An --atlas ---- */

/* Where the midline is known, a region whose name gives no side takes the side that holds nearly
 * all of it. The built-in lists' unsided regions are bilateral by nature. */
static void find_sides(NewAtlas *atlas, Affine mni_from_world) {
    SCRATCH(scratch);
    const Grid *grid = &atlas->labels.grid;
    Affine mni_from_voxel = affine_multiply(mni_from_world, grid->world_from_voxel);
    size_t *counts = arena_array(&scratch, size_t, SIDE_COUNT * atlas->table.count);
    for (size_t at = 0, count = grid_count(grid); at < count; at++) {
        size_t row = atlas->labels.values[at];
        if (row == 0 || atlas->table.items[row].meaning.side != SIDE_COUNT) continue;
        float x = affine_point(&mni_from_voxel, grid_voxel(grid, at)).x;
        counts[SIDE_COUNT * row + (x < 0 ? SIDE_LEFT : SIDE_RIGHT)]++;
    }
    for (size_t row = 1; row < atlas->table.count; row++)
        for (Side side = 0; side < SIDE_COUNT; side++)
            if (!atlas->table.items[row].meaning.is_known &&
                counts[SIDE_COUNT * row + side] > 6 * counts[SIDE_COUNT * row + !side])
                atlas->table.items[row].meaning.side = side;
}

static bool add_sides(Bake *bake, const Placement *placement, NewAtlas *atlas, Error *error) {
    MniSpace mni;
    if (!subject_get_mni(bake->bundle, &mni, error)) return false;
    if (placement->space == SPACE_MNI) {
        find_sides(atlas, affine_inverse(placement->world_from_source));
    } else if (mni.is_known) {
        find_sides(atlas, mni.mni_from_world);
    } else {
        Vec3 center = box_center(grid_bounds(&atlas->labels.grid));
        find_sides(atlas, affine_scale_and_shift(vec3_of(1, 1, 1), vec3_scale(center, -1)));
    }
    return true;
}

bool step_atlas(Bake *bake, const Input *input, Error *error) {
    SCRATCH(scratch);
    size_t number = bundle_count(bake->bundle, "/atlases");
    const char *role = text_format(bake->arena, "atlas %zu", number);
    log_stage(bake->log, "Parts of %s", role);
    PlacementTask task = step_placing(bake, input, role);
    AtlasSource source;
    if (!atlas_source_load(bake->arena, &task, &source, error)) return false;

    const char *title = input->options.title;
    NewAtlas atlas = {number, title ? title : text_format(&scratch, "Atlas %zu", number),
                      input->options.hierarchy, region_table_create(&scratch), source.volume};
    for (size_t n = 0; n < source.labels.count; n++)
        list_push(&scratch, &atlas.table, region_of_entry(&scratch, &source.labels.items[n]));
    if (!add_sides(bake, &source.placement, &atlas, error) || !put_atlas(bake, &atlas, error))
        return false;
    bundle_put_volume(bake->bundle, &source.volume.grid, source.volume.values,
                      "/atlases/%zu/labels", number);
    return true;
}

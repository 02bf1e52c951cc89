/* Gives every vertex and voxel a region (Jainek 2007, sections 4.3 and 6.2). A hemisphere's regions
 * come from its .annot, else from the segmentation, else from the first atlas. */
#include "bake/steps/steps.h"

#include "bake/regions/parcellation.h"
#include "bake/sources/atlas.h"
#include "bake/stages/labels/label_volume.h"
#include "bake/stages/labels/parcels.h"

/* A subject's own segmentation lies on its surfaces; an atlas lies only near them. */
static const float SEGMENTATION_REACH_MM = 2, ATLAS_REACH_MM = 4;
static const double POOR_AGREEMENT = 0.6;

static Ribbon ribbon_of(const SubjectHemisphere *hemisphere) {
    const Mesh *white = &hemisphere->white;
    Mesh outer = subject_outer_surface(hemisphere);
    return (Ribbon){outer,
                    white->vertex_count == outer.vertex_count ? white->positions : outer.positions};
}

static bool need_bare_cortex(Bake *bake, Parcellation *parcellation, Side side, Error *error) {
    uint16_t *row = &parcellation->side[side].bare_cortex;
    return *row || region_table_add(bake->arena, &parcellation->table,
                                    region_of_bare_cortex(bake->arena, side), row, error);
}

/* A parcel of one hemisphere's surface, named "lh.NAME" unless its name says so already. */
static Region surface_region(Arena *arena, const LabelEntry *entry, Side side) {
    Region region = region_of_entry(arena, entry);
    const char *prefix = text_format(arena, "%s.", side_name(side));
    if (!text_starts_with(region.meaning.name, prefix))
        region.meaning.name = text_format(arena, "%s%s", prefix, entry->name);
    region.meaning.side = side;
    region.meaning.kind = REGION_CORTEX;
    region.id = 0;
    return region;
}

static bool add_annotation(Bake *bake, Parcellation *parcellation, Side side, Error *error) {
    SCRATCH(scratch);
    const SubjectHemisphere *source = &bake->subject.hemisphere[side];
    uint16_t *rows = arena_array(&scratch, uint16_t, source->labels.count);
    for (size_t entry = 0; entry < source->labels.count; entry++) {
        Region region = surface_region(bake->arena, &source->labels.items[entry], side);
        if (!region.meaning.is_bare_cortex &&
            !region_table_add(bake->arena, &parcellation->table, region, &rows[entry], error))
            return false;
    }
    ParcelledSide *own = &parcellation->side[side];
    for (uint32_t v = 0; v < own->ribbon.outer.vertex_count; v++)
        own->region[v] = source->vertex_entry[v] < 0 ? 0 : rows[source->vertex_entry[v]];
    own->has_parcels = true;
    return true;
}

static bool add_hemisphere(Bake *bake, Parcellation *parcellation, Side side, Error *error) {
    const SubjectHemisphere *source = &bake->subject.hemisphere[side];
    ParcelledSide *own = &parcellation->side[side];
    own->ribbon = ribbon_of(source);
    if (!own->ribbon.outer.vertex_count) return true;
    own->region = arena_array(bake->arena, uint16_t, own->ribbon.outer.vertex_count);
    return (!source->vertex_entry || add_annotation(bake, parcellation, side, error)) &&
           need_bare_cortex(bake, parcellation, side, error);
}

/* Where a hemisphere has an .annot, that rules: a parcel that it lacks becomes bare cortex. */
static bool row_of_segment(Bake *bake, Parcellation *parcellation, Region region, uint16_t *row,
                           Error *error) {
    RegionTable *table = &parcellation->table;
    const RegionMeaning *meaning = &region.meaning;
    if (meaning->kind != REGION_CORTEX || meaning->side == SIDE_COUNT ||
        !(meaning->is_bare_cortex || parcellation->side[meaning->side].has_parcels))
        return region_table_add(bake->arena, table, region, row, error);

    if (!need_bare_cortex(bake, parcellation, meaning->side, error)) return false;
    *row = region_table_find(table, meaning->name);
    if (!*row) *row = parcellation->side[meaning->side].bare_cortex;
    if (!table->items[*row].id) table->items[*row].id = region.id;
    return true;
}

static bool add_segmentation(Arena *arena, Bake *bake, Parcellation *parcellation, Error *error) {
    const Subject *subject = &bake->subject;
    if (!subject->segmentation.values) return true;
    const LabelTable *segments = &subject->segmentation_labels;
    uint16_t *rows = arena_array(arena, uint16_t, segments->count + 1);
    for (size_t n = 0; n < segments->count; n++) {
        Region region = region_of_entry(bake->arena, &segments->items[n]);
        if (!row_of_segment(bake, parcellation, region, &rows[n + 1], error)) return false;
    }
    parcellation->segmentation = labels_renumbered(arena, &subject->segmentation, rows);
    return true;
}

static bool is_parcel_on(const RegionMeaning *meaning, Side side) {
    return meaning->kind == REGION_CORTEX && !meaning->is_bare_cortex && meaning->side != !side;
}

/* What a label that is no parcel says of a vertex that lies in it: no region, or nothing. */
static uint16_t vote_against(const RegionMeaning *meaning, Side side) {
    bool is_not_a_parcel = meaning->is_bare_cortex || meaning->kind == REGION_DEEP;
    return is_not_a_parcel && meaning->side != !side ? 0 : RIBBON_ABSTAIN;
}

static void read_parcels(Bake *bake, ParcelledSide *own, const LabelVolume *labels,
                         RibbonVotes votes) {
    own->region = ribbon_read_labels(bake->arena, &own->ribbon, labels, votes);
    parcels_clean(&own->ribbon.outer, own->region);
    for (uint32_t v = 0; v < own->ribbon.outer.vertex_count; v++)
        own->has_parcels |= own->region[v] != 0;
}

static bool lacks_parcels(const ParcelledSide *side) {
    return side->region && !side->has_parcels;
}

static void parcel_by_segmentation(Bake *bake, Parcellation *parcellation, Side side) {
    SCRATCH(scratch);
    const RegionTable *table = &parcellation->table;
    if (!lacks_parcels(&parcellation->side[side]) || !parcellation->segmentation.values) return;
    uint16_t *vote = arena_array(&scratch, uint16_t, table->count);
    size_t parcel_count = 0;
    for (size_t row = 0; row < table->count; row++) {
        const RegionMeaning *meaning = &table->items[row].meaning;
        vote[row] = is_parcel_on(meaning, side) ? (uint16_t)row : vote_against(meaning, side);

        /* A stray unknown number in a plain aseg does not make it a parcellation. */
        parcel_count += is_parcel_on(meaning, side) && table->items[row].id != 0;
    }
    if (parcel_count > 1)
        read_parcels(bake, &parcellation->side[side], &parcellation->segmentation,
                     (RibbonVotes){vote, SEGMENTATION_REACH_MM});
}

static bool parcel_by_atlas(Bake *bake, Parcellation *parcellation, const AtlasSource *atlas,
                            Side side, Error *error) {
    SCRATCH(scratch);
    uint16_t *vote = arena_array(&scratch, uint16_t, atlas->labels.count + 1);
    vote[0] = RIBBON_ABSTAIN;
    for (size_t place = 1; place <= atlas->labels.count; place++) {
        const LabelEntry *entry = &atlas->labels.items[place - 1];
        Region region = region_of_entry(bake->arena, entry);
        vote[place] = vote_against(&region.meaning, side);
        if (!is_parcel_on(&region.meaning, side)) continue;
        if (region.meaning.side == SIDE_COUNT) region = surface_region(bake->arena, entry, side);

        /* One number must not mean two things in one table. */
        region.id = label_table_find(&bake->subject.segmentation_labels, entry->id) ? 0 : entry->id;
        if (!region_table_add(bake->arena, &parcellation->table, region, &vote[place], error))
            return false;
    }
    read_parcels(bake, &parcellation->side[side], &atlas->volume,
                 (RibbonVotes){vote, ATLAS_REACH_MM});
    log_assumed(bake->log, "%s has no parcellation, so the first atlas gives its regions",
                side_name(side));
    return true;
}

static bool add_atlas_parcels(Bake *bake, Parcellation *parcellation, const Input *input,
                              Error *error) {
    SCRATCH(scratch);

    AtlasSource atlas;
    if (!atlas_source_preview(&scratch, bake->bundle, input, &atlas, error)) return false;
    for (Side side = 0; side < SIDE_COUNT; side++)
        if (lacks_parcels(&parcellation->side[side]) &&
            !parcel_by_atlas(bake, parcellation, &atlas, side, error))
            return false;
    return true;
}

static void put_table_and_labels(Bake *bake, const Parcellation *parcellation) {
    region_table_put(bake->arena, &parcellation->table, bake->bundle, "/regions");
    LabelVolume labels = parcellation_labels(bake->arena, parcellation);
    if (labels.values) bundle_put_volume(bake->bundle, &labels.grid, labels.values, "/labels");
    if (bake->subject.segmentation_has_head)
        bundle_put_number(bake->bundle, 1, "/labels/may_show_face");
}

static void put_hemisphere(Bake *bake, const ParcelledSide *own, Side side) {
    if (!own->region) return;
    const Mesh *outer = &own->ribbon.outer;
    bundle_put(bake->bundle, own->region, SHAPE(outer->vertex_count), "/cortex/%s/region",
               side_name(side));
    bundle_put(bake->bundle, parcels_border_mm(bake->arena, outer, own->region),
               SHAPE(outer->vertex_count), "/cortex/%s/border_mm", side_name(side));
}

static void report(Bake *bake, const Parcellation *parcellation) {
    for (Side side = 0; side < SIDE_COUNT; side++)
        if (lacks_parcels(&parcellation->side[side]))
            log_assumed(bake->log, "%s has no parcellation, so its cortex is one colour",
                        side_name(side));
    double agreement = parcellation_agreement(parcellation);
    if (isnan(agreement)) return;
    bundle_put_number(bake->bundle, agreement, "/labels/surface_agreement");
    if (agreement >= POOR_AGREEMENT)
        log_found(bake->log, "%zu regions; %.0f%% of the surface lies in the segmented cortex",
                  parcellation->table.count - 1, 100 * agreement);
    else
        log_warning(bake->log,
                    "only %.0f%% of the surface lies in the segmented cortex; check that both "
                    "come from the same subject, and --surface-space",
                    100 * agreement);
}

bool step_regions(Bake *bake, Error *error) {
    SCRATCH(scratch);
    log_stage(bake->log, "Regions");
    Parcellation parcellation = {.table = region_table_create(bake->arena)};
    ParcelledSide *sides = parcellation.side;
    if (!add_hemisphere(bake, &parcellation, SIDE_LEFT, error) ||
        !add_hemisphere(bake, &parcellation, SIDE_RIGHT, error) ||
        !add_segmentation(&scratch, bake, &parcellation, error))
        return false;
#pragma omp parallel for
    for (int side = 0; side < SIDE_COUNT; side++) parcel_by_segmentation(bake, &parcellation, side);
    put_table_and_labels(bake, &parcellation);
    if (!step_anatomy(bake, error) ||
        !mni_find(bake->arena, bake->subject.mni, bake->bundle, bake->log, error))
        return false;

    /* An atlas is placed by the brain that the bundle holds, so it has to come after that. */
    const Input *atlas = request_first_input(bake->request, INPUT_ATLAS);
    if (atlas && (lacks_parcels(&sides[SIDE_LEFT]) || lacks_parcels(&sides[SIDE_RIGHT]))) {
        if (!add_atlas_parcels(bake, &parcellation, atlas, error)) return false;
        put_table_and_labels(bake, &parcellation);
        bake->subject.has_regions_of_atlas = true;
    }
    if (bake->subject.has_regions_of_atlas)
        bundle_put_number(bake->bundle, 1, "/regions/are_from_atlas");
#pragma omp parallel for
    for (int side = 0; side < SIDE_COUNT; side++) put_hemisphere(bake, &sides[side], side);
    report(bake, &parcellation);
    return true;
}

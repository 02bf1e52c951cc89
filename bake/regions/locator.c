#include "bake/regions/locator.h"

#include <string.h>

#include "bake/regions/table.h"
#include "bake/stages/maps/map_anatomy.h"
#include "formats/bundle/atlas.h"
#include "formats/bundle/subject.h"

/* Each array of flags has one for each row of its table. */
struct RegionLocator {
    RegionTable table;
    LabelVolume labels; /* no values if the bundle has none */
    bool *is_region, *is_gray, *is_parcel[SIDE_COUNT];

    Atlas source; /* the atlas that gave the regions; its labels have no values if none did */
    bool *is_source_region;
};

/* A peak may lie 10 mm from segmented cortex, and that some way from the parcels' ribbon. */
static const float PARCEL_REACH_MM = 15;

static bool *all_but_row_zero(Arena *arena, size_t count) {
    bool *flags = arena_array(arena, bool, count);
    for (size_t row = 1; row < count; row++) flags[row] = true;
    return flags;
}

/* The first --atlas stands after the subject's own, which has no labels of its own. */
static bool get_source(Arena *arena, Bundle *bundle, RegionLocator *locator, Error *error) {
    size_t index = bundle_has(bundle, "/atlases/0/labels") ? 0 : 1;
    if (!bundle_has(bundle, "/regions/are_from_atlas") ||
        !bundle_has(bundle, "/atlases/%zu/labels", index))
        return true;
    if (!atlas_get(bundle, index, &locator->source, error)) return false;
    locator->is_source_region = all_but_row_zero(arena, locator->source.regions.count);
    return true;
}

bool region_locator_get(Arena *arena, Bundle *bundle, const RegionLocator **found, Error *error) {
    RegionLocator *locator = arena_new(arena, RegionLocator);
    *found = locator;
    if (!region_table_get(arena, bundle, "/regions", &locator->table, error) ||
        !subject_get_labels(bundle, &locator->labels, error))
        return false;
    size_t count = locator->table.count;
    locator->is_region = all_but_row_zero(arena, count);
    locator->is_gray = arena_array(arena, bool, count);
    for (Side side = 0; side < SIDE_COUNT; side++)
        locator->is_parcel[side] = arena_array(arena, bool, count);
    for (size_t row = 1; row < count; row++) {
        const RegionMeaning *meaning = &locator->table.items[row].meaning;
        locator->is_gray[row] = meaning->kind == REGION_CORTEX || meaning->kind == REGION_DEEP ||
                                meaning->kind == REGION_HINDBRAIN;
        for (Side side = 0; side < SIDE_COUNT; side++)
            locator->is_parcel[side][row] = meaning->kind == REGION_CORTEX &&
                                            !meaning->is_bare_cortex && meaning->side != !side;
    }
    return get_source(arena, bundle, locator, error);
}

/* A segmentation's cortex reaches beyond the ribbon that the parcels were painted in. */
static uint16_t find_in_labels(const RegionLocator *locator, Vec3 point) {
    uint16_t row = label_near(&locator->labels, locator->is_gray, point);
    if (row == 0) return label_near(&locator->labels, locator->is_region, point);
    const RegionMeaning *meaning = &locator->table.items[row].meaning;
    if (!meaning->is_bare_cortex || meaning->side == SIDE_COUNT) return row;
    const bool *is_parcel = locator->is_parcel[meaning->side];
    uint16_t parcel = label_within(&locator->labels, is_parcel, point, PARCEL_REACH_MM);
    return is_parcel[parcel] ? parcel : row;
}

/* A region of the atlas that spans both hemispheres became "lh.NAME" and "rh.NAME". */
static bool comes_from(const Region *region, const Regions *source, size_t source_row) {
    const char *name = region->meaning.name, *source_name = array_text(&source->name, source_row);
    bool has_prefix = text_starts_with(name, "lh.") || text_starts_with(name, "rh.");
    return (region->id == 0 || region->id == source->id[source_row]) &&
           (text_equal(name, source_name) ||
            (has_prefix && text_equal(name + strlen("lh."), source_name)));
}

static bool is_from_source(const RegionLocator *locator, const Region *region) {
    for (size_t row = 1; row < locator->source.regions.count; row++)
        if (comes_from(region, &locator->source.regions, row)) return true;
    return false;
}

/* The parcels were carried from the atlas to the surfaces and cleaned, which moves their borders.
 */
uint16_t region_locator_find(const RegionLocator *locator, Vec3 point) {
    if (!locator->labels.values) return 0;
    uint16_t own = find_in_labels(locator, point);
    if (!locator->source.labels.values) return own;
    const Region *regions = locator->table.items;
    uint16_t said = label_near(&locator->source.labels, locator->is_source_region, point);
    if (said == 0) return own;

    uint16_t same = 0;
    for (size_t row = 1; row < locator->table.count; row++)
        if (comes_from(&regions[row], &locator->source.regions, said) &&
            (!same || regions[row].meaning.side == regions[own].meaning.side))
            same = (uint16_t)row;

    /* A structure of the subject's own segmentation stands. */
    bool is_vague = regions[own].id == 0 || regions[own].meaning.is_bare_cortex;
    bool yields = (same && is_vague) || is_from_source(locator, &regions[own]);
    return yields ? same : own;
}

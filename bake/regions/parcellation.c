#include "bake/regions/parcellation.h"

#include "bake/stages/labels/label_volume.h"
#include "common/crop.h"

enum { DILATION_ROUNDS = 2, MOST_VOXELS_ALONG = 512 };

static Box surface_extent(const Parcellation *parcellation, const Grid *grid) {
    Affine voxel_from_world = affine_inverse(grid->world_from_voxel);
    Box extent = box_empty();
    for (Side side = 0; side < SIDE_COUNT; side++) {
        const Mesh *outer = &parcellation->side[side].ribbon.outer;
        for (uint32_t v = 0; v < outer->vertex_count; v++)
            extent = box_with_point(extent, affine_point(&voxel_from_world, outer->positions[v]));
    }
    return extent;
}

/* Millimetre voxels along the world's axes; larger ones only for surfaces of no brain's size. */
static Grid world_lattice(const Parcellation *parcellation) {
    Grid grid = {{0, 0, 0}, affine_identity()};
    Box extent = surface_extent(parcellation, &grid);
    float voxel_mm = max_float(1, vec3_length(box_size(extent)) / MOST_VOXELS_ALONG);
    grid.world_from_voxel =
        affine_scale_and_shift(vec3_of(voxel_mm, voxel_mm, voxel_mm), (Vec3){0});
    return grid;
}

/* The segmentation's own lattice, so that its labels stay exactly where they are. It is split where
 * it is too coarse for the ribbon, and extended around the surfaces and the dilation. */
static Grid choose_grid(const Parcellation *parcellation) {
    bool is_segmented = parcellation->segmentation.values != NULL;
    Grid lattice = is_segmented ? parcellation->segmentation.grid : world_lattice(parcellation);
    Box extent = surface_extent(parcellation, &lattice);
    bool has_surface = !box_is_empty(extent);
    if (is_segmented) {
        Box own = grid_voxels(&lattice);
        extent = box_intersection(extent, box_padded(own, MOST_VOXELS_ALONG / 4.0f));
        extent = box_is_empty(extent) ? own : box_union(extent, own);
    }
    int splits[3];
    for (int axis = 0; axis < 3; axis++) {
        float voxel_mm = grid_edge_mm(&lattice, axis);
        float most = max_float(1, MOST_VOXELS_ALONG / (box_size(extent).raw[axis] + 1));
        splits[axis] = is_segmented && has_surface ? (int)clamp_float(voxel_mm + 0.4f, 1, most) : 1;
    }
    return grid_covering(&lattice, box_padded(extent, DILATION_ROUNDS + 1), splits);
}

static LabelRank rank_of(const RegionMeaning *meaning) {
    switch (meaning->kind) {
    case REGION_NONE: return RANK_EMPTY;
    case REGION_CORTEX: return meaning->is_bare_cortex ? RANK_BARE_CORTEX : RANK_PARCEL;
    case REGION_WHITE_MATTER: return meaning->lobe == LOBE_CALLOSUM ? RANK_FIXED : RANK_BORDERING;
    case REGION_FLUID: return meaning->lobe == LOBE_VENTRICLES ? RANK_FIXED : RANK_BORDERING;
    default: return RANK_FIXED;
    }
}

LabelVolume parcellation_labels(Arena *arena, const Parcellation *parcellation) {
    SCRATCH(scratch);
    const ParcelledSide *sides = parcellation->side;
    if (!parcellation->segmentation.values && !sides[0].region && !sides[1].region)
        return (LabelVolume){0};

    const RegionTable *table = &parcellation->table;
    uint8_t *rank = arena_array(&scratch, uint8_t, table->count);
    for (size_t row = 0; row < table->count; row++) rank[row] = rank_of(&table->items[row].meaning);

    Canvas canvas = {.grid = choose_grid(parcellation), .rank = rank};
    canvas.nearness = arena_array(&scratch, uint8_t, grid_count(&canvas.grid));
    canvas.values = parcellation->segmentation.values
                        ? labels_resample(arena, &parcellation->segmentation, &canvas.grid)
                        : arena_array(arena, uint16_t, grid_count(&canvas.grid));
    for (Side side = 0; side < SIDE_COUNT; side++)
        if (sides[side].region)
            ribbon_paint(&sides[side].ribbon, sides[side].region, sides[side].bare_cortex, &canvas);
    ribbon_dilate(&canvas, DILATION_ROUNDS);
    return (LabelVolume){canvas.grid, canvas.values};
}

double parcellation_agreement(const Parcellation *parcellation) {
    const LabelVolume *segmentation = &parcellation->segmentation;
    if (!segmentation->values) return NAN;
    Affine voxel_from_world = affine_inverse(segmentation->grid.world_from_voxel);
    size_t total = 0, agreeing = 0;
    for (Side side = 0; side < SIDE_COUNT; side++) {
        const Ribbon *ribbon = &parcellation->side[side].ribbon;
        bool is_lone_surface = ribbon->inner == ribbon->outer.positions;
        for (uint32_t v = 0; v < ribbon->outer.vertex_count; v++, total++) {
            Vec3 voxel = affine_point(&voxel_from_world, ribbon_point(ribbon, v, 0.5f));
            const RegionMeaning *met =
                &parcellation->table.items[labels_at(segmentation, voxel)].meaning;

            /* A lone surface runs along the edge of the cortex, as often outside it as in. */
            agreeing +=
                met->side != !side && (met->kind == REGION_CORTEX ||
                                       (is_lone_surface && met->kind == REGION_WHITE_MATTER));
        }
    }
    return total ? (double)agreeing / (double)total : NAN;
}

#include "common/statistics/component_tree.h"

/* For each row that passes, the last row of its cluster; the cluster is measured there. */
static void find_roots(const ComponentTree *tree, Cutoffs cutoffs, uint32_t row_count,
                       uint32_t *roots, uint32_t *sizes, double *areas_mm2) {
    for (uint32_t row = row_count; row-- > 0;) {
        uint32_t parent = tree->parent[row];
        bool joins =
            parent > row && parent < row_count && cutoffs_pass(cutoffs, tree->level[parent]);
        roots[row] = joins ? roots[parent] : row;
        if (!cutoffs_pass(cutoffs, tree->level[row])) continue;
        sizes[roots[row]]++;
        areas_mm2[roots[row]] += sites_area_mm2(tree->sites, tree->voxel[row]);
    }
}

Clusters component_tree_clusters(Arena *arena, const ComponentTree *tree, const NullModel *model,
                                 Heights heights, Threshold extent) {
    SCRATCH(scratch);
    Cutoffs cutoffs = heights.cutoffs;
    uint32_t count = tree->count;
    while (count > 0 && !cutoffs_pass(cutoffs, tree->level[count - 1])) count--;
    uint32_t *of_row = arena_array(arena, uint32_t, count),
             *sizes = arena_array(&scratch, uint32_t, count);
    double *areas_mm2 = arena_array(&scratch, double, count);
    find_roots(tree, cutoffs, count, of_row, sizes, areas_mm2);

    Excursion excursion = {.voxels = {(float *)tree->level, tree->count}};
    for (uint32_t row = 0; row < count; row++)
        if (sizes[row])
            list_push(&scratch, &excursion.cluster_sizes,
                      copysignf((float)sizes[row], tree->level[row]));
    for (uint32_t n = 0; n < tree->maximum_count; n++)
        if (cutoffs_pass(cutoffs, tree->level[tree->maximum_row[n]]))
            list_push(&scratch, &excursion.maxima, tree->level[tree->maximum_row[n]]);
    Clusters clusters = {of_row, count,
                         .inference = inference_make(arena, model, heights, extent, &excursion)};

    uint32_t *numbers = arena_array(&scratch, uint32_t, count);
    list_push(arena, &clusters.list, (ActiveCluster){0});
    for (uint32_t n = 0; n < tree->maximum_count; n++) {
        if (tree->maximum_row[n] >= count) continue;
        uint32_t root = of_row[tree->maximum_row[n]];
        if (numbers[root] || !sizes[root] ||
            cluster_extent(sizes[root], areas_mm2[root]) <
                inference_extent(clusters.inference, tree->level[root]))
            continue;
        numbers[root] = (uint32_t)clusters.list.count;
        list_push(arena, &clusters.list, (ActiveCluster){sizes[root], (float)areas_mm2[root]});
    }
    for (uint32_t row = 0; row < count; row++) of_row[row] = numbers[of_row[row]];
    return clusters;
}

bool listed_peaks_offer(ListedPeaks *listed, const Sites *sites, const Grid *source_grid,
                        uint32_t voxel) {
    const float separation_mm = 8;
    if (listed->count == COUNT_OF(listed->voxels)) return false;
    for (int n = 0; n < listed->count; n++) {
        Vec3 apart = vec3_sub(sites_voxel(sites, source_grid, voxel),
                              sites_voxel(sites, source_grid, listed->voxels[n]));
        /* Exactly 8 mm is not apart, however a header has rounded it. */
        if (vec3_length(affine_direction(&source_grid->world_from_voxel, apart)) <
            separation_mm + 1e-3f)
            return false;
    }
    listed->voxels[listed->count++] = voxel;
    return true;
}

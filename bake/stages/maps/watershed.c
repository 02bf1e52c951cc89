/* Watershed segmentation with a pre-flood height (Jainek 2007, section 8.3.2). A level sinks
 * through the map; each voxel that it uncovers starts a hill or joins its highest neighbour's.
 * Where hills meet, a union-find forest records which are swallowed.
 *
 * Departures: any number of areas, of both signs, and the level stops at the threshold.
 *
 * Cost: a sort of the active voxels, then 18 look-ups for each. */
#include "bake/stages/maps/watershed.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "bake/stages/union_find.h"
#include "common/count.h"

enum { MOST_NEIGHBORS = 26 };

typedef struct {
    const Volume *volume;
    bool are_regions, joins_corners;
    float pre_flood;
    uint32_t *labels;
    uint32_t *parent; /* of each hill; the higher hill has the lower number */
    uint32_t *peak;
    uint32_t hill_count;
    const Sites *sites;
    size_t *neighbors; /* room for those of any voxel */
} Flood;

static int compare_keys(const void *a, const void *b) {
    uint64_t first = *(const uint64_t *)a, second = *(const uint64_t *)b;
    return (first > second) - (first < second);
}

ActiveVoxels watershed_active_voxels(Arena *arena, const Volume *volume, Cutoffs cutoffs) {
    SCRATCH(scratch);
    size_t count = grid_count(&volume->grid);
    assert(count <= UINT32_MAX);
    LIST(uint64_t) keys = {0};
    for (size_t index = 0; index < count; index++) {
        float size = fabsf(volume->values[index]);
        if (!cutoffs_pass(cutoffs, volume->values[index]) || isinf(size)) continue;
        uint32_t bits; /* positive floats sort as their bits do */
        memcpy(&bits, &size, sizeof bits);
        list_push(&scratch, &keys, (uint64_t)~bits << 32 | index);
    }
    if (keys.count) qsort(keys.items, keys.count, sizeof *keys.items, compare_keys);
    uint32_t *voxels = arena_array(arena, uint32_t, keys.count);
    for (size_t n = 0; n < keys.count; n++) voxels[n] = (uint32_t)keys.items[n];
    return (ActiveVoxels){*volume, voxels, (uint32_t)keys.count};
}

static float height_at(const Flood *flood, size_t voxel) {
    return fabsf(flood->volume->values[voxel]);
}

static size_t *room_for_neighbors(Arena *arena, const Sites *sites) {
    size_t most = MOST_NEIGHBORS;
    for (uint32_t site = 0; sites && site < sites->count; site++)
        most = max_size(most, sites->offsets[site + 1] - sites->offsets[site]);
    return arena_array(arena, size_t, most);
}

static inline bool joins(const Flood *flood, uint32_t voxel, size_t other) {
    const float *values = flood->volume->values;
    return flood->labels[other] &&
           (flood->are_regions ? values[other] == values[voxel]
                               : (values[other] > 0) == (values[voxel] > 0));
}

static int uncovered_sites(const Flood *flood, uint32_t site) {
    const Sites *sites = flood->sites;
    int count = 0;
    for (uint32_t n = sites->offsets[site]; n < sites->offsets[site + 1]; n++)
        if (joins(flood, site, sites->neighbors[n]))
            flood->neighbors[count++] = sites->neighbors[n];
    return count;
}

/* Lists the neighbours of the voxel's sign that the level has uncovered. Returns their count. */
static int uncovered_neighbors(const Flood *flood, uint32_t voxel) {
    if (flood->sites) return uncovered_sites(flood, voxel);
    const Grid *grid = &flood->volume->grid;
    Vec3 at = grid_voxel(grid, voxel);
    int count = 0, back[3], ahead[3];
    for (int axis = 0; axis < 3; axis++) {
        back[axis] = -(at.raw[axis] > 0);
        ahead[axis] = (int)at.raw[axis] + 1 < grid->size[axis];
    }
    for (int dk = back[2]; dk <= ahead[2]; dk++)
        for (int dj = back[1]; dj <= ahead[1]; dj++) {
            size_t middle = grid_index(grid, (int)at.x, (int)at.y + dj, (int)at.z + dk);
            int reach = !(dj && dk) || flood->joins_corners;
            for (size_t other = middle + reach * back[0]; other <= middle + reach * ahead[0];
                 other++)
                if (joins(flood, voxel, other)) flood->neighbors[count++] = other;
        }
    return count;
}

static void uncover(Flood *flood, uint32_t voxel) {
    const size_t *neighbors = flood->neighbors;
    int count = uncovered_neighbors(flood, voxel);
    if (count == 0) {
        uint32_t hill = flood->labels[voxel] = flood->hill_count++;
        flood->parent[hill] = hill;
        flood->peak[hill] = voxel;
        return;
    }
    size_t uphill = neighbors[0];
    uint32_t highest_hill = UINT32_MAX;
    for (int n = 0; n < count; n++) {
        if (height_at(flood, neighbors[n]) > height_at(flood, uphill)) uphill = neighbors[n];
        uint32_t hill = union_find_root(flood->parent, flood->labels[neighbors[n]]);
        if (hill < highest_hill) highest_hill = hill;
    }
    flood->labels[voxel] = flood->labels[uphill];
    for (int n = 0; n < count; n++) {
        uint32_t hill = union_find_root(flood->parent, flood->labels[neighbors[n]]);
        if (height_at(flood, flood->peak[hill]) - height_at(flood, voxel) <= flood->pre_flood)
            flood->parent[hill] = highest_hill;
    }
}

/* A mask is all top, and so is a peak that was clipped. Fewer voxels than a ball of one voxel's
 * radius are only a tie of rounded values, and the first of them stays the peak. */
static void center_flat_tops(const ActiveVoxels *active, const uint32_t *labels, Hill *hills,
                             uint32_t count) {
    enum { SMALLEST_TOP = 7 };
    SCRATCH(scratch);
    const Grid *grid = &active->volume.grid;
    const float *values = active->volume.values;
    struct {
        double x, y, z, count;
        float nearest_mm;
    } *tops = arena_alloc(&scratch, count, sizeof *tops);
    LIST(uint32_t) on_top = {0};
    for (uint32_t n = 0; n < active->count; n++) {
        uint32_t voxel = active->voxels[n], row = labels[voxel];
        if (values[voxel] != values[hills[row].peak]) continue;
        list_push(&scratch, &on_top, voxel);
        Vec3 at = sites_voxel(active->sites, grid, voxel);
        tops[row].x += at.x;
        tops[row].y += at.y;
        tops[row].z += at.z;
        tops[row].count++;
        tops[row].nearest_mm = INFINITY;
    }
    for (size_t n = 0; n < on_top.count; n++) {
        uint32_t voxel = on_top.items[n], row = labels[voxel];
        Vec3 sum = vec3_of((float)tops[row].x, (float)tops[row].y, (float)tops[row].z);
        Vec3 apart =
            vec3_step(sites_voxel(active->sites, grid, voxel), sum, (float)(-1 / tops[row].count));
        float apart_mm = vec3_length(affine_direction(&grid->world_from_voxel, apart));
        if (tops[row].count < SMALLEST_TOP || apart_mm >= tops[row].nearest_mm) continue;
        tops[row].nearest_mm = apart_mm;
        hills[row].peak = voxel;
    }
}

/* Numbers the hills that were not swallowed, and gives every voxel its hill's number. */
static Hills collect_hills(Arena *arena, Flood *flood, const ActiveVoxels *active) {
    SCRATCH(scratch);
    uint32_t *row_of = arena_array(&scratch, uint32_t, flood->hill_count), count = 1;
    Hill *hills = arena_array(arena, Hill, flood->hill_count);
    for (int negative = 0; negative < 2; negative++)
        for (uint32_t hill = 1; hill < flood->hill_count; hill++) {
            if (flood->parent[hill] != hill ||
                (flood->volume->values[flood->peak[hill]] < 0) != negative)
                continue;
            hills[count].peak = flood->peak[hill];
            row_of[hill] = count++;
        }
    for (uint32_t n = 0; n < active->count; n++) {
        uint32_t *label = &flood->labels[active->voxels[n]];
        *label = row_of[union_find_root(flood->parent, *label)];
        hills[*label].voxel_count++;
        hills[*label].area_mm2 += sites_area_mm2(active->sites, active->voxels[n]);
    }
    center_flat_tops(active, flood->labels, hills, count);
    return (Hills){flood->labels, hills, count};
}

Hills watershed(Arena *arena, const ActiveVoxels *active, float pre_flood) {
    SCRATCH(scratch);
    Flood flood = {
        .volume = &active->volume,
        .are_regions = active->are_regions,
        .joins_corners = active->are_regions || active->joins_corners,
        .pre_flood = pre_flood,
        .labels = arena_array(arena, uint32_t, grid_count(&active->volume.grid)),
        .parent = arena_array(&scratch, uint32_t, (size_t)active->count + 1),
        .peak = arena_array(&scratch, uint32_t, (size_t)active->count + 1),
        .hill_count = 1,
        .sites = active->sites,
        .neighbors = room_for_neighbors(&scratch, active->sites),
    };
    for (uint32_t n = 0; n < active->count; n++) uncover(&flood, active->voxels[n]);
    return collect_hills(arena, &flood, active);
}

ClusterPeakList watershed_cluster_peaks(Arena *arena, const ActiveVoxels *active) {
    SCRATCH(scratch);
    Hills clusters = watershed(&scratch, active, INFINITY), maxima = watershed(&scratch, active, 0);
    ListedPeaks *listed = arena_array(&scratch, ListedPeaks, clusters.count);
    for (uint32_t n = 1; n < maxima.count; n++) {
        uint32_t voxel = maxima.hills[n].peak;
        listed_peaks_offer(&listed[clusters.labels[voxel]], active->sites, &active->volume.grid,
                           voxel);
    }

    ClusterPeakList peaks = {0};
    for (uint32_t row = 1; row < clusters.count; row++)
        for (int n = 0; n < listed[row].count; n++)
            list_push(arena, &peaks,
                      (ClusterPeak){listed[row].voxels[n], row, clusters.hills[row].voxel_count,
                                    clusters.hills[row].area_mm2});
    return peaks;
}

/* Each voxel becomes the parent of the latest voxel of every cluster that it touches. */
ComponentTree watershed_tree(Arena *arena, const ActiveVoxels *active) {
    SCRATCH(scratch);
    const Volume *volume = &active->volume;
    Hills maxima = watershed(&scratch, active, 0);
    Flood flood = {volume, .joins_corners = active->joins_corners,
                   .labels = arena_array(&scratch, uint32_t, grid_count(&volume->grid)),
                   .sites = active->sites,
                   .neighbors = room_for_neighbors(&scratch, active->sites)};
    uint32_t *latest = arena_array(&scratch, uint32_t, active->count);
    uint32_t *parent = arena_array(arena, uint32_t, active->count),
             *hill = arena_array(arena, uint32_t, active->count);
    float *level = arena_array(arena, float, active->count);
    for (uint32_t row = 0; row < active->count; row++) {
        uint32_t voxel = active->voxels[row];
        parent[row] = latest[row] = row;
        for (int n = uncovered_neighbors(&flood, voxel); n-- > 0;) {
            uint32_t root = union_find_root(latest, flood.labels[flood.neighbors[n]] - 1);
            parent[root] = latest[root] = row;
        }
        flood.labels[voxel] = row + 1;
        level[row] = volume->values[voxel];
        hill[row] = maxima.labels[voxel] - 1;
    }
    uint32_t *maximum_row = arena_array(arena, uint32_t, maxima.count - 1);
    for (uint32_t n = 1; n < maxima.count; n++)
        maximum_row[n - 1] = flood.labels[maxima.hills[n].peak] - 1;
    return (ComponentTree){volume->grid,
                           volume->grid.world_from_voxel,
                           .count = active->count,
                           .voxel = active->voxels,
                           .parent = parent,
                           .level = level,
                           .hill = hill,
                           .maximum_count = maxima.count - 1,
                           .maximum_row = maximum_row,
                           .sites = active->sites};
}

/* A vertex's area is a third of that of its faces, as in FreeSurfer. Cells are found by scattering
 * points closer than a cell through the grey matter or the voxels.
 *
 * Cost: about ten points for each cell. */
#include "bake/stages/maps/site_layout.h"

static Vec3 voxel_in_world(const PlacedVoxels *voxels, Vec3 voxel) {
    return warp_voxel_place(&voxels->warp, &voxels->grid, voxel);
}

/* ---- Sites ---- */

typedef struct {
    uint32_t from, to;
} Link;

typedef LIST(Link) LinkList;

/* Each link is listed at both its ends, so the rim of an open mesh holds together too. */
static void take_links(Arena *arena, LinkList links, Sites *sites) {
    uint32_t *offsets = arena_array(arena, uint32_t, sites->count + 2);
    uint32_t *neighbors = arena_array(arena, uint32_t, 2 * links.count);
    for (size_t n = 0; n < links.count; n++) {
        offsets[links.items[n].from + 2]++;
        offsets[links.items[n].to + 2]++;
    }
    for (uint32_t site = 0; site < sites->count; site++) offsets[site + 2] += offsets[site + 1];
    for (size_t n = 0; n < links.count; n++) {
        neighbors[offsets[links.items[n].from + 1]++] = links.items[n].to;
        neighbors[offsets[links.items[n].to + 1]++] = links.items[n].from;
    }
    sites->offsets = offsets;
    sites->neighbors = neighbors;
}

static void link_voxels(Arena *arena, const PlacedVoxels *voxels, uint32_t first, LinkList *links) {
    SCRATCH(scratch);
    const Grid *grid = &voxels->grid;
    uint32_t *row_after = arena_array(&scratch, uint32_t, grid_count(grid));
    for (uint32_t n = 0; n < voxels->count; n++) {
        Vec3 at = grid_voxel(grid, voxels->index[n]);
        for (int step = 0; step < 27; step++) {
            int di = step % 3 - 1, dj = step / 3 % 3 - 1, dk = step / 9 - 1;
            int i = (int)at.x + di, j = (int)at.y + dj, k = (int)at.z + dk;
            if ((di && dj && dk) || !grid_contains(grid, i, j, k)) continue;
            uint32_t other = row_after[grid_index(grid, i, j, k)];
            if (other) list_push(arena, links, (Link){first + n, first + other - 1});
        }
        row_after[voxels->index[n]] = n + 1;
    }
}

Sites site_layout_of_vertices(Arena *arena, const Ribbon cortex[SIDE_COUNT],
                              const PlacedVoxels *voxels) {
    SCRATCH(scratch);
    uint32_t left = cortex[SIDE_LEFT].outer.vertex_count,
             right = cortex[SIDE_RIGHT].outer.vertex_count;
    Sites sites = {SITES_VERTICES, left + right + voxels->count, {left, right}};
    Vec3 *positions = arena_array(arena, Vec3, sites.count);
    float *area_mm2 = arena_array(arena, float, sites.count);
    LinkList links = {0};
    for (Side side = 0; side < SIDE_COUNT; side++) {
        const Ribbon *ribbon = &cortex[side];
        uint32_t first = sites_first_vertex(&sites, side);
        for (uint32_t v = 0; v < ribbon->outer.vertex_count; v++)
            positions[first + v] = ribbon_point(ribbon, v, 0.5f);
        for (uint32_t f = 0; f < ribbon->outer.face_count; f++) {
            const uint32_t *v = ribbon->outer.faces[f].corner;
            Vec3 twice = vec3_cross(vec3_sub(ribbon->inner[v[1]], ribbon->inner[v[0]]),
                                    vec3_sub(ribbon->inner[v[2]], ribbon->inner[v[0]]));
            for (int c = 0; c < 3; c++) {
                area_mm2[first + v[c]] += vec3_length(twice) / 6;
                list_push(&scratch, &links, (Link){first + v[c], first + v[(c + 1) % 3]});
            }
        }
    }
    for (uint32_t n = 0; n < voxels->count; n++)
        positions[left + right + n] =
            voxel_in_world(voxels, grid_voxel(&voxels->grid, voxels->index[n]));
    link_voxels(&scratch, voxels, left + right, &links);
    take_links(arena, links, &sites);
    sites.positions = positions;
    sites.area_mm2 = area_mm2;
    return sites;
}

typedef struct {
    double sum[3], count;
    float nearest_mm;
    bool has_vertices;
} Middle;

/* The first round sums the members, and the second finds the one nearest to their mean. */
static void offer_member(Middle *middle, int round, Vec3 point, Vec3 *place) {
    if (round == 0) {
        for (int axis = 0; axis < 3; axis++) middle->sum[axis] += point.raw[axis];
        middle->count++;
        middle->nearest_mm = INFINITY;
        return;
    }
    Vec3 sum = vec3_of((float)middle->sum[0], (float)middle->sum[1], (float)middle->sum[2]);
    float apart_mm = vec3_distance(point, vec3_scale(sum, (float)(1 / middle->count)));
    if (apart_mm >= middle->nearest_mm) return;
    middle->nearest_mm = apart_mm;
    *place = point;
}

Sites site_layout_of_regions(Arena *arena, uint32_t region_count, const Ribbon cortex[SIDE_COUNT],
                             const uint16_t *const vertex_region[SIDE_COUNT],
                             const LabelVolume *labels) {
    SCRATCH(scratch);
    Vec3 *places = arena_array(arena, Vec3, region_count);
    Middle *middles = arena_array(&scratch, Middle, region_count);
    size_t voxel_count = labels->values ? grid_count(&labels->grid) : 0;
    for (int round = 0; round < 2; round++) {
        for (Side side = 0; side < SIDE_COUNT; side++)
            for (uint32_t v = 0; v < cortex[side].outer.vertex_count; v++) {
                uint16_t row = vertex_region[side][v];
                middles[row].has_vertices = true;
                offer_member(&middles[row], round, ribbon_point(&cortex[side], v, 0.5f),
                             &places[row]);
            }
        for (size_t voxel = 0; voxel < voxel_count; voxel++) {
            uint16_t row = labels->values[voxel];
            if (row == 0 || middles[row].has_vertices) continue;
            Vec3 point =
                affine_point(&labels->grid.world_from_voxel, grid_voxel(&labels->grid, voxel));
            offer_member(&middles[row], round, point, &places[row]);
        }
    }
    Sites sites = {SITES_REGIONS, region_count, .positions = places,
                   .area_mm2 = arena_array(arena, float, region_count)};
    take_links(arena, (LinkList){0}, &sites);
    return sites;
}

/* ---- Cells ---- */

/* A piece of the lattice. */
typedef struct {
    Grid grid;
    Vec3 first;
    float cell_mm;
    uint32_t *site;
    uint8_t *nearness; /* of the site's point to the cell's centre; 0 for no site */
} Lattice;

static Lattice lattice_around(Arena *arena, Box box, float cell_mm) {
    const float farthest = 400; /* cells from the middle of the box, which holds any brain */
    Lattice lattice = {.cell_mm = cell_mm};
    for (int axis = 0; axis < 3 && !box_is_empty(box); axis++) {
        float middle = clamp_float(box_center(box).raw[axis] / cell_mm, -30000, 30000);
        float reach = min_float(box_size(box).raw[axis] / cell_mm / 2, farthest);
        lattice.first.raw[axis] = floorf(middle - reach);
        lattice.grid.size[axis] = (int)(2 * reach) + 3;
    }
    lattice.site = arena_array(arena, uint32_t, grid_count(&lattice.grid));
    lattice.nearness = arena_array(arena, uint8_t, grid_count(&lattice.grid));
    return lattice;
}

static inline void scatter(Lattice *lattice, Vec3 point, uint32_t site) {
    Vec3 at = vec3_sub(vec3_scale(point, 1 / lattice->cell_mm), lattice->first);
    size_t cell;
    if (!grid_nearest(&lattice->grid, at, &cell)) return;
    Vec3 off = vec3_sub(at, vec3_of((int)(at.x + 0.5f), (int)(at.y + 0.5f), (int)(at.z + 0.5f)));
    uint8_t nearness = (uint8_t)(255 - 300 * vec3_dot(off, off));
    if (nearness <= lattice->nearness[cell]) return;
    lattice->nearness[cell] = nearness;
    lattice->site[cell] = site;
}

static SiteCells cells_of(Arena *arena, const Lattice *lattice) {
    size_t all = grid_count(&lattice->grid);
    uint32_t count = 0;
    for (size_t cell = 0; cell < all; cell++) count += lattice->nearness[cell] > 0;
    int16_t(*at)[3] = arena_alloc(arena, count, sizeof *at);
    uint32_t *site = arena_array(arena, uint32_t, count);
    for (size_t cell = 0, n = 0; cell < all; cell++) {
        if (!lattice->nearness[cell]) continue;
        Vec3 place = vec3_add(grid_voxel(&lattice->grid, cell), lattice->first);
        for (int axis = 0; axis < 3; axis++) at[n][axis] = (int16_t)place.raw[axis];
        site[n++] = lattice->site[cell];
    }
    return (SiteCells){count, at, site};
}

static int steps_along(float length_mm, float cell_mm) {
    return 1 + (int)min_float(length_mm / (0.7f * cell_mm), 100);
}

static Box cortex_box(const Ribbon cortex[SIDE_COUNT]) {
    return box_union(mesh_bounds(&cortex[SIDE_LEFT].outer), mesh_bounds(&cortex[SIDE_RIGHT].outer));
}

float site_layout_cell_mm(const Ribbon cortex[SIDE_COUNT]) {
    const float usual_length_mm = 170;
    Box box = cortex_box(cortex);
    if (box_is_empty(box)) return 1;
    return exp2f(roundf(log2f(max_float(box_longest_side(box), 1) / usual_length_mm)));
}

/* A point claims its whole cell, so the column stops short of both surfaces. */
static void scatter_column(Lattice *lattice, Vec3 inner, Vec3 outer, uint32_t site) {
    float length_mm = vec3_distance(inner, outer);
    float margin = min_float(0.3f * lattice->cell_mm / (length_mm + 1e-6f), 0.5f);
    int steps = steps_along(length_mm * (1 - 2 * margin), lattice->cell_mm);
    for (int step = 0; step <= steps; step++)
        scatter(lattice,
                vec3_mix(inner, outer, glm_lerp(margin, 1 - margin, (float)step / (float)steps)),
                site);
}

static void scatter_face(Lattice *lattice, const Ribbon *ribbon, const uint32_t *v,
                         uint32_t first) {
    const Vec3 *inner = ribbon->inner, *outer = ribbon->outer.positions;
    float longest_mm = 0;
    for (int c = 0; c < 3; c++)
        longest_mm = max_float(max_float(vec3_distance(inner[v[c]], inner[v[(c + 1) % 3]]),
                                         vec3_distance(outer[v[c]], outer[v[(c + 1) % 3]])),
                               longest_mm);
    int steps = steps_along(longest_mm, lattice->cell_mm);
    for (int a = 0; a < steps; a++) /* the corners themselves are left out */
        for (int b = a == 0; a + b <= steps && b < steps; b++) {
            int weight[3] = {a, b, steps - a - b}, nearest = 0;
            Vec3 from = {0}, to = {0};
            for (int c = 0; c < 3; c++) {
                from = vec3_step(from, inner[v[c]], (float)weight[c] / (float)steps);
                to = vec3_step(to, outer[v[c]], (float)weight[c] / (float)steps);
                if (weight[c] > weight[nearest]) nearest = c;
            }
            scatter_column(lattice, from, to, first + v[nearest]);
        }
}

SiteCells site_layout_ribbon_cells(Arena *arena, const Ribbon cortex[SIDE_COUNT], float cell_mm) {
    SCRATCH(scratch);
    Lattice lattice = lattice_around(&scratch, cortex_box(cortex), cell_mm);
    uint32_t first = 0;
    for (const Ribbon *ribbon = cortex; ribbon < cortex + SIDE_COUNT; ribbon++) {
        const Mesh *outer = &ribbon->outer;
        for (uint32_t v = 0; v < outer->vertex_count; v++)
            scatter_column(&lattice, ribbon->inner[v], outer->positions[v], first + v);
        for (uint32_t f = 0; f < outer->face_count; f++)
            scatter_face(&lattice, ribbon, outer->faces[f].corner, first);
        first += outer->vertex_count;
    }
    return cells_of(arena, &lattice);
}

SiteCells site_layout_voxel_cells(Arena *arena, const PlacedVoxels *voxels, const uint32_t *site,
                                  float cell_mm) {
    SCRATCH(scratch);
    const Grid *grid = &voxels->grid;
    Box box = box_empty();
    for (uint32_t n = 0; n < voxels->count; n++)
        box = box_with_point(box, voxel_in_world(voxels, grid_voxel(grid, voxels->index[n])));
    int steps[3] = {1, 1, 1};
    float longest_mm = 0;
    for (int axis = 0; axis < 3 && voxels->count; axis++) {
        steps[axis] = steps_along(grid_edge_mm(grid, axis), cell_mm);
        longest_mm = max_float(longest_mm, grid_edge_mm(grid, axis));
    }
    Lattice lattice = lattice_around(&scratch, box_padded(box, longest_mm), cell_mm);
    for (uint32_t n = 0; n < voxels->count; n++) {
        Vec3 center = grid_voxel(grid, voxels->index[n]);
        for (int step = 0; step < steps[0] * steps[1] * steps[2]; step++) {
            const int at[3] = {step % steps[0], step / steps[0] % steps[1],
                               step / steps[0] / steps[1]};
            Vec3 point = center;
            for (int axis = 0; axis < 3; axis++)
                point.raw[axis] += ((float)at[axis] + 0.5f) / (float)steps[axis] - 0.5f;
            scatter(&lattice, voxel_in_world(voxels, point), site[n]);
        }
    }
    return cells_of(arena, &lattice);
}

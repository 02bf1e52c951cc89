/* Marching cubes (Lorensen and Cline 1987), then Taubin's smoothing (1995).
 *
 * The table of cases is derived here, not copied. On each face of a cube, every run of inside
 * corners is cut off by one segment; the segments join into loops, and each loop becomes a fan.
 * Two cubes see the same segments on the face that they share, so the surface has no holes.
 *
 * Cost: one look at each voxel, and time in proportion to the faces for each round of smoothing. */
#include "bake/stages/solids/isosurface.h"

#include <string.h>

#include "bake/stages/mesh/neighbors.h"

/* Bits 0, 1 and 2 of a corner are its x, y and z. An edge is 3 * its low corner + its axis. */
enum { EDGE_SLOTS = 24, NO_EDGE = -1, MAX_CASE_CORNERS = 15 };

typedef struct {
    uint8_t count, edge[MAX_CASE_CORNERS];
} CubeCase;

static int edge_between(int a, int b) {
    return 3 * (a & b) + ((a ^ b) >> 1);
}

static bool edges_share_a_face(int a, int b) {
    for (int axis = 0; axis < 3; axis++)
        if (axis != a % 3 && axis != b % 3 && !((a / 3 ^ b / 3) >> axis & 1)) return true;
    return false;
}

/* Links the edge where a walk around the face enters the inside to the edge where it leaves. */
static void link_face(int inside, int axis, int high, int next[EDGE_SLOTS]) {
    int u = 1 << (axis + 2 - high) % 3, v = 1 << (axis + 1 + high) % 3, base = high << axis;
    int ring[4] = {base, base | u, base | u | v, base | v};
    for (int start = 0; start < 4; start++) {
        int last = (start + 1) % 4;
        if (inside >> ring[start] & 1 || !(inside >> ring[last] & 1)) continue;
        int entry = edge_between(ring[start], ring[last]);
        while (inside >> ring[(last + 1) % 4] & 1) last = (last + 1) % 4;
        next[entry] = edge_between(ring[last], ring[(last + 1) % 4]);
    }
}

/* A diagonal within a face of the cube might be used by the next cube too. */
static bool fan_stays_off_faces(const int *loop, int length, int apex) {
    for (int step = 2; step < length - 1; step++)
        if (edges_share_a_face(loop[apex], loop[(apex + step) % length])) return false;
    return true;
}

static CubeCase derive_case(int inside) {
    int next[EDGE_SLOTS];
    for (int edge = 0; edge < EDGE_SLOTS; edge++) next[edge] = NO_EDGE;
    for (int face = 0; face < 6; face++) link_face(inside, face / 2, face % 2, next);

    CubeCase cube = {0};
    for (int first = 0; first < EDGE_SLOTS; first++) {
        int loop[EDGE_SLOTS], length = 0, apex = 0;
        for (int edge = first; next[edge] != NO_EDGE; length++) {
            loop[length] = edge;
            edge = next[edge];
            next[loop[length]] = NO_EDGE;
        }
        while (!fan_stays_off_faces(loop, length, apex)) apex++;
        for (int step = 1; step < length - 1; step++) {
            cube.edge[cube.count++] = (uint8_t)loop[apex];
            cube.edge[cube.count++] = (uint8_t)loop[(apex + step) % length];
            cube.edge[cube.count++] = (uint8_t)loop[(apex + step + 1) % length];
        }
    }
    return cube;
}

/* ---- Marching ---- */

/* The march keeps two slices of the grid, each with a rim of outside points around it. */
typedef struct {
    Arena *arena;
    const Volume *volume;   /* either this, */
    const ByteVolume *mask; /* or this */
    const Grid *grid;
    float level;
    size_t width, area;
    uint8_t *inside[2];
    uint32_t *vertex[2]; /* on the three edges that leave each point */
    CubeCase cases[256];
    LIST(Vec3) positions;
    LIST(Face) faces;
} March;

static void classify_slice(const March *march, int k, uint8_t *inside) {
    const Grid *grid = march->grid;
    memset(inside, 0, march->area);
    for (int j = 0; k < grid->size[2] && j < grid->size[1]; j++) {
        uint8_t *row = inside + (size_t)(j + 1) * march->width + 1;
        size_t start = grid_index(grid, 0, j, k);
        for (int i = 0; i < grid->size[0]; i++)
            row[i] = march->mask ? march->mask->values[start + i] != 0
                                 : march->volume->values[start + i] > march->level;
    }
}

/* A mask is blurred a little, so that its crossings lie on a smooth surface from the start. */
static float mask_height(const ByteVolume *mask, const int at[3]) {
    const Grid *grid = &mask->grid;
    int sum = 0;
    for (int k = -1; k <= 1; k++)
        for (int j = -1; j <= 1; j++) {
            if (!grid_contains(grid, 0, at[1] + j, at[2] + k)) continue;
            const uint8_t *row = mask->values + grid_index(grid, 0, at[1] + j, at[2] + k);
            int along = 2 * (row[at[0]] != 0) + (at[0] > 0 && row[at[0] - 1]) +
                        (at[0] + 1 < grid->size[0] && row[at[0] + 1]);
            sum += along << (2 - j * j - k * k);
        }
    return (float)sum / 64 - 0.5f;
}

/* How far a point's value is from the level. NaN where that is not known. */
static float clearance(const March *march, const int at[3]) {
    if (!grid_contains(march->grid, at[0], at[1], at[2])) return NAN;
    size_t index = grid_index(march->grid, at[0], at[1], at[2]);
    if (!march->mask) return fabsf(march->volume->values[index] - march->level);
    float height = mask_height(march->mask, at);
    return max_float(march->mask->values[index] ? height : -height, 0.03f);
}

static uint32_t add_crossing(March *march, int i, int j, int k, int axis) {
    int at[3] = {i, j, k};
    Vec3 voxel = vec3_of(i, j, k);
    float here = clearance(march, at);
    at[axis]++;
    float share = here / (here + clearance(march, at));

    /* Off the grid's points, so that no two vertices coincide. */
    voxel.raw[axis] += isnan(share) ? 0.5f : clamp_float(share, 0.01f, 0.99f);
    list_push(march->arena, &march->positions, affine_point(&march->grid->world_from_voxel, voxel));
    return (uint32_t)march->positions.count - 1;
}

/* Makes the vertices within slice k, which is the upper one, and between it and the lower. */
static void add_crossings(March *march, int k) {
    const uint8_t *lower = march->inside[0], *upper = march->inside[1];
    for (int j = -1; j < march->grid->size[1]; j++)
        for (int i = -1; i < march->grid->size[0]; i++) {
            size_t at = (size_t)(j + 1) * march->width + (size_t)(i + 1);
            if (upper[at] != upper[at + 1])
                march->vertex[1][3 * at] = add_crossing(march, i, j, k, 0);
            if (upper[at] != upper[at + march->width])
                march->vertex[1][3 * at + 1] = add_crossing(march, i, j, k, 1);
            if (upper[at] != lower[at])
                march->vertex[0][3 * at + 2] = add_crossing(march, i, j, k - 1, 2);
        }
}

static void add_cube(March *march, size_t at, const CubeCase *cube, bool mirrors) {
    for (int first = 0; first < cube->count; first += 3) {
        Face face;
        for (int c = 0; c < 3; c++) {
            int edge = cube->edge[first + c], corner = edge / 3;
            size_t point = at + (corner & 1) + (corner >> 1 & 1) * march->width;
            face.corner[mirrors ? 2 - c : c] = march->vertex[corner >> 2][3 * point + edge % 3];
        }
        list_push(march->arena, &march->faces, face);
    }
}

static void add_cubes(March *march) {
    const uint8_t *lower = march->inside[0], *upper = march->inside[1];
    bool mirrors = affine_determinant(march->grid->world_from_voxel) < 0;
    int near_corners = 0;
    for (size_t at = 0, width = march->width; at + width + 1 < march->area; at++) {
        int far_corners = lower[at + 1] | lower[at + 1 + width] << 2 | upper[at + 1] << 4 |
                          upper[at + 1 + width] << 6;
        int inside = near_corners | far_corners << 1;
        if (inside != 0 && inside != 255) add_cube(march, at, &march->cases[inside], mirrors);
        near_corners = far_corners;
    }
}

static void march_slices(March *march) {
    SCRATCH(scratch);
    march->width = (size_t)march->grid->size[0] + 2;
    march->area = march->width * ((size_t)march->grid->size[1] + 2);
    for (int inside = 0; inside < 256; inside++) march->cases[inside] = derive_case(inside);
    uint8_t *inside = arena_array(&scratch, uint8_t, 2 * march->area);
    uint32_t *vertex = arena_array(&scratch, uint32_t, 6 * march->area);
    for (int k = 0; k <= march->grid->size[2]; k++) {
        for (int slice = 0; slice < 2; slice++) {
            size_t start = (size_t)((k + slice) % 2) * march->area;
            march->inside[slice] = inside + start;
            march->vertex[slice] = vertex + 3 * start;
        }
        classify_slice(march, k, march->inside[1]);
        add_crossings(march, k);
        add_cubes(march);
    }
}

/* ---- Smoothing ---- */

/* Each round pulls every vertex towards its neighbours' mean, then pushes it back a little more. */
static void smooth(Vec3 *positions, const Mesh *mesh, int rounds) {
    if (rounds <= 0) return;
    SCRATCH(scratch);
    Neighbors neighbors = neighbors_of_mesh(&scratch, mesh);
    Vec3 *other = arena_array(&scratch, Vec3, mesh->vertex_count);
    for (int pass = 0; pass < 2 * rounds; pass++) {
        const Vec3 *from = pass % 2 ? other : positions;
        Vec3 *to = pass % 2 ? positions : other;
        float pull = pass % 2 ? -0.66f : 0.63f;
        for (uint32_t v = 0; v < mesh->vertex_count; v++)
            to[v] = vec3_mix(from[v], neighbors_mean(&neighbors, from, v), pull);
    }
}

static Mesh extract(March *march, int smoothing) {
    march_slices(march);
    Mesh mesh = {march->positions.items, march->faces.items, (uint32_t)march->positions.count,
                 (uint32_t)march->faces.count};
    smooth(march->positions.items, &mesh, smoothing);
    return mesh;
}

Mesh isosurface_extract(Arena *arena, const Volume *volume, IsosurfaceOptions options) {
    March march = {.arena = arena, .volume = volume, .grid = &volume->grid, .level = options.level};
    return extract(&march, options.smoothing);
}

Mesh isosurface_of_mask(Arena *arena, const ByteVolume *mask, int smoothing) {
    March march = {.arena = arena, .mask = mask, .grid = &mask->grid};
    return extract(&march, smoothing);
}

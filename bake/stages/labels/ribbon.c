/* Labels between surface and volume. The dilation is that of Jainek 2007, section 6.2. Departures:
 * the ribbon is painted first, so the volume agrees with the vertices even where the segmentation
 * does not or is missing, and the cortex also takes a layer from the white matter.
 *
 * Cost: a few samples for each cubic millimetre of cortex, and three sweeps for each round. */
#include "bake/stages/labels/ribbon.h"

#include <omp.h>
#include <string.h>

#include "bake/stages/labels/label_volume.h"

/* ---- Reading ---- */

/* FreeSurfer pins the two surfaces together on the medial wall, where there is no cortex. */
static const float THINNEST_CORTEX_MM = 0.3f;

static uint16_t column_vote(const LabelVolume *labels, const uint16_t *vote, Segment column) {
    static const float heights[] = {0.5f, 0.35f, 0.65f, 0.2f, 0.8f};
    uint16_t met[COUNT_OF(heights)], best = RIBBON_ABSTAIN;
    int best_count = 0;
    for (size_t h = 0; h < COUNT_OF(heights); h++) {
        met[h] = vote[labels_at(labels, vec3_mix(column.from, column.to, heights[h]))];
        int count = 0;
        for (size_t other = 0; other <= h; other++) count += met[other] == met[h];
        if (met[h] != RIBBON_ABSTAIN && count > best_count) best = met[h], best_count = count;
    }
    return best;
}

static uint16_t nearest_vote(const LabelVolume *labels, RibbonVotes votes, Vec3 voxel) {
    const Affine *world_from_voxel = &labels->grid.world_from_voxel;
    int reach[3];
    for (int axis = 0; axis < 3; axis++)
        reach[axis] = (int)clamp_float(votes.reach_mm / grid_edge_mm(&labels->grid, axis), 1, 8);
    uint16_t best = 0;
    float best_mm = INFINITY;
    for (int k = -reach[2]; k <= reach[2]; k++)
        for (int j = -reach[1]; j <= reach[1]; j++)
            for (int i = -reach[0]; i <= reach[0]; i++) {
                uint16_t vote = votes.vote[labels_at(labels, vec3_add(voxel, vec3_of(i, j, k)))];
                if (vote == RIBBON_ABSTAIN) continue;
                float distance_mm =
                    vec3_length(affine_direction(world_from_voxel, vec3_of(i, j, k)));
                if (distance_mm < best_mm) best = vote, best_mm = distance_mm;
            }
    return best;
}

uint16_t *ribbon_read_labels(Arena *arena, const Ribbon *ribbon, const LabelVolume *labels,
                             RibbonVotes votes) {
    uint16_t *region = arena_array(arena, uint16_t, ribbon->outer.vertex_count);
    Affine voxel_from_world = affine_inverse(labels->grid.world_from_voxel);
    bool has_depth = ribbon->inner != ribbon->outer.positions;
#pragma omp parallel for schedule(dynamic, 2048)
    for (uint32_t v = 0; v < ribbon->outer.vertex_count; v++) {
        Vec3 inner = ribbon->inner[v], outer = ribbon->outer.positions[v];
        Segment column = {affine_point(&voxel_from_world, inner),
                          affine_point(&voxel_from_world, outer)};
        region[v] = column_vote(labels, votes.vote, column);
        if (region[v] != RIBBON_ABSTAIN) continue;
        bool is_wall = has_depth && vec3_distance(inner, outer) < THINNEST_CORTEX_MM;
        region[v] =
            is_wall ? 0 : nearest_vote(labels, votes, vec3_mix(column.from, column.to, .5f));
    }
    return region;
}

/* ---- Painting ---- */

/* A thread paints its own stretch of the canvas, so the order of the paint is always the same. */
typedef struct {
    Canvas *canvas;
    float low, high; /* its first slice, and the one after its last */
} Brush;

static void paint_point(const Brush *brush, Vec3 voxel, uint16_t label) {
    Canvas *canvas = brush->canvas;
    size_t at;
    if (voxel.z + 0.5f < brush->low || voxel.z + 0.5f >= brush->high ||
        !grid_nearest(&canvas->grid, voxel, &at))
        return;
    uint8_t held = canvas->rank[canvas->values[at]];
    if (canvas->rank[label] == RANK_BARE_CORTEX) {
        if (held == RANK_EMPTY) canvas->values[at] = label;
        return;
    }
    Vec3 center = vec3_of((int)(voxel.x + 0.5f), (int)(voxel.y + 0.5f), (int)(voxel.z + 0.5f));
    Vec3 offset = vec3_sub(voxel, center);
    uint8_t nearness = (uint8_t)(255 - 300 * vec3_dot(offset, offset));
    if (held == RANK_FIXED || nearness <= canvas->nearness[at]) return;
    canvas->values[at] = label;
    canvas->nearness[at] = nearness;
}

/* How many steps of at most `step` span a length, both in voxels. */
static int steps_across(float length, float step) {
    return 1 + (int)clamp_float(length / step, 0, 1000);
}

static void paint_column(const Brush *brush, Segment column, uint16_t label) {
    int steps = steps_across(vec3_distance(column.from, column.to), 0.8f);
    for (int step = 0; step <= steps; step++)
        paint_point(brush, vec3_mix(column.from, column.to, (float)step / (float)steps), label);
}

/* Fills a face that is too large for its corners' columns to cover. */
static void paint_face(const Brush *brush, const Segment corner[3], const uint16_t label[3]) {
    float longest = 0;
    for (int c = 0; c < 3; c++) {
        longest = max_float(longest, vec3_distance(corner[c].from, corner[(c + 1) % 3].from));
        longest = max_float(longest, vec3_distance(corner[c].to, corner[(c + 1) % 3].to));
    }
    int steps = longest < 2 ? 0 : steps_across(longest, 1.3f);
    for (int a = 0; a < steps; a++)
        for (int b = a == 0; a + b <= steps && b < steps; b++) {
            int weight[3] = {a, b, steps - a - b}, nearest = 0;
            Segment column = {0};
            for (int c = 0; c < 3; c++) {
                float share = (float)weight[c] / (float)steps;
                column.from = vec3_step(column.from, corner[c].from, share);
                column.to = vec3_step(column.to, corner[c].to, share);
                if (weight[c] > weight[nearest]) nearest = c;
            }
            paint_column(brush, column, label[nearest]);
        }
}

static bool is_in_reach(const Brush *brush, const Segment *columns, int count) {
    int below = 0, above = 0;
    for (int c = 0; c < count; c++) {
        below += max_float(columns[c].from.z, columns[c].to.z) < brush->low - 1;
        above += min_float(columns[c].from.z, columns[c].to.z) > brush->high;
    }
    return below < count && above < count;
}

static void paint_mesh(const Brush *brush, const Mesh *mesh, const Segment *columns,
                       const uint16_t *labels) {
    for (uint32_t v = 0; v < mesh->vertex_count; v++)
        if (is_in_reach(brush, &columns[v], 1)) paint_column(brush, columns[v], labels[v]);
    for (uint32_t f = 0; f < mesh->face_count; f++) {
        const uint32_t *v = mesh->faces[f].corner;
        Segment corner[3] = {columns[v[0]], columns[v[1]], columns[v[2]]};
        if (is_in_reach(brush, corner, 3))
            paint_face(brush, corner, (uint16_t[3]){labels[v[0]], labels[v[1]], labels[v[2]]});
    }
}

void ribbon_paint(const Ribbon *ribbon, const uint16_t *region, uint16_t bare_cortex,
                  Canvas *canvas) {
    SCRATCH(scratch);
    const Mesh *mesh = &ribbon->outer;
    Affine voxel_from_world = affine_inverse(canvas->grid.world_from_voxel);
    Segment *columns = arena_array(&scratch, Segment, mesh->vertex_count);
    uint16_t *labels = arena_array(&scratch, uint16_t, mesh->vertex_count);
#pragma omp parallel
    {
#pragma omp for
        for (uint32_t v = 0; v < mesh->vertex_count; v++) {
            columns[v] = (Segment){affine_point(&voxel_from_world, ribbon->inner[v]),
                                   affine_point(&voxel_from_world, mesh->positions[v])};
            labels[v] = region[v] ? region[v] : bare_cortex;
        }
        int slices = canvas->grid.size[2], thread = omp_get_thread_num(),
            threads = omp_get_num_threads();
        int first = slices * thread / threads, end = slices * (thread + 1) / threads;
        paint_mesh(&(Brush){canvas, (float)first, (float)end}, mesh, columns, labels);
    }
}

/* ---- Dilating ---- */

static inline uint16_t stronger(const uint8_t *rank, uint16_t held, uint16_t neighbor) {
    bool spreads = rank[neighbor] == RANK_PARCEL || rank[neighbor] == RANK_BARE_CORTEX;
    return spreads && rank[neighbor] > rank[held] ? neighbor : held;
}

/* One step both ways along an axis. The canvas has an empty rim, so rows may run into each other.
 */
static void dilate_along(Canvas *canvas, int axis, bool takes_bordering, uint16_t *before) {
    size_t count = grid_count(&canvas->grid);
    size_t stride = grid_stride(&canvas->grid, axis);
    const uint8_t *rank = canvas->rank;
    memcpy(before, canvas->values, count * sizeof *before);
#pragma omp parallel for
    for (size_t at = stride; at < count - stride; at++) {
        uint16_t held = before[at], low = before[at - stride], high = before[at + stride];
        if (held == low && held == high) continue;
        if (takes_bordering || rank[held] != RANK_BORDERING)
            canvas->values[at] = stronger(rank, stronger(rank, held, low), high);
    }
}

void ribbon_dilate(Canvas *canvas, int rounds) {
    SCRATCH(scratch);
    uint16_t *before = arena_array(&scratch, uint16_t, grid_count(&canvas->grid));
    for (int round = 0; round < rounds; round++)
        for (int axis = 0; axis < 3; axis++) dilate_along(canvas, axis, round == 0, before);
}

/* Codes an array of numbers: each is predicted from those before it, and the miss is coded under a
 * model that is chosen by how large the neighbours' misses were.
 *
 * In an array, the prediction is a weighted sum of up to 13 neighbours, with weights fitted by
 * least squares. On a mesh, it completes the parallelogram across an edge (Touma and Gotsman 1998).
 * Both directions must round alike on every machine, so there are only IEEE's basic operations. */
#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "common/bricks.h"
#include "common/count.h"
#include "common/triangle.h"
#include "formats/bundle/compact/codec.h"
#include "formats/bundle/compact/incidence.h"

enum { MOST_TAPS = 13, CONTEXTS = 72 };

typedef struct {
    Coder *coder;
    DataType type; /* of at most four bytes */
    float step;
    int dropped_bits;
    void *data;
    size_t count, columns;

    /* Of the items so far, as finite numbers. Zeros lie before them, as far as any tap reaches. */
    float *known, *miss;

    NumberModel models[CONTEXTS];
} Values;

/* ---- An item's code: a whole number that rises with its value ---- */

static uint32_t bits_of(float value) {
    uint32_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

static bool is_floating(const Values *values) {
    return values->type == TYPE_F32 && values->step == 0;
}

static float tamed(float value) {
    return fabsf(value) < 1e15f ? value : 0;
}

/* Bits are dropped by rounding away from 0, so that no value falls below a threshold. */
static uint32_t code_of_bits(const Values *values, uint32_t bits) {
    uint32_t size = ((bits & INT32_MAX) + (1u << values->dropped_bits) - 1) >> values->dropped_bits;
    return bits >> 31 ? ~size : size;
}

static uint32_t bits_of_code(const Values *values, uint32_t code) {
    return code >> 31 ? ~code << values->dropped_bits | 1u << 31 : code << values->dropped_bits;
}

static uint32_t code_of_guess(const Values *values, float guess) {
    if (is_floating(values)) return code_of_bits(values, bits_of(tamed(guess)));
    float steps = values->step > 0 ? guess / values->step : guess;
    return fabsf(steps) < 2e9f ? (uint32_t)(int32_t)(steps + copysignf(0.5f, steps)) : 0;
}

/* Rounding keeps a value's sign, since that may say which side of a border it is on. Whole numbers
 * are rounded away from 0, like dropped bits. */
static uint32_t load_code(const Values *values, size_t i) {
    if (values->type != TYPE_F32) {
        double whole = type_load(values->type, (char *)values->data + i * type_size(values->type));
        if (values->step > 0) whole = copysign(ceil(fabs(whole) / values->step), whole);
        return (uint32_t)(int64_t)whole;
    }
    if (values->step == 0) return code_of_bits(values, ((uint32_t *)values->data)[i]);
    float value = ((float *)values->data)[i];
    uint32_t code = code_of_guess(values, value);
    return code ? code : (uint32_t)((value > 0) - (value < 0));
}

static inline float store_code(Values *values, size_t i, uint32_t code) {
    switch (values->type) {
    case TYPE_U8: return ((uint8_t *)values->data)[i] = (uint8_t)code;
    case TYPE_I8: return ((int8_t *)values->data)[i] = (int8_t)code;
    case TYPE_U16: return ((uint16_t *)values->data)[i] = (uint16_t)code;
    case TYPE_I16:
        if (values->step > 0)
            code = (int32_t)clamp_float((float)(int32_t)code * values->step, -INT16_MAX, INT16_MAX);
        return ((int16_t *)values->data)[i] = (int16_t)code;
    case TYPE_F32: break;
    default: return (float)(((int32_t *)values->data)[i] = (int32_t)code);
    }
    uint32_t bits = values->step > 0 ? bits_of((float)(int32_t)code * values->step)
                                     : bits_of_code(values, code);
    float value;
    memcpy((float *)values->data + i, &bits, sizeof bits);
    memcpy(&value, &bits, sizeof bits);
    return tamed(value);
}

/* Two models for each doubling of the expected miss, counted in codes. */
static NumberModel *model_for(Values *values, float guess, float expected_miss) {
    float unit = is_floating(values)
                     ? fabsf(tamed(guess)) * 0x1p-23f * (float)(1 << values->dropped_bits) + 1e-20f
                 : values->step > 0 ? values->step
                                    : 1;
    uint32_t context = (bits_of(expected_miss / unit + 0.25f) - bits_of(0.25f)) >> 22;
    return &values->models[context < CONTEXTS ? context : CONTEXTS - 1];
}

static inline uint32_t code_item(Values *values, size_t i, float guess, float expected_miss) {
    Coder *coder = values->coder;
    uint32_t code =
        code_near(coder, model_for(values, guess, expected_miss), code_of_guess(values, guess),
                  coder->is_writing ? load_code(values, i) : 0);
    values->known[i] = store_code(values, i, code);
    values->miss[i] = fabsf(values->known[i] - tamed(guess));
    return code;
}

/* ---- Arrays ---- */

/* How far back each neighbour lies. The first three are the nearest along each axis. */
typedef struct {
    size_t back[MOST_TAPS];
    float weight[MOST_TAPS];
    int count;
} Taps;

/* A volume may have several channels, as may the rows of a list. */
static Taps taps_for(const Dataset *dataset, size_t columns) {
    SchemaShape axes = schema_shape(dataset->row);
    const size_t *size = dataset->array.shape.size;
    int end = axes.rank;
    while (end > 0 && !axes.axis[end - 1].name[0]) end--;
    if (end < 3 || !size[end - 1] || !size[end - 2])
        return (Taps){{columns, 2 * columns, columns + 1, 1}, .count = 4};
    size_t x = 1;
    for (int axis = end; axis < axes.rank; axis++) x *= size[axis];
    size_t y = x * size[end - 1], z = y * size[end - 2];
    return (Taps){{x, y, z, x + y, x + z, y + z, x + y + z, 2 * x, 2 * y, 2 * z, y > x ? y - x : x,
                   z > x ? z - x : x, z > y ? z - y : x},
                  .count = MOST_TAPS};
}

/* Gauss and Jordan's elimination; the matrix is positive definite, and has the right side last. */
static void solve(double sums[MOST_TAPS][MOST_TAPS + 1], Taps *taps) {
    int count = taps->count;
    for (int i = 0; i < count; i++) sums[i][i] = sums[i][i] * (1 + 1e-9) + 1e-30;
    for (int pivot = 0; pivot < count; pivot++)
        for (int row = 0; row < count; row++) {
            double share = sums[row][pivot] / sums[pivot][pivot];
            for (int i = pivot; row != pivot && i <= count; i++)
                sums[row][i] -= share * sums[pivot][i];
        }
    for (int i = 0; i < count; i++) taps->weight[i] = tamed((float)(sums[i][count] / sums[i][i]));
}

/* On a sample of the items that lie clear of the empty background. */
static void fit_weights(Values *values, Taps *taps) {
    enum { STRIDE = 7 };
    for (size_t i = 0; i < values->count; i++)
        values->known[i] = store_code(values, i, load_code(values, i));
    double sums[MOST_TAPS][MOST_TAPS + 1] = {{0}}, seen[MOST_TAPS + 1];
    for (size_t i = 0; i < values->count; i += STRIDE) {
        bool is_clear = (seen[taps->count] = values->known[i]) != 0;
        for (int t = 0; is_clear && t < taps->count; t++)
            is_clear = (seen[t] = *(values->known + i - taps->back[t])) != 0;
        for (int row = 0; is_clear && row < taps->count; row++)
            for (int t = 0; t <= taps->count; t++) sums[row][t] += seen[row] * seen[t];
    }
    solve(sums, taps);
}

static inline float weighted_guess(const float *here, const Taps *taps) {
    float guess = 0;
    for (int t = 0; t < taps->count; t++) guess += taps->weight[t] * *(here - taps->back[t]);
    return guess;
}

/* An item that repeats the one before it costs one decision, as does all of the background. */
static void code_scan(Values *values, Taps taps, bool are_labels) {
    Coder *coder = values->coder;
    if (coder->is_writing && !are_labels) fit_weights(values, &taps);
    for (int t = 0; !are_labels && t < taps.count; t++) {
        uint32_t bits = code_plain(coder, 32, bits_of(taps.weight[t]));
        memcpy(&taps.weight[t], &bits, sizeof bits);
    }
    Odds repeats[32] = {0};
    uint32_t code = 0;
    size_t x = taps.back[0], y = taps.back[1], z = taps.back[2];
    for (size_t i = 0; i < values->count; i++) {
        const float *here = values->known + i, *miss = values->miss + i;
        float last = here[-1], above = *(here - y), behind = *(here - z);
        int situation = (last == here[-2]) + 2 * (last == above) + 4 * (last == behind) +
                        8 * (above == *(here - y - 1)) + 16 * (behind == *(here - z - 1));
        if (code_bit(coder, &repeats[situation], coder->is_writing && load_code(values, i) == code))
            values->known[i] = store_code(values, i, code);
        else if (are_labels)
            code =
                code_item(values, i, above != last ? above : behind,
                          (float)((above != last) + 2 * (behind != last) + 4 * (above == behind)));
        else
            code = code_item(values, i, weighted_guess(here, &taps),
                             (*(miss - x) + *(miss - y) + *(miss - z)) / 3);
    }
}

/* ---- Meshes ---- */

/* The earlier vertices that predict one: up to two parallelograms a + b - c, or else a neighbour.
 */
typedef struct {
    uint32_t a[2], b[2], c[2];
    int count;
} Stencil;

static Stencil stencil_of(const Incidence *mesh, uint32_t vertex) {
    Stencil stencil = {0};
    uint32_t neighbour = vertex - (vertex > 0);
    for (uint32_t i = mesh->starts[vertex]; i < mesh->starts[vertex + 1] && stencil.count < 2;
         i++) {
        uint32_t second = next_corner(mesh->places[i]);
        uint32_t a = mesh->corners[second], b = mesh->corners[next_corner(second)];
        if (a < vertex) neighbour = a;
        uint32_t c = a < vertex && b < vertex ? vertex_across(mesh, b, a) : UINT32_MAX;
        if (c >= vertex) continue;
        stencil.a[stencil.count] = a, stencil.b[stencil.count] = b, stencil.c[stencil.count++] = c;
    }
    if (stencil.count == 0) stencil.a[0] = stencil.b[0] = stencil.c[0] = neighbour;
    if (stencil.count < 2)
        stencil.a[1] = stencil.a[0], stencil.b[1] = stencil.b[0], stencil.c[1] = stencil.c[0];
    return stencil;
}

static void code_vertices(Values *values, const Mesh *mesh) {
    SCRATCH(scratch);
    Incidence incidence = incidence_of(&scratch, mesh);
    size_t columns = values->columns;
    float reach = columns == 1 ? 0.5f : 1; /* what is no place is noisier, and is damped */
    for (uint32_t vertex = 0; vertex < mesh->vertex_count; vertex++) {
        Stencil s = stencil_of(&incidence, vertex);
        for (size_t column = 0; column < columns; column++) {
            const float *known = values->known + column, *miss = values->miss + column;
            float edge = 0, opposite = 0, expected = 0;
            for (int k = 0; vertex > 0 && k < 2; k++) {
                edge += (known[s.a[k] * columns] + known[s.b[k] * columns]) / 4;
                opposite += known[s.c[k] * columns] / 2;
                expected += (miss[s.a[k] * columns] + miss[s.b[k] * columns]) / 4;
            }
            code_item(values, vertex * columns + column, edge + reach * (edge - opposite),
                      s.count ? expected : 4 * expected);
        }
    }
}

/* One that is within two steps of its guess becomes that, which is less than a grey level. */
static void code_normals(Values *values, const Mesh *mesh) {
    SCRATCH(scratch);
    Vec3 *sums = arena_array(&scratch, Vec3, mesh->vertex_count);
    for (uint32_t face = 0; face < mesh->face_count; face++) {
        Vec3 normal = triangle_normal(mesh_triangle(mesh, face));
        const uint32_t *corners = (const uint32_t *)&mesh->faces[face];
        for (int k = 0; k < 3; k++) sums[corners[k]] = vec3_add(sums[corners[k]], normal);
    }
    for (size_t vertex = 0; vertex < mesh->vertex_count; vertex++) {
        float scale =
            (values->type == TYPE_I8 ? INT8_MAX : 1) / (vec3_length(sums[vertex]) + 1e-9f);
        for (size_t i = 3 * vertex; i < 3 * vertex + 3; i++) {
            float guess = tamed(scale * sums[vertex].raw[i % 3]);
            uint32_t code = code_of_guess(values, guess);
            if (values->coder->is_writing && load_code(values, i) - code + 2 <= 4)
                store_code(values, i, code);
            code_item(values, i, guess,
                      (values->miss[(ptrdiff_t)i - 1] + values->miss[(ptrdiff_t)i - 2]) / 2);
        }
    }
}

/* ---- What follows from a volume ---- */

static size_t item_count(const Dataset *dataset) {
    return dataset_size(dataset) / dataset->array.item_size;
}

/* They are not coded at all, and so they fit a volume that was rounded. */
static void code_bricks(Values *values, const Dataset *volume) {
    SCRATCH(scratch);
    const size_t *size = volume->array.shape.size;
    Grid grid = {.size = {(int)size[2], (int)size[1], (int)size[0]}};
    Bricks bricks = volume->row->type == TYPE_U8
                        ? bricks_of_bytes(&scratch, &(ByteVolume){grid, volume->array.data})
                        : bricks_of_steps(&scratch, &grid, volume->array.data);
    size_t count = 2 * (size_t)bricks.size[0] * bricks.size[1] * bricks.size[2];
    for (size_t i = 0; i < values->count; i++)
        store_code(values, i, i < count ? ((const int16_t *)bricks.ranges)[i] : 0);
}

static int compare_keys(const void *a, const void *b) {
    return (*(const uint64_t *)a > *(const uint64_t *)b) -
           (*(const uint64_t *)a < *(const uint64_t *)b);
}

/* Each voxel is coded as its rank by size; one that has none, as 0 and itself. */
static void code_ranks(Values *values, const Dataset *volume) {
    SCRATCH(scratch);
    const float *levels = volume->array.data;
    uint32_t count = item_count(volume), ranked = 0, *voxels = values->data, rank = 0;
    uint64_t *keys = arena_array(&scratch, uint64_t, count);
    for (uint32_t voxel = 0; voxel < count; voxel++)
        if (fabsf(levels[voxel]) > 0)
            keys[ranked++] = (uint64_t)~bits_of(fabsf(levels[voxel])) << 32 | voxel;
    qsort(keys, ranked, sizeof *keys, compare_keys);
    uint32_t *rank_of = arena_array(&scratch, uint32_t, count); /* counted from 1 */
    for (uint32_t i = 0; i < ranked; i++) rank_of[(uint32_t)keys[i]] = i + 1;
    for (size_t i = 0; i < values->count; i++) {
        rank = code_near(values->coder, &values->models[0], rank + 1,
                         voxels[i] < count ? rank_of[voxels[i]] : 0);
        voxels[i] =
            rank - 1 < ranked ? (uint32_t)keys[rank - 1] : code_plain(values->coder, 32, voxels[i]);
    }
}

static void code_gathered(Values *values, const Dataset *volume, const Dataset *list) {
    const uint32_t *voxels = list->array.data;
    size_t count = item_count(volume);
    for (size_t i = 0; i < values->count; i++)
        code_item(values, i, voxels[i] < count ? ((const float *)volume->array.data)[voxels[i]] : 0,
                  0);
}

/* ---- Any dataset ---- */

static bool is_of(const Dataset *dataset, DataType type, int rank) {
    return dataset && dataset->row->type == type && schema_shape(dataset->row).rank == rank &&
           !dataset->has_frames && dataset_size(dataset) > 0;
}

static bool has_triples(const Dataset *dataset, DataType type) {
    return is_of(dataset, type, 2) && dataset->array.shape.size[1] == 3;
}

size_t triangles_vertex_count(const Bundle *bundle, const Dataset *dataset) {
    if (!has_triples(dataset, TYPE_U32) || dataset->row->rule != RULE_INDEX) return 0;
    SCRATCH(scratch);
    const SchemaRow *row = dataset->row;
    const Dataset *vertices =
        dataset_find(bundle, schema_fill(&scratch, row->rows_of, row, dataset->path));
    return vertices ? vertices->array.rows : 0;
}

bool recipe_fits(const Bundle *bundle, const Dataset *dataset, const Recipe *recipe) {
    const Dataset *first = recipe->guides[0], *second = recipe->guides[1];
    size_t rows = dataset->array.rows, own_vertices = triangles_vertex_count(bundle, dataset);
    size_t vertices = triangles_vertex_count(bundle, first);
    bool is_on_mesh = vertices == rows && !dataset->has_frames && !own_vertices;
    if (!(recipe->step >= 0 && recipe->step < INT16_MAX) || recipe->dropped_bits > 22) return false;
    switch (recipe->method) {
    case METHOD_SCAN:
    case METHOD_LABELS: return true;
    case METHOD_TRIANGLES: return own_vertices && (!first || vertices == own_vertices);
    case METHOD_VERTICES: return first && is_on_mesh;
    case METHOD_NORMALS:
        return is_on_mesh && (has_triples(dataset, TYPE_F32) || has_triples(dataset, TYPE_I8)) &&
               has_triples(second, TYPE_F32) && second->array.rows == rows;
    case METHOD_BRICKS: return is_of(first, TYPE_U8, 3) || is_of(first, TYPE_I16, 3);
    case METHOD_RANKS: return is_of(dataset, TYPE_U32, 1) && is_of(first, TYPE_F32, 3);
    case METHOD_GATHERED:
        return is_of(dataset, TYPE_F32, 1) && is_of(first, TYPE_F32, 3) &&
               is_of(second, TYPE_U32, 1) && second->array.rows == rows;
    default: return false;
    }
}

static Mesh mesh_of(const Dataset *faces, const Dataset *positions, size_t vertex_count) {
    return (Mesh){positions ? positions->array.data : NULL, faces ? faces->array.data : NULL,
                  vertex_count, faces ? faces->array.rows : 0};
}

/* Text is coded as bytes, and numbers of eight bytes as two of four. */
void code_piece(Coder *coder, const Bundle *bundle, const Dataset *dataset, const Recipe *recipe,
                void *data) {
    const Dataset *first = recipe->guides[0], *second = recipe->guides[1];
    if (recipe->method == METHOD_TRIANGLES) {
        Mesh finer = mesh_of(first, NULL, triangles_vertex_count(bundle, dataset));
        code_triangles(coder, data, dataset->array.rows, &finer);
        return;
    }
    SCRATCH(scratch);
    DataType type = dataset->row->type;
    type = type == TYPE_TEXT ? TYPE_U8 : type_size(type) > 4 ? TYPE_U32 : type;
    Values *values = arena_new(&scratch, Values);
    *values = (Values){coder, type, recipe->step, recipe->dropped_bits, data};
    values->count = dataset_piece_size(dataset) / type_size(type);
    values->columns = dataset_row_size(dataset) / type_size(type);
    if (values->count == 0) return;

    Taps taps = taps_for(dataset, values->columns);
    size_t lead = 0;
    for (int t = 0; t < taps.count; t++) lead = max_size(lead, taps.back[t] + 2);
    values->known = arena_array(&scratch, float, lead + values->count) + lead;
    values->miss = arena_array(&scratch, float, lead + values->count) + lead;
    Mesh mesh = mesh_of(first, second, dataset->array.rows);
    assert(recipe->method < METHOD_VERTICES || (first && mesh.faces));
    assert(mesh.positions ||
           (recipe->method != METHOD_NORMALS && recipe->method != METHOD_GATHERED));
    switch (recipe->method) {
    case METHOD_VERTICES: code_vertices(values, &mesh); break;
    case METHOD_NORMALS: code_normals(values, &mesh); break;
    case METHOD_BRICKS: code_bricks(values, first); break;
    case METHOD_RANKS: code_ranks(values, first); break;
    case METHOD_GATHERED: code_gathered(values, first, second); break;
    default: code_scan(values, taps, recipe->method == METHOD_LABELS);
    }
}

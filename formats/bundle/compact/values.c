/* Codes a dataset by its recipe. What lies on a mesh, or follows from a volume, is coded here.
 *
 * On a mesh, a value is predicted by completing the parallelogram across an edge (Touma and Gotsman
 * 1998). */
#include <stdlib.h>

#include "common/bricks.h"
#include "common/count.h"
#include "common/triangle.h"
#include "formats/bundle/compact/items.h"

enum { BATCH = 256 }; /* of vertices or faces */

/* ---- Meshes ---- */

typedef struct {
    float value, miss;
} Known;

static OFTEN_CALLED void code_some_vertices(Items *items, const Stencil *stencils, Known *known,
                                            size_t first, size_t end) {
    size_t columns = items->columns;
    float reach = columns == 1 ? 0.5f : 1; /* what is no place is noisier, and is damped */
    for (size_t vertex = first; vertex < end; vertex++) {
        Stencil s = stencils[vertex];
        float doubt = s.a[0] == s.b[0] ? 1 : 0.25f;
        for (size_t column = 0, i = vertex * columns; column < columns; column++, i++) {
            const Known *at = known + column;
            Known a0 = at[s.a[0] * columns], b0 = at[s.b[0] * columns];
            Known a1 = at[s.a[1] * columns], b1 = at[s.b[1] * columns];
            float edge = ((a0.value + b0.value) + (a1.value + b1.value)) / 4;
            float opposite = (at[s.c[0] * columns].value + at[s.c[1] * columns].value) / 2;
            float guess = edge + reach * (edge - opposite);
            float expected = doubt * ((a0.miss + b0.miss) + (a1.miss + b1.miss));
            float value = store_code(items, i, code_item(items, i, guess, expected));
            known[i] = (Known){value, fabsf(value - guess)};
        }
    }
}

static void code_vertices(Items *items, Links *links) {
    SCRATCH(scratch);
    links_need_stencils(links);
    Known *known = arena_array(&scratch, Known, items->count);
    for (size_t first = 0, count = links->mesh.vertex_count; first < count; first += BATCH)
        code_some_vertices(items, links->stencils, known, first, min_size(first + BATCH, count));
}

static OFTEN_CALLED void sum_some_normals(const Mesh *mesh, Vec3 *sums, size_t first, size_t end) {
    for (size_t face = first; face < end; face++) {
        Vec3 normal = triangle_normal(mesh_triangle(mesh, face));
        const uint32_t *corners = mesh->faces[face].corner;
        for (int k = 0; k < 3; k++) sums[corners[k]] = vec3_add(sums[corners[k]], normal);
    }
}

/* One that is within two steps of its guess becomes that, which is less than a grey level. Most
 * are, so a symbol first says whether any of a vertex's three is not. */
static OFTEN_CALLED void code_some_normals(Items *items, const Vec3 *sums, Model misses[2],
                                           size_t first, size_t end) {
    bool is_missed = false;
    for (size_t vertex = first; vertex < end; vertex++) {
        float scale = (items->type == TYPE_I8 ? INT8_MAX : 1) / (vec3_length(sums[vertex]) + 1e-9f);
        uint32_t guesses[3], codes[3], misses_any = 0;
        for (int k = 0; k < 3; k++) {
            codes[k] = guesses[k] = code_of_guess(items, scale * sums[vertex].raw[k]);
            if (items->coder->is_writing && load_code(items, 3 * vertex + k) - guesses[k] + 2 > 4)
                codes[k] = load_code(items, 3 * vertex + k), misses_any = 1;
        }
        is_missed = code_symbol(items->coder, &misses[is_missed], misses_any);
        for (uint32_t k = 0, size = 0; k < 3; k++) {
            if (is_missed) {
                codes[k] = code_near(items->coder, &items->models[size], guesses[k], codes[k]);
                size = 33 - __builtin_clz((codes[k] - guesses[k]) * (codes[k] - guesses[k]) | 1);
            }
            store_code(items, 3 * vertex + k, codes[k]);
        }
    }
}

static void code_normals(Items *items, Mesh mesh, const Dataset *positions) {
    SCRATCH(scratch);
    mesh.positions = positions->array.data;
    Vec3 *sums = arena_array(&scratch, Vec3, mesh.vertex_count);
    Model misses[2] = {0};
    for (size_t first = 0; first < mesh.face_count; first += BATCH)
        sum_some_normals(&mesh, sums, first, min_size(first + BATCH, mesh.face_count));
    for (size_t first = 0; first < mesh.vertex_count; first += BATCH)
        code_some_normals(items, sums, misses, first, min_size(first + BATCH, mesh.vertex_count));
}

/* ---- What follows from a volume ---- */

static size_t item_count(const Dataset *dataset) {
    return dataset_size(dataset) / dataset->array.item_size;
}

/* They are not coded at all, and so they fit a volume that was rounded. */
static void code_bricks(Items *items, const Dataset *volume) {
    SCRATCH(scratch);
    const size_t *size = volume->array.shape.size;
    Grid grid = {.size = {(int)size[2], (int)size[1], (int)size[0]}};
    Bricks bricks = volume->row->type == TYPE_U8
                        ? bricks_of_bytes(&scratch, &(ByteVolume){grid, volume->array.data})
                        : bricks_of_steps(&scratch, &grid, volume->array.data);
    size_t count = 2 * (size_t)bricks.size[0] * bricks.size[1] * bricks.size[2];
    for (size_t i = 0; i < items->count; i++)
        store_code(items, i, i < count ? ((const int16_t *)bricks.ranges)[i] : 0);
}

static int compare_keys(const void *a, const void *b) {
    return (*(const uint64_t *)a > *(const uint64_t *)b) -
           (*(const uint64_t *)a < *(const uint64_t *)b);
}

/* Each voxel is coded as its rank by size; one that has none, as 0 and itself. */
static void code_ranks(Items *items, const Dataset *volume) {
    SCRATCH(scratch);
    const float *levels = volume->array.data;
    uint32_t count = item_count(volume), ranked = 0, *voxels = items->data, rank = 0;
    uint64_t *keys = arena_array(&scratch, uint64_t, count);
    for (uint32_t voxel = 0; voxel < count; voxel++)
        if (fabsf(levels[voxel]) > 0)
            keys[ranked++] = (uint64_t)~bits_of(fabsf(levels[voxel])) << 32 | voxel;
    qsort(keys, ranked, sizeof *keys, compare_keys);
    uint32_t *rank_of = arena_array(&scratch, uint32_t, count); /* counted from 1 */
    for (uint32_t i = 0; i < ranked; i++) rank_of[(uint32_t)keys[i]] = i + 1;
    for (size_t i = 0; i < items->count; i++) {
        rank = code_near(items->coder, &items->models[0], rank + 1,
                         voxels[i] < count ? rank_of[voxels[i]] : 0);
        voxels[i] =
            rank - 1 < ranked ? (uint32_t)keys[rank - 1] : code_plain(items->coder, 32, voxels[i]);
    }
}

static void code_gathered(Items *items, const Dataset *volume, const Dataset *list) {
    const uint32_t *voxels = list->array.data;
    size_t count = item_count(volume);
    for (size_t i = 0; i < items->count; i++) {
        float guess = voxels[i] < count ? ((const float *)volume->array.data)[voxels[i]] : 0;
        store_code(items, i, code_item(items, i, guess, 0));
    }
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
    case METHOD_SAME: return own_vertices && vertices == own_vertices && first->array.rows == rows;
    case METHOD_BRICKS: return is_of(first, TYPE_U8, 3) || is_of(first, TYPE_I16, 3);
    case METHOD_RANKS: return is_of(dataset, TYPE_U32, 1) && is_of(first, TYPE_F32, 3);
    case METHOD_GATHERED:
        return is_of(dataset, TYPE_F32, 1) && is_of(first, TYPE_F32, 3) &&
               is_of(second, TYPE_U32, 1) && second->array.rows == rows;
    default: return false;
    }
}

/* Of the recipe's first guide. */
static Links *links_of(const Bundle *bundle, const Recipe *recipe) {
    const Dataset *faces = recipe->guides[0];
    if (!faces) return NULL;
    recipe->links->mesh =
        (Mesh){NULL, faces->array.data, triangles_vertex_count(bundle, faces), faces->array.rows};
    return recipe->links;
}

/* Text is coded as bytes, and numbers of eight bytes as two of four. */
static Items items_of(Coder *coder, const Dataset *dataset, const Recipe *recipe, void *data) {
    DataType type = dataset->row->type;
    type = type == TYPE_TEXT ? TYPE_U8 : type_size(type) > 4 ? TYPE_U32 : type;
    bool is_floating = type == TYPE_F32 && recipe->step == 0;
    return (Items){coder,
                   type,
                   recipe->step,
                   recipe->dropped_bits,
                   data,
                   .count = dataset_piece_size(dataset) / type_size(type),
                   .columns = dataset_row_size(dataset) / type_size(type),
                   .is_floating = is_floating,
                   .codes_in_one = is_floating        ? (float)(1 << (23 - recipe->dropped_bits))
                                   : recipe->step > 0 ? 1 / recipe->step
                                                      : 1};
}

void code_piece(Coder *coder, const Bundle *bundle, const Dataset *dataset, const Recipe *recipe,
                void *data) {
    const Dataset *first = recipe->guides[0], *second = recipe->guides[1];
    Items items = items_of(coder, dataset, recipe, data);
    if (items.count == 0) return;
    switch (recipe->method) {
    case METHOD_TRIANGLES:
        code_triangles(coder, data, dataset->array.rows, triangles_vertex_count(bundle, dataset),
                       links_of(bundle, recipe));
        break;
    case METHOD_SAME: memcpy(data, first->array.data, dataset_size(dataset)); break;
    case METHOD_VERTICES: code_vertices(&items, links_of(bundle, recipe)); break;
    case METHOD_NORMALS: code_normals(&items, links_of(bundle, recipe)->mesh, second); break;
    case METHOD_BRICKS: code_bricks(&items, first); break;
    case METHOD_RANKS: code_ranks(&items, first); break;
    case METHOD_GATHERED: code_gathered(&items, first, second); break;
    default: code_scan(&items, dataset, recipe->method == METHOD_LABELS);
    }
}

/* Codes an array in the order of its items. Each is predicted by a weighted sum of up to 13 earlier
 * neighbours, with weights fitted by least squares. It goes line by line, and passes over the zeros
 * at each line's ends, which are most of a volume. */
#include "common/count.h"
#include "formats/bundle/compact/items.h"

enum { MOST_TAPS = 13, LONGEST_LINE = 1024 };

/* How far back each neighbour lies. */
typedef struct {
    size_t back[MOST_TAPS];
    int count, near_count; /* the others lie in earlier lines, and are summed beforehand */
    size_t x, y, z;        /* to the nearest along each axis */
    size_t line;           /* its count of items */
    float weight[MOST_TAPS];
} Taps;

typedef struct {
    Items *items;
    Taps taps;
    float *known, *miss; /* of the line's items; before them, as many as any tap reaches */
    uint32_t first, end; /* of the last line's items that were coded */
    Model span[2][2], repeats[32];
} Scan;

/* ---- The neighbours and their weights ---- */

/* A volume may have several channels, as may the rows of a list. */
static Taps taps_for(const Dataset *dataset, size_t columns) {
    SchemaShape axes = schema_shape(dataset->row);
    const size_t *size = dataset->array.shape.size;
    int end = axes.rank;
    while (end > 0 && !axes.axis[end - 1].name[0]) end--;
    if (end < 3 || !size[end - 1] || !size[end - 2])
        return (Taps){{columns, 2 * columns, columns + 1, 1},
                      4,
                      4,
                      columns,
                      2 * columns,
                      columns + 1,
                      LONGEST_LINE};
    size_t x = 1;
    for (int axis = end; axis < axes.rank; axis++) x *= size[axis];
    size_t y = x * size[end - 1], z = y * size[end - 2];
    return (Taps){{2 * x, x, y > x ? y - x : x, y, z, x + y, x + z, y + z, x + y + z, 2 * y, 2 * z,
                   z > y ? z - x : y, z > y ? z - y : y},
                  MOST_TAPS,
                  3,
                  x,
                  y,
                  z,
                  min_size(y, LONGEST_LINE)};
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
static void fit_weights(Items *items, size_t reach, Taps *taps) {
    enum { STRIDE = 7 };
    SCRATCH(scratch);
    float *known = arena_array(&scratch, float, reach + items->count) + reach;
    for (size_t i = 0; i < items->count; i++) known[i] = store_code(items, i, load_code(items, i));
    double sums[MOST_TAPS][MOST_TAPS + 1] = {{0}}, seen[MOST_TAPS + 1];
    for (size_t i = 0; i < items->count; i += STRIDE) {
        bool is_clear = (seen[taps->count] = known[i]) != 0;
        for (int t = 0; is_clear && t < taps->count; t++)
            is_clear = (seen[t] = *(known + i - taps->back[t])) != 0;
        for (int row = 0; is_clear && row < taps->count; row++)
            for (int t = 0; t <= taps->count; t++) sums[row][t] += seen[row] * seen[t];
    }
    solve(sums, taps);
}

/* ---- A line ---- */

/* Where its items start and end that are not 0. */
static void code_span(Scan *scan, size_t start, uint32_t length) {
    Items *items = scan->items;
    uint32_t first = 0, end = items->coder->is_writing ? length : 0;
    while (end > 0 && load_code(items, start + end - 1) == 0) end--;
    while (first < end && load_code(items, start + first) == 0) first++;
    end = code_near(items->coder, &scan->span[0][scan->end > 0], scan->end, end);
    if (end) first = code_near(items->coder, &scan->span[1][scan->end > 0], scan->first, first);
    scan->end = end < length ? end : length;
    scan->first = first < scan->end ? first : scan->end;
}

/* Which neighbours are alike. Where any are, the item may well repeat the one before it. */
static INLINED int situation_at(const float *here, const Taps *taps) {
    float last = here[-1], above = *(here - taps->y), behind = *(here - taps->z);
    return (last == here[-2]) + 2 * (last == above) + 4 * (last == behind) +
           8 * (above == *(here - taps->y - 1)) + 16 * (behind == *(here - taps->z - 1));
}

static INLINED bool code_repeat(Scan *scan, int situation, size_t i, uint32_t code) {
    return code_symbol(scan->items->coder, &scan->repeats[situation],
                       load_code(scan->items, i) == code);
}

static OFTEN_CALLED void code_labels(Scan *scan, size_t start) {
    uint32_t code = 0;
    for (uint32_t i = scan->first; i < scan->end; i++) {
        float *here = scan->known + i;
        float last = here[-1], above = *(here - scan->taps.y), behind = *(here - scan->taps.z);
        if (!code_repeat(scan, situation_at(here, &scan->taps), start + i, code))
            code =
                code_item(scan->items, start + i, above != last ? above : behind,
                          (float)((above != last) + 2 * (behind != last) + 4 * (above == behind)));
        *here = store_code(scan->items, start + i, code);
    }
}

static OFTEN_CALLED void code_levels(Scan *scan, size_t start) {
    const Taps *taps = &scan->taps;
    uint32_t first = scan->first, end = scan->end, code = 0;
    float guesses[LONGEST_LINE];
    for (uint32_t i = first; i < end; i++) guesses[i] = 0;
    for (int t = taps->near_count; t < taps->count; t++) {
        const float *earlier = scan->known - taps->back[t], weight = taps->weight[t];
        for (uint32_t i = first; i < end; i++) guesses[i] += weight * earlier[i];
    }
    for (uint32_t i = first; i < end; i++) {
        float *here = scan->known + i, *miss = scan->miss + i, guess = guesses[i];
        if (here[-1] == here[-2] && code_repeat(scan, situation_at(here, taps), start + i, code)) {
            *here = store_code(scan->items, start + i, code);
            continue;
        }
        for (int t = 0; t < taps->near_count; t++)
            guess += taps->weight[t] * *(here - taps->back[t]);
        code = code_item(scan->items, start + i, guess,
                         (*(miss - taps->y) + *(miss - taps->z) + *(miss - taps->x)) * (1 / 3.0f));
        *here = store_code(scan->items, start + i, code);
        *miss = fabsf(*here - tamed(guess));
    }
}

/* ---- The whole ---- */

/* Moves `*line` to where the next line fits, with the last `reach` items before it. */
static void slide(float *window, size_t reach, size_t room, float **line, size_t length) {
    if (*line + length > window + reach + room) {
        memmove(window, *line - reach, reach * sizeof *window);
        *line = window + reach;
    }
    memset(*line, 0, length * sizeof *window);
}

void code_scan(Items *items, const Dataset *dataset, bool are_labels) {
    SCRATCH(scratch);
    Scan scan = {items, taps_for(dataset, items->columns)};
    Taps *taps = &scan.taps;
    size_t reach = 0;
    for (int t = 0; t < taps->count; t++) reach = max_size(reach, taps->back[t] + 2);
    if (items->coder->is_writing && !are_labels) fit_weights(items, reach, taps);
    for (int t = 0; !are_labels && t < taps->count; t++)
        taps->weight[t] = float_of(code_plain(items->coder, 32, bits_of(taps->weight[t])));

    size_t room = min_size(items->count, 4 * reach + LONGEST_LINE);
    float *known = arena_array(&scratch, float, reach + room);
    float *miss = arena_array(&scratch, float, reach + room);
    scan.known = known + reach, scan.miss = miss + reach;
    for (size_t start = 0, length; start < items->count; start += length) {
        length = min_size(taps->line, items->count - start);
        slide(known, reach, room, &scan.known, length);
        slide(miss, reach, room, &scan.miss, length);
        code_span(&scan, start, length);
        (are_labels ? code_labels : code_levels)(&scan, start);
        scan.known += length, scan.miss += length;
    }
}

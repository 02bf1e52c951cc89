#include "formats/points/edge_file.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "common/options.h"
#include "formats/cells.h"
#include "formats/limits.h"

typedef struct {
    Arena *arena;
    const char *path;
    char *rest, separator;
    SheetRow row;
    EdgeFile *file;
} Reader;

static bool next_row(Arena *arena, Reader *reader) {
    return cells_next_row(arena, &reader->rest, reader->separator, &reader->row);
}

static bool read_weight(const Reader *reader, const char *cell, float *weight, Error *error) {
    *weight = 0;
    return cell_is_missing(cell) || cell_to_number(cell, false, weight) ||
           fail(error, "%s: line %zu: '%.40s' is no number; correct it, or write 0", reader->path,
                reader->row.line, cell);
}

static bool add_edge(Reader *reader, uint32_t from, uint32_t to, float weight, Error *error) {
    if (weight == 0 || from == to) return true;
    if (reader->file->edges.count >= 2 * LIMIT_EDGES)
        return fail(error, "%s: has over %zu connections; set the weakest to 0", reader->path,
                    LIMIT_EDGES);
    list_push(reader->arena, &reader->file->edges,
              (Edge){{from < to ? from : to, from < to ? to : from}, weight});
    return true;
}

/* ---- A matrix ---- */

static bool is_name(const char *cell) {
    float number;
    return !cell_is_missing(cell) && !cell_to_number(cell, false, &number) &&
           option_choice_index("inf|-inf", cell) < 0;
}

/* Without those that a separator at the line's end leaves. */
static TextList filled_cells(TextList cells) {
    while (cells.count && !*cells.items[cells.count - 1]) cells.count--;
    return cells;
}

static size_t count_rows(const Reader *reader) {
    size_t count = 0;
    for (const char *line = reader->rest; line && *line;) {
        size_t length = strcspn(line, "\n");
        count += line[strspn(line, " ")] != '#' && strspn(line, "\t;,| \"\x1a") < length;
        line += length + (line[length] != 0);
    }
    return count;
}

/* pandas heads its columns 0, 1, 2 and so on. */
static bool counts_up(TextList cells) {
    long number;
    size_t first = !*cells.items[0];
    for (size_t i = first; i < cells.count; i++)
        if (!text_to_integer(cells.items[i], &number) || number != (long)(i - first)) return false;
    return cells.count > 1;
}

static bool read_matrix_row(Reader *reader, uint32_t from, bool has_header, Error *error) {
    EdgeFile *file = reader->file;
    TextList cells = reader->row.cells;
    size_t size = file->node_count, filled = filled_cells(cells).count;
    size_t first =
        cells.count > size && (is_name(cells.items[0]) || (has_header && filled == size + 1));
    if (filled > size + first || cells.count < size + first)
        return fail(error,
                    "%s: line %zu: has %zu values, and there are %zu rows; give a square matrix",
                    reader->path, reader->row.line, filled - (filled ? first : 0), size);
    bool is_named = first && is_name(cells.items[0]);
    if (is_named && file->names.count == from)
        list_push(reader->arena, &file->names, text_format(reader->arena, "%s", cells.items[0]));
    else if (is_named && from < file->names.count &&
             !text_equal(cells.items[0], file->names.items[from]) &&
             texts_contain(file->names, cells.items[0]))
        return fail(
            error,
            "%s: line %zu: its rows and its columns are in different orders; sort both alike",
            reader->path, reader->row.line);
    for (uint32_t to = 0; to < size; to++) {
        float weight;
        if (to != from && (!read_weight(reader, cells.items[first + to], &weight, error) ||
                           !add_edge(reader, from, to, weight, error)))
            return false;
    }
    return true;
}

static bool read_matrix(Reader *reader, Error *error) {
    EdgeFile *file = reader->file;
    TextList top = filled_cells(reader->row.cells);
    size_t below = count_rows(reader);
    size_t words = 0;
    for (size_t i = 0; i < top.count; i++) words += is_name(top.items[i]);
    bool has_names = 2 * words > top.count;
    bool has_header =
        has_names || (top.count && counts_up(top) && top.count - !*top.items[0] == below);
    file->node_count = below + !has_header;
    if (file->node_count > LIMIT_MATRIX_ROWS)
        return fail(error, "%s: has over %zu rows; give it as a list of source, target and weight",
                    reader->path, LIMIT_MATRIX_ROWS);
    if (has_names && top.count >= below) file->names = texts_slice(top, top.count - below, below);
    for (uint32_t from = 0; from < file->node_count; from++) {
        SCRATCH(scratch);
        if ((from || has_header) && !next_row(&scratch, reader))
            return fail(error, "%s: a quote is never closed; close or remove it", reader->path);
        if (!read_matrix_row(reader, from, has_header, error)) return false;
    }
    if (file->names.count != file->node_count) file->names = (TextList){0};
    return true;
}

/* ---- A list ---- */

static size_t find_heading(TextList headings, const char *words) {
    size_t i = 0;
    while (i < headings.count && option_choice_index(words, headings.items[i]) < 0) i++;
    return i;
}

/* Each row's ends get nodes of their own, since a list's nodes are found by their names anyway. */
static bool read_list(Reader *reader, const size_t columns[2], Error *error) {
    EdgeFile *file = reader->file;
    TextList headings = filled_cells(reader->row.cells);
    size_t weights = find_heading(headings, "weight|value|strength");
    if (weights == headings.count && headings.count == 3) weights = 3 - columns[0] - columns[1];
    file->is_list = true;
    while (next_row(reader->arena, reader)) {
        TextList cells = reader->row.cells;
        uint32_t first = (uint32_t)file->names.count;
        float weight = 1;
        if (cells.count < headings.count || filled_cells(cells).count > headings.count)
            return fail(error, "%s: line %zu: has %zu cells under %zu headings; correct it",
                        reader->path, reader->row.line, cells.count, headings.count);
        for (int end = 0; end < 2; end++)
            list_push(reader->arena, &file->names, cells.items[columns[end]]);
        if ((weights < headings.count &&
             !read_weight(reader, cells.items[weights], &weight, error)) ||
            !add_edge(reader, first, first + 1, weight, error))
            return false;
    }
    file->node_count = file->names.count;
    return true;
}

/* ---- The whole ---- */

static int by_ends(const void *first, const void *second) {
    const Edge *a = first, *b = second;
    int end = a->ends[0] == b->ends[0];
    return (a->ends[end] > b->ends[end]) - (a->ends[end] < b->ends[end]);
}

static int by_strength(const void *first, const void *second) {
    float a = fabsf(((const Edge *)first)->weight), b = fabsf(((const Edge *)second)->weight);
    return a != b ? (a < b) - (a > b) : by_ends(first, second);
}

void edge_file_join(EdgeFile *file, const uint32_t *point_of_node) {
    const float rounding = 1e-4f;
    Edge *edges = file->edges.items;
    size_t count = 0, kept = 0, both_ways = 0;
    for (size_t i = 0; i < file->edges.count; i++) {
        uint32_t a = point_of_node[edges[i].ends[0]], b = point_of_node[edges[i].ends[1]];
        if (a != b && a != NO_POINT && b != NO_POINT)
            edges[count++] = (Edge){{a < b ? a : b, a < b ? b : a}, edges[i].weight};
    }
    if (count) qsort(edges, count, sizeof *edges, by_ends);
    for (size_t i = 0; i < count; i++) {
        if (!kept || by_ends(&edges[kept - 1], &edges[i])) {
            edges[kept++] = edges[i];
            continue;
        }
        float *weight = &edges[kept - 1].weight, other = edges[i].weight;
        both_ways++;
        file->is_directed |= fabsf(other - *weight) > rounding * fabsf(*weight);
        if (fabsf(other) > fabsf(*weight) || (other > 0 && other == -*weight)) *weight = other;
    }
    file->is_directed |= both_ways > 0 && both_ways < kept;
    file->edges.count = kept;
    if (kept) qsort(edges, kept, sizeof *edges, by_strength);
}

static bool open_reader(Arena *arena, const char *path, Reader *reader, Error *error) {
    *reader = (Reader){arena, path};
    if (!cells_read_text(arena, path, &reader->rest, error)) return false;
    reader->separator = cells_separator(reader->rest);
    return next_row(arena, reader) || fail(error, "%s: is empty; check the file", path);
}

bool edge_file_read(Arena *arena, const char *path, EdgeFile *file, Error *error) {
    Reader reader;
    *file = (EdgeFile){0};
    if (!open_reader(arena, path, &reader, error)) return false;
    reader.file = file;
    if (filled_cells(reader.row.cells).count == 1 ||
        reader.separator == ' ') { /* perhaps a title */
        size_t count = filled_cells(reader.row.cells).count;
        if (count < count_rows(&reader) && is_name(reader.row.cells.items[0]) &&
            find_heading(reader.row.cells, "source|from") == reader.row.cells.count)
            next_row(arena, &reader);
    }
    TextList top = filled_cells(reader.row.cells);
    size_t ends[2] = {find_heading(top, "source|from"), find_heading(top, "target|to")};
    if (ends[0] < top.count && ends[1] < top.count) return read_list(&reader, ends, error);
    return read_matrix(&reader, error);
}

bool edge_file_read_names(Arena *arena, const char *path, TextList *names, Error *error) {
    Reader reader;
    if (!open_reader(arena, path, &reader, error)) return false;
    *names = filled_cells(reader.row.cells);
    if (!count_rows(&reader)) return true;
    *names = (TextList){0};
    do {
        TextList cells = reader.row.cells;
        size_t at = 0;
        while (at + 1 < cells.count && !is_name(cells.items[at])) at++;
        list_push(arena, names,
                  reader.separator == ' ' && at == 0 ? texts_join(arena, cells, " ")
                                                     : cells.items[at]);
    } while (names->count <= LIMIT_MATRIX_ROWS && next_row(arena, &reader));
    return true;
}

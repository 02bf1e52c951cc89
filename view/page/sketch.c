/* Outlines come from marching squares over a smoothed silhouette. A groove is where the depth,
 * lightly blurred, exceeds its wider mean; each is followed both ways from its deepest free point,
 * always by the gentle turn that stays deepest. The grids have some 100,000 squares, so all of it
 * costs less than drawing the triangles. */
#include "view/page/sketch.h"

#include <stdlib.h>

static const float usual_cell_mm = 0.7f, margin_mm = 12;
enum { MOST_CELLS = 512 }; /* along a side */

static const float shortest_outline_mm = 30, shortest_groove_mm = 22;

/* ---- Fields ---- */

static size_t field_count(const Field *field) {
    return (size_t)field->width * (size_t)field->height;
}

static Field field_like(Arena *arena, const Field *other) {
    Field field = *other;
    field.values = arena_array(arena, float, field_count(other));
    return field;
}

/* A square's middle has whole coordinates. */
static Point to_cells(const Field *field, Point point) {
    return point_scale(point_sub(point, field->corner), 1 / field->cell_mm);
}

static Point to_mm(const Field *field, Point cell) {
    return point_step(field->corner, cell, field->cell_mm);
}

static float cell_value(const Field *field, Point cell) {
    if (!(cell.x >= 0 && cell.y >= 0 && cell.x < field->width - 1 && cell.y < field->height - 1))
        return 0;
    int x = (int)cell.x, y = (int)cell.y;
    const float *upper = field->values + y * field->width + x, *lower = upper + field->width;
    return glm_lerp(glm_lerp(upper[0], upper[1], cell.x - x),
                    glm_lerp(lower[0], lower[1], cell.x - x), cell.y - y);
}

float field_at(const Field *field, Point point) {
    return cell_value(field, to_cells(field, point));
}

static Field blurred(Arena *arena, const Field *source, float sigma_mm) {
    SCRATCH(scratch);
    Field across = field_like(&scratch, source), both = field_like(arena, source);
    float sigma = sigma_mm / source->cell_mm, total = 0;
    int reach = (int)ceilf(2.5f * sigma), count = (int)field_count(source);
    for (int step = -reach; step <= reach; step++)
        total += expf(-step * step / (2 * sigma * sigma));
    for (int pass = 0; pass < 2; pass++)
        for (int step = -reach; step <= reach; step++) { /* the margin is empty, so rows may wrap */
            const float *restrict from = pass ? across.values : source->values;
            float *restrict to = pass ? both.values : across.values;
            float weight = expf(-step * step / (2 * sigma * sigma)) / total;
            int shift = pass ? step * source->width : step;
            for (int at = shift < 0 ? -shift : 0; at < count - (shift > 0 ? shift : 0); at++)
                to[at] += weight * from[at + shift];
        }
    return both;
}

/* ---- The depth map ---- */

Field sketch_begin(Arena *arena, Rect bounds) {
    float cell = max_float(usual_cell_mm, max_float(bounds.width, bounds.height) / MOST_CELLS);
    bounds = rect_padded(bounds, max_float(margin_mm, 4 * cell));
    Field depth =
        field_like(arena, &(Field){rect_corner(bounds, 0), cell, (int)(bounds.width / cell) + 1,
                                   (int)(bounds.height / cell) + 1});
    for (size_t at = 0; at < field_count(&depth); at++) depth.values[at] = INFINITY;
    return depth;
}

typedef struct {
    int left, top, right, bottom;
} Span;

/* The squares whose middles lie in the box. The outermost ones stay empty. */
static Span span_of(const Field *depth, Vec3 low, Vec3 high) {
    Point from = to_cells(depth, (Point){low.x, low.y}),
          to = to_cells(depth, (Point){high.x, high.y});
    return (Span){(int)clamp_float(from.x + 1, 1, depth->width),
                  (int)clamp_float(from.y + 1, 1, depth->height),
                  (int)clamp_float(to.x, 0, depth->width - 2),
                  (int)clamp_float(to.y, 0, depth->height - 2)};
}

static void keep_nearer(Field *depth, int x, int y, float z) {
    depth->values[y * depth->width + x] = min_float(depth->values[y * depth->width + x], z);
}

void sketch_add_triangle(Field *depth, Vec3 a, Vec3 b, Vec3 c) {
    Point first = {b.x - a.x, b.y - a.y}, second = {c.x - a.x, c.y - a.y};
    float area = point_cross(first, second);
    Span span = span_of(depth, vec3_min(a, vec3_min(b, c)), vec3_max(a, vec3_max(b, c)));
    for (int y = span.top; y <= span.bottom; y++)
        for (int x = span.left; x <= span.right; x++) {
            Point offset = point_sub(to_mm(depth, (Point){x, y}), (Point){a.x, a.y});
            float of_b = point_cross(offset, second) / area,
                  of_c = point_cross(first, offset) / area;
            if (of_b >= 0 && of_c >= 0 && of_b + of_c <= 1)
                keep_nearer(depth, x, y, a.z + of_b * (b.z - a.z) + of_c * (c.z - a.z));
        }
}

void sketch_add_block(Field *depth, Vec3 center, float side_mm) {
    Box box = box_padded((Box){center, center}, max_float(side_mm, depth->cell_mm) / 2);
    Span span = span_of(depth, box.low, box.high);
    for (int y = span.top; y <= span.bottom; y++)
        for (int x = span.left; x <= span.right; x++) keep_nearer(depth, x, y, center.z);
}

void sketch_add_all(Field *depth, const Field *other) {
    for (size_t at = 0; at < field_count(depth); at++)
        depth->values[at] = min_float(depth->values[at], other->values[at]);
}

Field sketch_coverage(Arena *arena, const Field *depth, float smoothing_mm) {
    SCRATCH(scratch);
    Field covered = field_like(&scratch, depth);
    for (size_t at = 0; at < field_count(depth); at++)
        covered.values[at] = isfinite(depth->values[at]) ? 1 : 0;
    return blurred(arena, &covered, smoothing_mm);
}

void sketch_fill_holes(Field *coverage) {
    const float rim = 0.9f; /* the outside's slope goes on up to here */
    SCRATCH(scratch);
    int count = (int)field_count(coverage), waiting = 1, *stack = arena_array(&scratch, int, count);
    float *values = coverage->values;
    bool *is_outside = arena_array(&scratch, bool, count);
    is_outside[0] = true;
    while (waiting) {
        int at = stack[--waiting];
        const int beside[] = {at - 1, at + 1, at - coverage->width, at + coverage->width};
        for (const int *next = beside; next < beside + COUNT_OF(beside); next++)
            if (*next >= 0 && *next < count && !is_outside[*next] &&
                (values[at] < 0.5f || (values[at] < rim && values[*next] > values[at])))
                is_outside[stack[waiting++] = *next] = true;
    }
    for (int at = 0; at < count; at++)
        if (!is_outside[at]) values[at] = 1;
}

/* ---- Lines ---- */

/* Smooths a line of cells, and keeps every other point of it, in mm, if it is long enough. */
static void keep_line(Arena *arena, const Field *field, SketchLine line, float least_mm,
                      SketchLines *lines) {
    enum { PASSES = 6 };
    float length = 0;
    for (size_t n = 1; n < line.count; n++)
        length += point_distance(line.items[n - 1], line.items[n]);
    if (line.count < 2 || length * field->cell_mm < least_mm) return;
    for (int pass = 0; pass < PASSES; pass++)
        for (size_t n = 1; n + 1 < line.count; n++)
            line.items[n] =
                point_halfway(line.items[n], point_halfway(line.items[n - 1], line.items[n + 1]));
    SketchLine kept = {0};
    for (size_t n = 0; n < line.count; n++)
        if (n % 2 == 0 || n + 1 == line.count) list_push(arena, &kept, to_mm(field, line.items[n]));
    list_push(arena, lines, kept);
}

/* Edge 2n runs from square n to the right, and edge 2n + 1 down. 0 follows none. */
static int *link_crossings(Arena *arena, const Field *coverage) {
    int width = coverage->width, *next = arena_array(arena, int, 2 * field_count(coverage));
    for (int at = 1; at + width + 1 < (int)field_count(coverage); at++) {
        const int corners[] = {at, at + 1, at + width + 1, at + width};
        const int edges[] = {2 * at, 2 * (at + 1) + 1, 2 * (at + width), 2 * at + 1};
        for (int from = 0; from < 4; from++) {
            if (coverage->values[corners[from]] < 0.5f) continue;
            int to = from;
            while (coverage->values[corners[(to + 1) % 4]] < 0.5f) to++;
            if (to > from) next[edges[from]] = edges[to % 4];
        }
    }
    return next;
}

static Point crossing_on(const Field *coverage, int edge) {
    int at = edge / 2, row = at / coverage->width;
    float from = coverage->values[at], to = coverage->values[at + (edge % 2 ? coverage->width : 1)];
    return point_step((Point){at % coverage->width, row}, (Point){edge % 2 == 0, edge % 2},
                      (0.5f - from) / (to - from));
}

SketchLines sketch_outlines(Arena *arena, const Field *coverage) {
    SCRATCH(scratch);
    SketchLines lines = {0};
    int *next = link_crossings(&scratch, coverage);
    for (int first = 1; first < 2 * (int)field_count(coverage); first++) {
        if (!next[first]) continue;
        SketchLine line = {0};
        for (int edge = first; edge;) {
            list_push(&scratch, &line, crossing_on(coverage, edge));
            int following = next[edge];
            next[edge] = 0;
            edge = following;
        }
        keep_line(arena, coverage, line, shortest_outline_mm, &lines);
    }
    return lines;
}

/* ---- Grooves ---- */

static const float seed_depth_mm = 1.2f, end_depth_mm = 0.25f, groove_spacing_mm = 2.8f;

/* How far under its surroundings each square lies; 0 near the silhouette, where all slopes away. */
static Field relief_of(Arena *arena, const Field *depth) {
    const float fine_mm = 1.1f, wide_mm = 3.2f, inner_share = 0.95f;
    SCRATCH(scratch);
    Field solid = field_like(&scratch, depth), relief = field_like(arena, depth);
    for (size_t at = 0; at < field_count(depth); at++)
        solid.values[at] = isfinite(depth->values[at]) ? depth->values[at] : 0;
    Field fine = blurred(&scratch, &solid, fine_mm), wide = blurred(&scratch, &solid, wide_mm);
    Field fine_share = sketch_coverage(&scratch, depth, fine_mm);
    Field wide_share = sketch_coverage(&scratch, depth, wide_mm);
    for (size_t at = 0; at < field_count(depth); at++)
        if (wide_share.values[at] > inner_share && isfinite(depth->values[at]))
            relief.values[at] =
                fine.values[at] / fine_share.values[at] - wide.values[at] / wide_share.values[at];
    return relief;
}

/* Of the turns from `way` up to this angle, the one that looks ahead into the deepest. */
static Point deepest_way(const Field *relief, Point at, Point way, float most_radians) {
    enum { TURNS = 8, AHEAD = 3 };
    Point best = way;
    for (int turn = -TURNS; turn <= TURNS; turn++) {
        Point tried = point_turned(way, most_radians * (float)turn / TURNS);
        if (cell_value(relief, point_step(at, tried, AHEAD)) >
            cell_value(relief, point_step(at, best, AHEAD)))
            best = tried;
    }
    return best;
}

/* As a line would that circled in a pit. */
static bool comes_back(SketchLine line, Point at) {
    enum { RECENT = 8, NEAR = 6 };
    for (size_t n = 0; n + RECENT <= line.count; n++)
        if (point_distance(line.items[n], at) < NEAR) return true;
    return false;
}

static void follow_groove(Arena *arena, const Field *relief, Point at, Point way,
                          SketchLine *line) {
    while (cell_value(relief, at) > end_depth_mm && !comes_back(*line, at)) {
        list_push(arena, line, at);
        way = deepest_way(relief, at, way, radians_of(25));
        at = point_add(at, way);
    }
}

/* Levels the relief along a line, so that later ones end beside it. */
static void fill_in(Field *relief, SketchLine line) {
    for (size_t n = 0; n < line.count; n++) {
        Point at = to_mm(relief, line.items[n]);
        Box box = box_padded((Box){{{at.x, at.y}}, {{at.x, at.y}}}, groove_spacing_mm);
        Span span = span_of(relief, box.low, box.high);
        for (int y = span.top; y <= span.bottom; y++)
            for (int x = span.left; x <= span.right; x++) relief->values[y * relief->width + x] = 0;
    }
}

typedef struct {
    float depth;
    Point at;
} Seed;

static int compare_seeds(const void *a, const void *b) {
    return (((const Seed *)a)->depth < ((const Seed *)b)->depth) -
           (((const Seed *)a)->depth > ((const Seed *)b)->depth);
}

SketchLines sketch_grooves(Arena *arena, const Field *depth) {
    SCRATCH(scratch);
    Field relief = relief_of(&scratch, depth);
    LIST(Seed) seeds = {0};
    for (int y = 0; y < relief.height; y++)
        for (int x = 0; x < relief.width; x++)
            if (relief.values[y * relief.width + x] > seed_depth_mm)
                list_push(&scratch, &seeds, (Seed){relief.values[y * relief.width + x], {x, y}});
    if (seeds.count) qsort(seeds.items, seeds.count, sizeof *seeds.items, compare_seeds);
    SketchLines lines = {0};
    for (size_t n = 0; n < seeds.count; n++) {
        Point at = seeds.items[n].at;
        if (cell_value(&relief, at) == 0) continue;
        Point way = deepest_way(&relief, at, (Point){1, 0}, (float)PI);
        SketchLine back = {0}, line = {0};
        follow_groove(&scratch, &relief, at, point_scale(way, -1), &back);
        for (size_t left = back.count; left > 1; left--)
            list_push(&scratch, &line, back.items[left - 1]);
        follow_groove(&scratch, &relief, at, way, &line);
        fill_in(&relief, line);
        keep_line(arena, &relief, line, shortest_groove_mm, &lines);
    }
    return lines;
}

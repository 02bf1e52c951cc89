/* Points, such as electrodes: where each lies in the brain, and what the viewer starts with. */
#include "bake/steps/points.h"

#include <stdlib.h>

#include "bake/regions/locator.h"
#include "bake/sources/point_space.h"
#include "bake/stages/mesh/convex_depth.h"
#include "common/count.h"
#include "formats/bundle/cortex.h"
#include "formats/bundle/points.h"
#include "formats/bundle/regions.h"
#include "formats/bundle/subject.h"

static const float CORTEX_REACH_MM = 10; /* further off, a point does not follow the cortex */
static const float SCALP_REACH_MM = 35;  /* from the cortex's hull, which lacks the cerebellum */
static const float LEAST_RADIUS_MM = 0.5f, MOST_RADIUS_MM = 3.2f;
enum { MOST_NAMED = 8, SPACING_SAMPLES = 255 };

/* ---- The cortex ---- */

typedef struct {
    KdTree trees[SIDE_COUNT];
    Mesh hulls[SIDE_COUNT];
    const ConvexHull *convex; /* NULL without a cortex */
} Cortex;

static bool get_cortex(Arena *arena, Bundle *bundle, Cortex *cortex, Error *error) {
    *cortex = (Cortex){0};
    for (Side side = 0; side < SIDE_COUNT; side++)
        if (cortex_has_boundary(bundle, side, BOUNDARY_OUTER) &&
            (!cortex_get_tree(bundle, side, BOUNDARY_OUTER, &cortex->trees[side], error) ||
             !cortex_get_hull(bundle, side, &cortex->hulls[side], error)))
            return false;
    if (cortex->hulls[SIDE_LEFT].vertex_count || cortex->hulls[SIDE_RIGHT].vertex_count)
        cortex->convex = convex_hull_of(arena, cortex->hulls, SIDE_COUNT);
    return true;
}

/* SIDE_COUNT if neither hemisphere is near. */
static Side nearest_vertex(const Cortex *cortex, Vec3 point, uint32_t *vertex) {
    Side found = SIDE_COUNT;
    float least_mm = CORTEX_REACH_MM;
    for (Side side = 0; side < SIDE_COUNT; side++) {
        const KdTree *tree = &cortex->trees[side];
        MeshPoint near;
        if (!tree->node_count || !kdtree_is_within(tree, point, least_mm) ||
            !kdtree_nearest(tree, point, &near))
            continue;
        found = side;
        least_mm = near.distance;
        *vertex = nearest_corner(tree->mesh.faces[near.face], near.weight);
    }
    return found;
}

/* ---- Telling ---- */

static const char *some_of(Arena *arena, TextList names) {
    const char *first = texts_join(arena, texts_slice(names, 0, MOST_NAMED), ", ");
    return names.count > MOST_NAMED
               ? text_format(arena, "%s and %zu more", first, names.count - MOST_NAMED)
               : first;
}

static void warn_of_strays(Bake *bake, const PointSet *set, size_t number) {
    SCRATCH(scratch);
    TextList strays = {0};
    bool has_both =
        cortex_exists(bake->bundle, SIDE_LEFT) && cortex_exists(bake->bundle, SIDE_RIGHT);
    for (size_t i = 0; has_both && i < set->count; i++)
        if (set->depth_mm[i] < -SCALP_REACH_MM && !set->region[i])
            list_push(&scratch, &strays, points_name(&scratch, set, i));
    if (strays.count)
        log_warning(bake->log,
                    "points %zu: over %.0f mm from the brain, and so outside the head: "
                    "%s; check their unit and their space",
                    number, (double)SCALP_REACH_MM, some_of(&scratch, strays));
}

/* ---- What the viewer starts with ---- */

static int by_size(const void *a, const void *b) {
    return (*(const float *)a > *(const float *)b) - (*(const float *)a < *(const float *)b);
}

/* From the median distance to a nearest neighbour. */
static float choose_radius(const PointFile *file) {
    const float share = 0.38f;
    float gaps[SPACING_SAMPLES];
    size_t count = min_size(file->count, SPACING_SAMPLES);
    for (size_t n = 0; n < count; n++) {
        Vec3 point = file->positions[n * file->count / count];
        gaps[n] = INFINITY;
        for (size_t i = 0; i < file->count; i++) {
            float gap = vec3_distance(point, file->positions[i]);
            if (gap > 0) gaps[n] = min_float(gaps[n], gap);
        }
    }
    qsort(gaps, count, sizeof *gaps, by_size);
    return clamp_float(share * gaps[count / 2], LEAST_RADIUS_MM, MOST_RADIUS_MM);
}

static bool varies(const PointFile *file, const PointColumn *column) {
    float low = INFINITY, high = -INFINITY;
    for (size_t i = 0; i < file->count; i++)
        low = fminf(low, column->values[i]), high = fmaxf(high, column->values[i]);
    return low < high;
}

/* The column whose heading comes first in "a|b|c", of those that tell points apart; or "". */
static const char *choose_column(const PointFile *file, const char *headings) {
    const char *best = "";
    unsigned best_rank = (unsigned)-1;
    for (size_t i = 0; i < file->columns.count; i++) {
        const PointColumn *column = &file->columns.items[i];
        unsigned rank = (unsigned)option_choice_index(headings, column->name);
        if (rank < best_rank && varies(file, column)) best_rank = rank, best = column->name;
    }
    return best;
}

static void put_columns(Bundle *bundle, const PointFile *file, const char *group) {
    for (size_t i = 0; i < file->columns.count; i++) {
        const PointColumn *column = &file->columns.items[i];
        bundle_put_text(bundle, column->name, "%s/columns/%zu/name", group, i);
        bundle_put(bundle, column->values, SHAPE(file->count), "%s/columns/%zu/values", group, i);
        if (column->categories.count)
            bundle_put_texts(bundle, column->categories.items, column->categories.count,
                             "%s/columns/%zu/categories", group, i);
    }
    bundle_put_text(bundle, choose_column(file, "color|colour|value|t|type|group|module|network"),
                    "%s/color_column", group);
    bundle_put_text(bundle, file->is_nodes ? choose_column(file, "size") : "", "%s/size_column",
                    group);
    bundle_put_number(bundle, choose_radius(file), "%s/radius_mm", group);
}

/* ---- The step ---- */

static bool put_places(Bake *bake, const PointFile *file, const char *group, Error *error) {
    SCRATCH(scratch);
    Cortex cortex;
    Regions regions;
    const RegionLocator *locator;
    if (!get_cortex(&scratch, bake->bundle, &cortex, error) ||
        !regions_get(bake->bundle, &regions, error) ||
        !region_locator_get(&scratch, bake->bundle, &locator, error))
        return false;
    uint16_t *region = arena_array(bake->arena, uint16_t, file->count);
    uint8_t *side = arena_array(bake->arena, uint8_t, file->count);
    uint32_t *vertex = arena_array(bake->arena, uint32_t, file->count);
    float *depth_mm = arena_array(bake->arena, float, file->count);
#pragma omp parallel for schedule(dynamic, 64)
    for (size_t i = 0; i < file->count; i++) {
        Vec3 point = file->positions[i];
        region[i] = region_locator_find(locator, point);
        RegionKind kind = regions.kind[region[i]];
        side[i] = kind == REGION_DEEP || kind == REGION_HINDBRAIN
                      ? SIDE_COUNT
                      : nearest_vertex(&cortex, point, &vertex[i]);
        depth_mm[i] = cortex.convex ? convex_depth(cortex.convex, point) : NAN;
    }
    Shape shape = SHAPE(file->count);
    bundle_put(bake->bundle, region, shape, "%s/region", group);
    bundle_put(bake->bundle, side, shape, "%s/side", group);
    bundle_put(bake->bundle, vertex, shape, "%s/vertex", group);
    bundle_put(bake->bundle, depth_mm, shape, "%s/depth_mm", group);
    return true;
}

static bool find_mni(Bake *bake, const PointFile *file, const Vec3 **found, Error *error) {
    MniSpace space;
    if (!subject_get_mni(bake->bundle, &space, error)) return false;
    Vec3 *mni = arena_array(bake->arena, Vec3, file->count);
    for (size_t i = 0; i < file->count; i++) mni[i] = mni_of_world(&space, file->positions[i]);
    *found = mni;
    return true;
}

bool step_put_points(Bake *bake, const PointFile *file, const Vec3 *mni, const char *title,
                     Error *error) {
    SCRATCH(scratch);
    Bundle *bundle = bake->bundle;
    size_t number = points_count(bundle);
    const char *group = text_format(&scratch, "/points/%zu", number);
    if ((!mni && !find_mni(bake, file, &mni, error)) || !put_places(bake, file, group, error))
        return false;
    bundle_put_text(bundle, title, "%s/title", group);
    bundle_put(bundle, file->positions, SHAPE(file->count), "%s/positions", group);
    bundle_put(bundle, mni, SHAPE(file->count), "%s/mni", group);
    bundle_put_texts(bundle, file->names, file->count, "%s/names", group);
    bundle_put(bundle, file->rows, SHAPE(file->count), "%s/rows", group);
    bundle_put_number(bundle, (double)file->row_count, "%s/row_count", group);
    put_columns(bundle, file, group);
    PointSet set;
    if (!points_get(&scratch, bundle, number, &set, error)) return false;
    warn_of_strays(bake, &set, number);
    return true;
}

bool step_points(Bake *bake, const Input *input, Error *error) {
    Arena *arena = bake->arena;
    size_t number = points_count(bake->bundle);
    PlacementTask task = step_placing(bake, input, text_format(arena, "points %zu", number));
    log_stage(bake->log, "Placing %s", task.role);
    PointFile file;
    const Vec3 *mni;
    if (!point_file_read(arena, input->path, &file, error)) return false;
    log_text_input(bake->log, task.role, input->path);
    const char *sidecar = point_file_sidecar(arena, input->path);
    if (sidecar)
        log_input(bake->log, text_format(arena, "%s coordinate system", task.role), sidecar);
    if (file.unplaced.count)
        log_warning(bake->log, "%s: left out for want of a position: %s", task.role,
                    some_of(arena, file.unplaced));
    for (size_t i = 0; i < file.doubts.count; i++)
        log_warning(bake->log, "%s: %s", task.role, file.doubts.items[i]);
    log_found(bake->log, "%s: %zu of them%s%s", task.role, file.count,
              *file.axes ? ", from the columns " : "", file.axes);

    const char *title = input->options.title;
    const char *what = file.is_nodes                                          ? "Nodes"
                       : text_matches("*electrodes*", path_name(input->path)) ? "Electrodes"
                       : text_matches("*optodes*", path_name(input->path))    ? "Optodes"
                                                                              : "Points";
    return point_space_place(arena, &task, &file, &mni, error) &&
           step_put_points(bake, &file, mni, title ? title : step_untitled(arena, what, number),
                           error);
}

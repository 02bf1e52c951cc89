/* Connections. Their nodes are the latest points, if those fit; or else a parcellation's regions,
 * whose centres then become points. */
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "bake/regions/lexicon.h"
#include "bake/regions/spellings.h"
#include "bake/steps/points.h"
#include "formats/bundle/atlas.h"
#include "formats/bundle/cortex.h"
#include "formats/bundle/points.h"
#include "formats/bundle/subject.h"
#include "formats/limits.h"
#include "formats/points/edge_file.h"

typedef struct {
    Bake *bake;
    Arena *scratch;
    const char *role;
    EdgeFile file;
    uint32_t *point_of_node;
    const char *unknown; /* the name at which the best attempt to find the nodes failed */
    size_t known;        /* how many came before it */
} Network;

static bool note_unknown(Network *network, size_t node) {
    if (network->unknown && node <= network->known) return false;
    network->unknown = network->file.names.items[node];
    network->known = node;
    return false;
}

/* ---- Between points ---- */

typedef struct {
    const char *name;
    uint32_t point;
} NamedPoint;

static int by_name(const void *a, const void *b) {
    return strcasecmp(((const NamedPoint *)a)->name, ((const NamedPoint *)b)->name);
}

static bool match_names(Network *network, const PointSet *set) {
    NamedPoint *named = arena_array(network->scratch, NamedPoint, set->count);
    for (uint32_t i = 0; i < set->count; i++)
        named[i] = (NamedPoint){array_text(&set->names, i), i};
    qsort(named, set->count, sizeof *named, by_name);
    for (size_t node = 0; node < network->file.node_count; node++) {
        NamedPoint key = {network->file.names.items[node]};
        const NamedPoint *found = bsearch(&key, named, set->count, sizeof *named, by_name);
        if (!found || (found > named && !by_name(found - 1, found)) ||
            (found + 1 < named + set->count && !by_name(found + 1, found))) {
            return note_unknown(network, node);
        }
        network->point_of_node[node] = found->point;
    }
    return true;
}

/* A list's numbers count from 1, unless one of them is 0. A matrix has a row for each point, and
 * perhaps for those that had no position. */
static bool match_rows(Network *network, const PointSet *set) {
    const EdgeFile *file = &network->file;
    size_t row_count =
        !file->is_list && file->node_count == set->count ? set->count : set->row_count;
    if (row_count > LIMIT_POINTS + 1 || (!file->is_list && file->node_count != row_count))
        return false;
    uint32_t *point_of_row = arena_array(network->scratch, uint32_t, row_count);
    memset(point_of_row, 0xff, row_count * sizeof *point_of_row);
    for (uint32_t i = 0; i < set->count; i++) {
        size_t row = row_count == set->count ? i : set->rows[i];
        if (row < row_count) point_of_row[row] = i;
    }
    long first = file->is_list && !texts_contain(file->names, "0");
    for (size_t node = 0; node < file->node_count; node++) {
        long row = (long)node;
        if (file->is_list && !text_to_integer(file->names.items[node], &row)) return false;
        if (row < first || (size_t)(row - first) >= row_count) return false;
        network->point_of_node[node] = point_of_row[row - first];
    }
    if (file->is_list)
        log_assumed(network->bake->log, "%s count the points from %ld", network->role, first);
    else if (file->names.count)
        log_warning(network->bake->log,
                    "%s name '%.40s', which is not one point's name, so they "
                    "were joined to the points by their order",
                    network->role, network->unknown);
    return true;
}

/* ---- Between regions ---- */

typedef struct {
    const char *title;
    Regions regions;
    Vec3 *centers; /* NaN for a region that lies nowhere */
} Parcellation;

typedef struct {
    double sum[3], count;
} Centroid;

static void add_to(Centroid *centroid, Vec3 point) {
    for (int axis = 0; axis < 3; axis++) centroid->sum[axis] += point.raw[axis];
    centroid->count++;
}

/* Of a region's vertices, or else of its voxels. */
static bool find_centers(Network *network, const LabelVolume *labels, bool is_on_cortex,
                         Parcellation *parcellation, Error *error) {
    size_t count = parcellation->regions.count;
    Centroid *voxels = arena_array(network->scratch, Centroid, count);
    Centroid *vertices = arena_array(network->scratch, Centroid, count);
    for (size_t v = 0; labels->values && v < grid_count(&labels->grid); v++)
        if (labels->values[v])
            add_to(&voxels[labels->values[v]],
                   affine_point(&labels->grid.world_from_voxel, grid_voxel(&labels->grid, v)));
    for (Side side = 0; is_on_cortex && side < SIDE_COUNT; side++) {
        CortexSurface surface;
        if (!cortex_has_boundary(network->bake->bundle, side, BOUNDARY_OUTER)) continue;
        if (!cortex_get_surface(network->bake->bundle, side, &surface, error)) return false;
        for (uint32_t v = 0; surface.region && v < surface.vertex_count; v++)
            add_to(&vertices[surface.region[v]], surface.positions[v]);
    }
    parcellation->centers = arena_array(network->scratch, Vec3, count);
    for (size_t row = 0; row < count; row++) {
        const Centroid *own = vertices[row].count ? &vertices[row] : &voxels[row];
        for (int axis = 0; axis < 3; axis++)
            parcellation->centers[row].raw[axis] =
                row && own->count ? (float)(own->sum[axis] / own->count) : NAN;
    }
    return true;
}

/* An atlas, or for their count the subject's own regions. */
static bool get_parcellation(Network *network, size_t index, Parcellation *parcellation,
                             Error *error) {
    Bundle *bundle = network->bake->bundle;
    bool is_own = index == bundle_count(bundle, "/atlases");
    Atlas atlas = {"the subject"};
    if (is_own ? !regions_get(bundle, &atlas.regions, error) ||
                     !subject_get_labels(bundle, &atlas.labels, error)
               : !atlas_get(bundle, index, &atlas, error))
        return false;
    *parcellation = (Parcellation){
        is_own ? atlas.title : text_format(network->scratch, "atlas %zu", index), atlas.regions};
    return find_centers(network, &atlas.labels, is_own, parcellation, error);
}

static bool match_regions_by_name(Network *network, const Parcellation *parcellation) {
    RegionSpellings spellings = region_spellings_of(network->scratch, &parcellation->regions);
    for (size_t node = 0; node < network->file.node_count; node++) {
        network->point_of_node[node] =
            region_spellings_find(&spellings, network->file.names.items[node], SIDE_COUNT);
        if (!network->point_of_node[node]) return note_unknown(network, node);
    }
    return true;
}

static bool match_regions_by_count(Network *network, const Parcellation *parcellation,
                                   bool is_own) {
    const Regions *regions = &parcellation->regions;
    size_t count = 0;
    for (int side = 0; side < (is_own ? SIDE_COUNT : 1); side++)
        for (uint32_t row = 1; row < regions->count; row++) {
            SCRATCH(scratch);
            if (is_own &&
                (regions->kind[row] != REGION_CORTEX || regions->side[row] != side ||
                 !vec3_is_finite(parcellation->centers[row]) ||
                 lexicon_look_up(&scratch, array_text(&regions->name, row)).is_bare_cortex))
                continue;
            if (count < network->file.node_count) network->point_of_node[count] = row;
            count++;
        }
    if (count != network->file.node_count) return false;
    log_warning(network->bake->log,
                "%s have no names, and were taken to follow the %zu regions of "
                "%s from %s to %s; give --names if their order is another",
                network->role, count, parcellation->title,
                array_text(&regions->name, network->point_of_node[0]),
                array_text(&regions->name, network->point_of_node[count - 1]));
    return true;
}

/* Turns point_of_node from rows of the regions into the points that are made of them. */
static bool put_centers(Network *network, const Parcellation *parcellation, Error *error) {
    Arena *arena = network->bake->arena;
    size_t most = parcellation->regions.count;
    PointFile points = {.positions = arena_array(arena, Vec3, most),
                        .names = arena_array(arena, const char *, most),
                        .rows = arena_array(arena, uint32_t, most)};
    uint32_t *made = arena_array(network->scratch, uint32_t, most); /* a point's number and 1 */
    for (size_t node = 0; node < network->file.node_count; node++) {
        uint32_t row = network->point_of_node[node];
        if (!made[row] && vec3_is_finite(parcellation->centers[row])) {
            points.positions[points.count] = parcellation->centers[row];
            points.names[points.count] = array_text(&parcellation->regions.name, row);
            points.rows[points.count] = (uint32_t)points.row_count;
            made[row] = (uint32_t)++points.count;
        } else if (!made[row]) {
            log_warning(network->bake->log, "%s: %s lies nowhere in this brain, and was left out",
                        network->role, array_text(&parcellation->regions.name, row));
        }
        points.row_count = network->file.is_list ? points.count : node + 1;
        network->point_of_node[node] = made[row] ? made[row] - 1 : NO_POINT;
    }
    if (!points.count)
        return fail(error, "%s: none of their regions lies in this brain; check the atlas",
                    network->role);
    log_found(network->bake->log, "%s join the centres of %zu regions of %s", network->role,
              points.count, parcellation->title);
    return step_put_points(network->bake, &points, NULL, "Regions", error);
}

/* The latest atlas is tried first, and the subject's own regions last. */
static bool join_regions(Network *network, bool *is_found, Error *error) {
    Bundle *bundle = network->bake->bundle;
    size_t own = bundle_count(bundle, "/atlases");
    for (size_t n = 0; n <= own; n++) {
        size_t index = n < own ? own - 1 - n : own;
        Parcellation parcellation;
        if (index != own && !bundle_has(bundle, "/atlases/%zu/labels", index)) continue;
        if (!get_parcellation(network, index, &parcellation, error)) return false;
        *is_found = network->file.names.count
                        ? match_regions_by_name(network, &parcellation)
                        : match_regions_by_count(network, &parcellation, index == own);
        if (*is_found) return put_centers(network, &parcellation, error);
    }
    return true;
}

/* ---- The step ---- */

static bool find_nodes(Network *network, const char *path, Error *error) {
    Bundle *bundle = network->bake->bundle;
    const EdgeFile *file = &network->file;
    PointSet set = {0};
    bool has_points = points_count(bundle) > 0, is_found = false;
    network->point_of_node = arena_array(network->scratch, uint32_t, file->node_count);
    if (has_points && !points_get(network->scratch, bundle, points_count(bundle) - 1, &set, error))
        return false;
    if (has_points && (file->names.count ? match_names(network, &set) : match_rows(network, &set)))
        return true;
    if (!join_regions(network, &is_found, error)) return false;
    if (is_found || (has_points && match_rows(network, &set))) return true;
    if (network->unknown)
        return fail(error,
                    "%s: '%.60s' names neither one point nor one region; correct it, or give "
                    "--points or --atlas before it",
                    path, network->unknown);
    return fail(error,
                "%s: has %zu rows, which fit neither the %zu points before it nor any "
                "parcellation; give its --points before it, or its regions with --names",
                path, file->node_count, set.count);
}

static bool read_network(Network *network, const Input *input, Error *error) {
    EdgeFile *file = &network->file;
    const char *names = input->options.names;
    if (!edge_file_read(network->scratch, input->path, file, error)) return false;
    log_input(network->bake->log, network->role, input->path);
    if (!file->node_count)
        return fail(error, "%s: has no connections; check the file", input->path);
    if (!names || file->is_list || names == network->bake->request->shared.names) return true;
    if (!edge_file_read_names(network->scratch, names, &file->names, error)) return false;
    log_text_input(network->bake->log, text_format(network->scratch, "%s names", network->role),
                   names);
    if (file->names.count == file->node_count + 1) /* a heading */
        file->names = texts_slice(file->names, 1, file->node_count);
    return file->names.count == file->node_count ||
           fail(error, "%s: has %zu names for %zu rows; give one for each", names,
                file->names.count, file->node_count);
}

bool step_edges(Bake *bake, const Input *input, Error *error) {
    SCRATCH(scratch);
    Bundle *bundle = bake->bundle;
    size_t number = edges_count(bundle);
    Network network = {bake, &scratch, text_format(bake->arena, "edges %zu", number)};
    log_stage(bake->log, "Reading %s", network.role);
    if (!read_network(&network, input, error) || !find_nodes(&network, input->path, error))
        return false;
    edge_file_join(&network.file, network.point_of_node);
    size_t count = network.file.edges.count;
    if (count > LIMIT_EDGES)
        return fail(error, "%s: has over %zu connections; set the weakest to 0", input->path,
                    LIMIT_EDGES);
    if (network.file.is_directed)
        log_warning(bake->log, "%s differ by direction, and each pair's stronger one is drawn",
                    network.role);

    uint32_t *ends = arena_array(bake->arena, uint32_t, 2 * count);
    float *weights = arena_array(bake->arena, float, count);
    for (size_t i = 0; i < count; i++) {
        memcpy(&ends[2 * i], network.file.edges.items[i].ends, 2 * sizeof *ends);
        weights[i] = network.file.edges.items[i].weight;
    }
    const char *title = input->options.title;
    bundle_put_text(bundle, title ? title : step_untitled(&scratch, "Connections", number),
                    "/edges/%zu/title", number);
    bundle_put_number(bundle, (double)points_count(bundle) - 1, "/edges/%zu/points", number);
    bundle_put(bundle, ends, SHAPE(count), "/edges/%zu/ends", number);
    bundle_put(bundle, weights, SHAPE(count), "/edges/%zu/weights", number);
    log_found(bake->log, "%s: %zu connections", network.role, count);
    return true;
}

/* Turns each hemisphere's surfaces into what the viewer draws and queries. Occlusion spreads over
 * every thread by itself; the other stages are serial, so they run side by side as tasks. */
#include "bake/steps/steps.h"

#include <assert.h>

#include "bake/stages/mesh/anchors.h"
#include "bake/stages/mesh/coarsen.h"
#include "bake/stages/mesh/curvature.h"
#include "bake/stages/mesh/face_clusters.h"
#include "bake/stages/mesh/flat_map.h"
#include "bake/stages/mesh/hull.h"
#include "bake/stages/mesh/inflated.h"
#include "bake/stages/mesh/normals.h"
#include "bake/stages/occlusion/occlusion.h"
#include "common/kdtree.h"
#include "formats/surface/flat.h"

/* The tolerances that the levels of detail are tried at, each the last times the root of 2. */
static const float DETAIL_TOLERANCES_MM[] = {0.09f, 0.125f, 0.18f, 0.25f, 0.35f,
                                             0.5f,  0.7f,   1,     1.4f};

/* A level is kept if it has at most this share of the faces of the one before. */
static const float DETAIL_WORTH_KEEPING = 0.75f;

typedef struct {
    Bake *bake;
    const char *name; /* "lh" or "rh" */
    const SubjectHemisphere *source;
    Mesh outer; /* without vertices if the hemisphere is absent */
    HalfEdges edges;
    const Vec3 *normals;
    const float *visibility;
    Array region, border_mm;
    uint32_t region_count;
    const Anchor *anchors;
} Hemisphere;

/* ---- The surfaces as they were read ---- */

static bool has_pial(const Hemisphere *h) {
    return h->source->pial.vertex_count > 0;
}

static void connect_faces(Hemisphere *h) {
    Arena *arena = h->bake->arena;
    h->edges = half_edges_build(arena, &h->outer);
    assert(half_edges_are_valid(&h->edges));
    h->normals = normals_of_vertices(arena, &h->edges);
}

/* A few defects spoil only their own pixels. With no common winding, nothing says what is inside.
 */
static bool report_defects(const Hemisphere *h, Error *error) {
    Log *log = h->bake->log;
    const char *kind = has_pial(h) ? "pial" : "white";
    MeshDefects d = h->edges.defects;
    if (h->outer.face_count == 0)
        return fail(error, "%s.%s: has no faces; give a triangle mesh", h->name, kind);
    if (d.misoriented_edges > 4 + h->outer.face_count / 20)
        return fail(error,
                    "%s.%s: its faces are wound both ways (they disagree at %u edges); "
                    "orient them in a mesh editor",
                    h->name, kind, d.misoriented_edges);
    if (d.open_edges)
        log_warning(log, "%s.%s is open, along %u edges; a cut through the opening has no cap",
                    h->name, kind, d.open_edges);
    if (mesh_defect_count(d) > d.open_edges)
        log_warning(log,
                    "%s.%s is non-manifold (%u branching edges, %u misoriented edges, %u pinched "
                    "vertices, %u collapsed faces); it is drawn as it is",
                    h->name, kind, d.branching_edges, d.misoriented_edges, d.pinched_vertices,
                    d.collapsed_faces);
    return true;
}

static void put_vectors(const Hemisphere *h, const Vec3 *vectors, uint32_t count,
                        const char *path) {
    bundle_put(h->bake->bundle, vectors, SHAPE(count), "/cortex/%s/%s", h->name, path);
}

static void put_outer_surface(const Hemisphere *h) {
    Bundle *bundle = h->bake->bundle;
    Mesh outer = h->outer;
    put_vectors(h, outer.positions, outer.vertex_count,
                has_pial(h) ? "pial/positions" : "white/positions");
    put_vectors(h, h->normals, outer.vertex_count, "normals");
    bundle_put(bundle, outer.faces, SHAPE(outer.face_count), "/cortex/%s/faces", h->name);
    bundle_put(bundle, h->edges.twin, SHAPE(outer.face_count), "/cortex/%s/half_edge_twins",
               h->name);
    bundle_put_number(bundle, mesh_defect_count(h->edges.defects), "/cortex/%s/defect_count",
                      h->name);
    bundle_put_number(bundle, (double)h->edges.euler_number, "/cortex/%s/euler_number", h->name);
}

/* ---- What is made from them ---- */

static void add_occlusion(Hemisphere *h) {
    OcclusionOptions options = {.ray_count = h->bake->request->ao_samples,
                                .is_closed = mesh_defect_count(h->edges.defects) == 0};
    h->visibility = occlusion_visibility(h->bake->arena, &h->outer, h->normals, options);
    bundle_put(h->bake->bundle, h->visibility, SHAPE(h->outer.vertex_count),
               "/cortex/%s/ambient_visibility", h->name);
}

static void add_tree(const Hemisphere *h, const Mesh *mesh, const char *group) {
    Bundle *bundle = h->bake->bundle;
    KdTree tree = kdtree_build(h->bake->arena, mesh);
    const Box *bounds = arena_copy(h->bake->arena, &tree.bounds, 1, sizeof tree.bounds);
    bundle_put(bundle, bounds, SHAPE(2), "/cortex/%s/%s/bounds", h->name, group);
    bundle_put(bundle, tree.nodes, SHAPE(tree.node_count), "/cortex/%s/%s/nodes", h->name, group);
    bundle_put(bundle, tree.leaf_faces, SHAPE(tree.leaf_face_count), "/cortex/%s/%s/leaf_faces",
               h->name, group);
}

static void add_inner_surface(const Hemisphere *h) {
    if (!has_pial(h) || h->source->white.vertex_count == 0) return;
    Mesh white = h->source->white;
    put_vectors(h, white.positions, white.vertex_count, "white/positions");
    if (white.faces != h->outer.faces)
        bundle_put(h->bake->bundle, white.faces, SHAPE(white.face_count), "/cortex/%s/white/faces",
                   h->name);
    add_tree(h, &white, "white/tree");
}

static void add_inflated(const Hemisphere *h, const Hemisphere *other) {
    const Mesh *inflated = &h->source->inflated;
    if (inflated->vertex_count != h->outer.vertex_count) return;
    HalfEdges placed = h->edges;
    placed.mesh.positions = inflated_place(h->bake->arena, inflated->positions, &h->outer,
                                           other->outer.vertex_count ? &other->outer : NULL);
    put_vectors(h, inflated->positions, inflated->vertex_count, "inflated/positions");
    put_vectors(h, placed.mesh.positions, inflated->vertex_count, "inflated/placed_positions");
    put_vectors(h, normals_of_vertices(h->bake->arena, &placed), inflated->vertex_count,
                "inflated/normals");
}

static bool put_flat(const Hemisphere *h, Side side, Error *error) {
    Bake *bake = h->bake;
    const char *path = h->source->flat_path;
    Mesh flat;
    if (!flat_read(bake->arena, path, &h->outer, &flat, error)) return false;
    const FlatPoint *points = flat_map_place(bake->arena, &flat, &h->outer, h->normals, side);
    if (!points)
        return fail(error,
                    "%s: is not flat, or is of another mesh; give what mris_flatten made of this "
                    "hemisphere",
                    path);
    log_input(bake->log, text_format(bake->arena, "%s.flat", h->name), path);
    log_found(bake->log, "%s.flat: %s, %u faces", h->name, path_name(path), flat.face_count);
    bundle_put(bake->bundle, points, SHAPE(flat.vertex_count), "/cortex/%s/flat/positions",
               h->name);
    bundle_put(bake->bundle, flat.faces, SHAPE(flat.face_count), "/cortex/%s/flat/faces", h->name);
    return true;
}

/* One that was only found in the subject's folder does not stop the bake. */
static bool add_flat(const Hemisphere *h, Side side, Error *error) {
    Error fault = {0};
    if (!h->source->flat_path || put_flat(h, side, &fault)) return true;
    if (h->bake->request->hemisphere[side].flat) return fail(error, "%s", fault.message);
    log_warning(h->bake->log, "no flat map was taken from %s", fault.message);
    return true;
}

/* The white surface's, if it shares the vertices, since the pial one's sulci are only creases. */
static void add_curvature(const Hemisphere *h) {
    HalfEdges edges = h->edges;
    if (h->source->white.faces == h->outer.faces) edges.mesh.positions = h->source->white.positions;
    bundle_put(h->bake->bundle, curvature_smoothed(h->bake->arena, &edges),
               SHAPE(h->outer.vertex_count), "/cortex/%s/curvature", h->name);
}

static void add_level(const Hemisphere *h, int level, Mesh mesh) {
    Bundle *bundle = h->bake->bundle;
    DetailLevel detail = face_clusters_build(h->bake->arena, &mesh);
    bundle_put(bundle, detail.faces, SHAPE(detail.face_count), "/cortex/%s/detail/%d/faces",
               h->name, level);
    bundle_put(bundle, detail.clusters, SHAPE(detail.cluster_count),
               "/cortex/%s/detail/%d/clusters", h->name, level);
    bundle_put(bundle, detail.cluster_offsets, SHAPE(detail.cluster_count + 1),
               "/cortex/%s/detail/%d/cluster_offsets", h->name, level);
}

static void add_coarser_levels(const Hemisphere *h) {
    SCRATCH(scratch);
    Coarsener *coarsener = coarsener_create(
        &scratch, (CoarsenerInput){&h->edges, h->normals, h->region.data, h->border_mm.data});
    float *error_mm = arena_array(h->bake->arena, float, COUNT_OF(DETAIL_TOLERANCES_MM) + 1);
    Mesh mesh = h->outer;
    int count = 1;
    for (size_t i = 0; i < COUNT_OF(DETAIL_TOLERANCES_MM); i++) {
        uint32_t face_count = coarsener_reduce(coarsener, DETAIL_TOLERANCES_MM[i]);
        if (face_count > DETAIL_WORTH_KEEPING * mesh.face_count) continue;
        mesh = coarsener_mesh(&scratch, coarsener);
        error_mm[count] = DETAIL_TOLERANCES_MM[i];
#pragma omp task
        add_level(h, count, mesh);
        count++;
    }
    bundle_put(h->bake->bundle, error_mm, SHAPE(count), "/cortex/%s/detail_error_mm", h->name);
#pragma omp taskwait
}

static void add_hull_and_anchors(Hemisphere *h) {
    Mesh hull = hull_of_surface(h->bake->arena, &h->outer, h->visibility);
    put_vectors(h, hull.positions, hull.vertex_count, "hull/positions");
    bundle_put(h->bake->bundle, hull.faces, SHAPE(hull.face_count), "/cortex/%s/hull/faces",
               h->name);
    AnchorSurface surface = {.mesh = h->outer,
                             .hull = hull,
                             .normals = h->normals,
                             .ambient_visibility = h->visibility,
                             .border_mm = h->border_mm.data,
                             .region = h->region.data,
                             .region_count = h->region_count};
    h->anchors = anchors_place(h->bake->arena, &surface);
}

/* A region that lies on both hemispheres is anchored where more of it is. Row 0 is no region. */
static void put_anchors(Bake *bake, const Hemisphere both[SIDE_COUNT], size_t region_count) {
    Vec3 *positions = arena_array(bake->arena, Vec3, region_count);
    Vec3 *normals = arena_array(bake->arena, Vec3, region_count);
    for (size_t row = 0; row < region_count; row++) {
        Anchor best = {vec3_of(NAN, NAN, NAN), vec3_of(NAN, NAN, NAN)};
        for (Side side = 0; side < SIDE_COUNT && row > 0; side++)
            if (both[side].anchors && both[side].anchors[row].vertex_count > best.vertex_count)
                best = both[side].anchors[row];
        positions[row] = best.position;
        normals[row] = best.normal;
    }
    bundle_put(bake->bundle, positions, SHAPE(region_count), "/regions/anchor");
    bundle_put(bake->bundle, normals, SHAPE(region_count), "/regions/anchor_normal");
}

/* ---- The step ---- */

static bool is_present(const Hemisphere *h) {
    return h->outer.vertex_count > 0;
}

static bool start_hemisphere(Bake *bake, Side side, size_t region_count, Hemisphere *h,
                             Error *error) {
    *h = (Hemisphere){bake, side_name(side), &bake->subject.hemisphere[side],
                      .region_count = region_count};
    h->outer = subject_outer_surface(h->source);
    return !is_present(h) ||
           (bundle_get(bake->bundle, &h->region, error, "/cortex/%s/region", h->name) &&
            bundle_get(bake->bundle, &h->border_mm, error, "/cortex/%s/border_mm", h->name));
}

/* The longest tasks go first. */
static void run_serial_stages(Hemisphere both[SIDE_COUNT]) {
#pragma omp parallel
#pragma omp single
    for (int task = 0; task < 7 * SIDE_COUNT; task++) {
        Hemisphere *h = &both[task % SIDE_COUNT];
        if (!is_present(h)) continue;
#pragma omp task
        switch (task / SIDE_COUNT) {
        case 0: add_coarser_levels(h); break;
        case 1: add_hull_and_anchors(h); break;
        case 2: add_inner_surface(h); break;
        case 3: add_level(h, 0, h->outer); break;
        case 4: add_tree(h, &h->outer, "tree"); break;
        case 5: add_curvature(h); break;
        default: add_inflated(h, &both[(task + 1) % SIDE_COUNT]);
        }
    }
}

bool step_cortex(Bake *bake, Error *error) {
    Array names;
    Hemisphere both[SIDE_COUNT];
    if (!bundle_get(bake->bundle, &names, error, "/regions/name")) return false;
    for (Side side = 0; side < SIDE_COUNT; side++)
        if (!start_hemisphere(bake, side, names.rows, &both[side], error)) return false;

#pragma omp parallel for
    for (int side = 0; side < SIDE_COUNT; side++)
        if (is_present(&both[side])) connect_faces(&both[side]);
    for (Hemisphere *h = both; h < both + SIDE_COUNT; h++)
        if (is_present(h) && (!report_defects(h, error) || !add_flat(h, (Side)(h - both), error)))
            return false;

    for (Hemisphere *h = both; h < both + SIDE_COUNT; h++) {
        if (!is_present(h)) continue;
        log_stage(bake->log, "Ambient occlusion, %s", h->name);
        put_outer_surface(h);
        add_occlusion(h);
    }
    if (is_present(&both[SIDE_LEFT]) || is_present(&both[SIDE_RIGHT]))
        log_stage(bake->log, "Trees, hulls and levels of detail");
    run_serial_stages(both);
    put_anchors(bake, both, names.rows);
    return true;
}

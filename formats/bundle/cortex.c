#include "formats/bundle/cortex.h"

/* So that the counts fit their fields, and three times a face count a GLsizei. */
static const size_t MOST_ROWS = INT32_MAX / 3;

/* Gets /cortex/SIDE/GROUPNAME, where `group` is empty or ends with a slash. */
static bool get(Bundle *bundle, Side side, const char *group, const char *name, Array *array,
                Error *error) {
    if (!bundle_get(bundle, array, error, "/cortex/%s/%s%s", side_name(side), group, name))
        return false;
    return array->rows <= MOST_ROWS ||
           bundle_fail(bundle, error, "/cortex/%s/%s%s is too large", side_name(side), group, name);
}

static bool has(Bundle *bundle, Side side, const char *name) {
    return bundle_has(bundle, "/cortex/%s/%s", side_name(side), name);
}

bool cortex_exists(Bundle *bundle, Side side) {
    return has(bundle, side, "faces");
}

bool cortex_has_boundary(Bundle *bundle, Side side, Boundary boundary) {
    if (boundary == BOUNDARY_OUTER) return cortex_exists(bundle, side);
    return has(bundle, side, "pial/positions") && has(bundle, side, "white/positions");
}

bool cortex_has_inflated(Bundle *bundle, Side side) {
    return has(bundle, side, "inflated/placed_positions");
}

bool cortex_has_flat(Bundle *bundle, Side side) {
    return has(bundle, side, "flat/faces");
}

/* Positions that go with /cortex/SIDE/faces. The schema lets the white ones have another count. */
static bool get_positions(Bundle *bundle, Side side, Boundary boundary, Array *positions,
                          Error *error) {
    bool is_pial = boundary == BOUNDARY_OUTER && has(bundle, side, "pial/positions");
    Array vertices;
    if (!get(bundle, side, is_pial ? "pial/" : "white/", "positions", positions, error) ||
        !bundle_get_shape(bundle, &vertices, error, "/cortex/%s/region", side_name(side)))
        return false;
    return positions->rows == vertices.rows ||
           bundle_fail(bundle, error, "/cortex/%s/white/positions has %zu rows, not %zu",
                       side_name(side), positions->rows, vertices.rows);
}

bool cortex_get_surface(Bundle *bundle, Side side, CortexSurface *surface, Error *error) {
    Array positions, normals, visibility, region, border, errors, curvature = {0}, depth = {0};
    if (!get_positions(bundle, side, BOUNDARY_OUTER, &positions, error) ||
        !get(bundle, side, "", "normals", &normals, error) ||
        !get(bundle, side, "", "ambient_visibility", &visibility, error) ||
        (has(bundle, side, "curvature") &&
         !get(bundle, side, "", "curvature", &curvature, error)) ||
        (has(bundle, side, "sulcal_depth") &&
         !get(bundle, side, "", "sulcal_depth", &depth, error)) ||
        !get(bundle, side, "", "region", &region, error) ||
        !get(bundle, side, "", "border_mm", &border, error) ||
        !get(bundle, side, "", "detail_error_mm", &errors, error))
        return false;
    if (positions.rows == 0 || errors.rows == 0 ||
        errors.rows != bundle_count(bundle, "/cortex/%s/detail", side_name(side)))
        return bundle_fail(bundle, error, "/cortex/%s lacks its vertices or a level of detail",
                           side_name(side));
    *surface = (CortexSurface){.vertex_count = positions.rows,
                               .positions = positions.data,
                               .normals = normals.data,
                               .ambient_visibility = visibility.data,
                               .curvature = curvature.data,
                               .sulcal_depth_mm = depth.data,
                               .region = region.data,
                               .border_mm = border.data,
                               .detail_error_mm = errors.data,
                               .detail_count = errors.rows};
    return true;
}

bool cortex_get_inflated(Bundle *bundle, Side side, InflatedSurface *inflated, Error *error) {
    Array positions, normals;
    if (!get(bundle, side, "inflated/", "placed_positions", &positions, error) ||
        !get(bundle, side, "inflated/", "normals", &normals, error))
        return false;
    *inflated = (InflatedSurface){positions.data, normals.data};
    return true;
}

bool cortex_get_flat(Bundle *bundle, Side side, FlatSurface *flat, Error *error) {
    const float farthest_mm = 1e6f;
    Array positions, faces;
    if (!get(bundle, side, "flat/", "positions", &positions, error) ||
        !get(bundle, side, "flat/", "faces", &faces, error))
        return false;
    FlatSurface got = {positions.data, faces.data, faces.rows, box_empty()};
    for (uint32_t f = 0; f < got.face_count; f++)
        for (int c = 0; c < 3; c++) {
            const float *point = got.positions[got.faces[f].corner[c]];
            if (!(fabsf(point[0]) + fabsf(point[1]) < farthest_mm))
                return bundle_fail(bundle, error, "/cortex/%s/flat has a corner with no place",
                                   side_name(side));
            got.bounds = box_with_point(got.bounds, vec3_of(point[0], point[1], 0));
        }
    *flat = got;
    return got.face_count > 0 ||
           bundle_fail(bundle, error, "/cortex/%s/flat has no faces", side_name(side));
}

bool cortex_get_detail(Bundle *bundle, Side side, uint32_t level, DetailLevel *detail,
                       Error *error) {
    SCRATCH(scratch);
    const char *group = text_format(&scratch, "detail/%u/", level);
    Array faces, offsets, clusters;
    if (!get(bundle, side, group, "faces", &faces, error) ||
        !get(bundle, side, group, "cluster_offsets", &offsets, error) ||
        !get(bundle, side, group, "clusters", &clusters, error))
        return false;
    *detail = (DetailLevel){faces.data, offsets.data, clusters.data, faces.rows, clusters.rows};
    return true;
}

static bool get_own_mesh(Bundle *bundle, Side side, const char *group, Mesh *mesh, Error *error) {
    Array positions, faces;
    if (!get(bundle, side, group, "positions", &positions, error) ||
        !get(bundle, side, group, "faces", &faces, error))
        return false;
    *mesh = (Mesh){positions.data, faces.data, positions.rows, faces.rows};
    return true;
}

bool cortex_get_mesh(Bundle *bundle, Side side, Boundary boundary, Mesh *mesh, Error *error) {
    if (boundary == BOUNDARY_WHITE && has(bundle, side, "white/faces"))
        return get_own_mesh(bundle, side, "white/", mesh, error);
    Array positions, faces;
    if (!get_positions(bundle, side, boundary, &positions, error) ||
        !get(bundle, side, "", "faces", &faces, error))
        return false;
    *mesh = (Mesh){positions.data, faces.data, positions.rows, faces.rows};
    return true;
}

bool cortex_has_tree(Bundle *bundle, Side side, Boundary boundary) {
    return has(bundle, side, boundary == BOUNDARY_WHITE ? "white/tree" : "tree");
}

bool cortex_get_tree(Bundle *bundle, Side side, Boundary boundary, KdTree *tree, Error *error) {
    const char *group = boundary == BOUNDARY_WHITE ? "white/tree/" : "tree/";
    Mesh mesh;
    Array bounds, nodes, leaf_faces;
    if (!cortex_get_mesh(bundle, side, boundary, &mesh, error) ||
        !get(bundle, side, group, "bounds", &bounds, error) ||
        !get(bundle, side, group, "nodes", &nodes, error) ||
        !get(bundle, side, group, "leaf_faces", &leaf_faces, error))
        return false;
    *tree = (KdTree){
        mesh, *(const Box *)bounds.data, nodes.data, leaf_faces.data, nodes.rows, leaf_faces.rows};
    return kdtree_is_valid(tree) ||
           bundle_fail(bundle, error, "/cortex/%s/%snodes is not a tree of this surface's faces",
                       side_name(side), group);
}

bool cortex_get_hull(Bundle *bundle, Side side, Mesh *hull, Error *error) {
    return get_own_mesh(bundle, side, "hull/", hull, error);
}

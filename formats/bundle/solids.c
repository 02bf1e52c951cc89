#include "formats/bundle/solids.h"

bool solid_exists(Bundle *bundle, SolidKind kind) {
    return bundle_has(bundle, "/solids/%s/faces", solid_name(kind));
}

bool solid_get(Bundle *bundle, SolidKind kind, Solid *solid, Error *error) {
    static const float no_error_mm = 0;
    const char *name = solid_name(kind);
    Array positions, normals, visibility, region, border, faces, clusters, offsets;
#define GET(array, dataset) bundle_get(bundle, &(array), error, "/solids/%s/" dataset, name)
    if (!GET(positions, "positions") || !GET(normals, "normals") ||
        !GET(visibility, "ambient_visibility") || !GET(region, "region") ||
        !GET(border, "border_mm") || !GET(faces, "faces") || !GET(clusters, "clusters") ||
        !GET(offsets, "cluster_offsets"))
        return false;
#undef GET
    if (positions.rows > INT32_MAX / 3 || faces.rows > INT32_MAX / 3)
        return bundle_fail(bundle, error, "/solids/%s is too large", name);
    *solid = (Solid){{.vertex_count = positions.rows,
                      .positions = positions.data,
                      .normals = normals.data,
                      .ambient_visibility = visibility.data,
                      .region = region.data,
                      .border_mm = border.data,
                      .detail_error_mm = &no_error_mm,
                      .detail_count = 1},
                     {faces.data, offsets.data, clusters.data, faces.rows, clusters.rows},
                     {positions.data, faces.data, positions.rows, faces.rows}};
    return true;
}

bool solids_get_midline(Bundle *bundle, Plane *midline, Error *error) {
    Array numbers;
    if (!bundle_has(bundle, "/space/midline")) return true;
    if (!bundle_get(bundle, &numbers, error, "/space/midline")) return false;
    *midline = *(const Plane *)numbers.data;
    return fabsf(vec3_length(midline->normal) - 1) < 1e-3f ||
           bundle_fail(bundle, error, "/space/midline has no normal of length 1");
}

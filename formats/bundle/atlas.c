#include "formats/bundle/atlas.h"

#include <strings.h>

#include "formats/bundle/subject.h"

bool atlas_get_regions(Bundle *bundle, size_t index, Atlas *atlas, Error *error) {
    SCRATCH(scratch);
    *atlas = (Atlas){0};
    const char *group = text_format(&scratch, "/atlases/%zu/regions", index);
    return bundle_get_text(bundle, &atlas->title, error, "/atlases/%zu/title", index) &&
           regions_get_group(bundle, group, &atlas->regions, error);
}

/* The subject's own atlas has the rows of /regions, and shares their volume. */
static bool get_subject_labels(Bundle *bundle, Atlas *atlas, Error *error) {
    Regions regions;
    if (!regions_get(bundle, &regions, error) || !subject_get_labels(bundle, &atlas->labels, error))
        return false;
    return (atlas->labels.values && regions.count == atlas->regions.count) ||
           bundle_fail(bundle, error, "an atlas has no label volume");
}

bool atlas_get(Bundle *bundle, size_t index, Atlas *atlas, Error *error) {
    if (!atlas_get_regions(bundle, index, atlas, error)) return false;
    if (!bundle_has(bundle, "/atlases/%zu/labels", index))
        return get_subject_labels(bundle, atlas, error);
    const void *values;
    if (!bundle_get_volume(bundle, &atlas->labels.grid, &values, error, "/atlases/%zu/labels",
                           index))
        return false;
    atlas->labels.values = values;
    return true;
}

/* Depth first means that a node's parent is the node before it, or lies above that one. */
static bool node_is_in_order(const Hierarchy *hierarchy, uint32_t node) {
    uint32_t parent = hierarchy->parent[node];
    if (node == 0) return parent == 0;
    uint32_t above = node - 1;
    while (above > parent) above = hierarchy->parent[above];
    return above == parent && hierarchy->region[parent] == 0;
}

bool atlas_get_hierarchy(Bundle *bundle, size_t index, Hierarchy *hierarchy, Error *error) {
    Array name, title, parent, region, bounds;
    if (!bundle_get(bundle, &name, error, "/atlases/%zu/nodes/name", index) ||
        !bundle_get(bundle, &title, error, "/atlases/%zu/nodes/title", index) ||
        !bundle_get(bundle, &parent, error, "/atlases/%zu/nodes/parent", index) ||
        !bundle_get(bundle, &region, error, "/atlases/%zu/nodes/region", index) ||
        !bundle_get(bundle, &bounds, error, "/atlases/%zu/nodes/bounds", index))
        return false;
    *hierarchy =
        (Hierarchy){(uint32_t)name.rows, name, title, parent.data, region.data, bounds.data};
    bool is_tree = hierarchy->node_count > 0;
    for (uint32_t node = 0; is_tree && node < hierarchy->node_count; node++)
        is_tree = node_is_in_order(hierarchy, node) && !box_is_empty(hierarchy->bounds[node]);
    return is_tree || bundle_fail(bundle, error, "/atlases/%zu/nodes is not a tree", index);
}

uint32_t hierarchy_end(const Hierarchy *hierarchy, uint32_t node) {
    uint32_t end = node + 1;
    while (end < hierarchy->node_count && hierarchy->parent[end] >= node) end++;
    return end;
}

bool hierarchy_find(const Hierarchy *hierarchy, const char *name, uint32_t *node) {
    for (*node = 0; *node < hierarchy->node_count; ++*node)
        if (strcasecmp(array_text(&hierarchy->name, *node), name) == 0) return true;
    return false;
}

bool atlas_get_parts(Bundle *bundle, size_t index, AtlasParts *parts, Error *error) {
    Array nodes, positions, normals, visibility, faces, offsets, errors;
    if (!bundle_get(bundle, &nodes, error, "/atlases/%zu/nodes/name", index) ||
        !bundle_get(bundle, &positions, error, "/atlases/%zu/parts/positions", index) ||
        !bundle_get(bundle, &normals, error, "/atlases/%zu/parts/normals", index) ||
        !bundle_get(bundle, &visibility, error, "/atlases/%zu/parts/ambient_visibility", index) ||
        !bundle_get(bundle, &faces, error, "/atlases/%zu/parts/faces", index) ||
        !bundle_get(bundle, &offsets, error, "/atlases/%zu/parts/face_offsets", index) ||
        !bundle_get(bundle, &errors, error, "/atlases/%zu/parts/detail_error_mm", index))
        return false;
    if (errors.rows == 0 || offsets.rows != errors.rows * nodes.rows + 1)
        return bundle_fail(bundle, error, "/atlases/%zu/parts does not fit its nodes", index);
    *parts = (AtlasParts){.node_count = (uint32_t)nodes.rows,
                          .vertex_count = (uint32_t)positions.rows,
                          .detail_count = (uint32_t)errors.rows,
                          .positions = positions.data,
                          .normals = normals.data,
                          .ambient_visibility = visibility.data,
                          .faces = faces.data,
                          .face_offsets = offsets.data,
                          .detail_error_mm = errors.data};
    return true;
}

Mesh atlas_part_mesh(const AtlasParts *parts, uint32_t node, uint32_t level) {
    const uint32_t *range = parts->face_offsets + (size_t)level * parts->node_count + node;
    return (Mesh){parts->positions, parts->faces + range[0], parts->vertex_count,
                  range[1] - range[0]};
}

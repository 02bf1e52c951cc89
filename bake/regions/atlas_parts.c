#include "bake/regions/atlas_parts.h"

static void put_nodes(Arena *arena, const NodeList *nodes, const Parts *parts, Bundle *bundle,
                      const char *group) {
    size_t count = nodes->count;
    const char **names = arena_array(arena, const char *, count);
    const char **titles = arena_array(arena, const char *, count);
    uint32_t *parents = arena_array(arena, uint32_t, count);
    uint16_t *regions = arena_array(arena, uint16_t, count);
    Box *bounds = arena_array(arena, Box, count);
    for (size_t n = 0; n < count; n++) {
        Node node = nodes->items[n];
        names[n] = node.name;
        titles[n] = node.title;
        parents[n] = node.parent;
        regions[n] = node.row;
        bounds[n] = mesh_bounds(&parts->part[node.row].level[0]);
    }
    for (size_t n = count; n-- > 1;) bounds[parents[n]] = box_union(bounds[parents[n]], bounds[n]);

    bundle_put_texts(bundle, names, count, "%s/nodes/name", group);
    bundle_put_texts(bundle, titles, count, "%s/nodes/title", group);
    bundle_put(bundle, parents, SHAPE(count), "%s/nodes/parent", group);
    bundle_put(bundle, regions, SHAPE(count), "%s/nodes/region", group);
    bundle_put(bundle, bounds, SHAPE(count), "%s/nodes/bounds", group);
}

static void put_vertices(Arena *arena, const NodeList *nodes, const Parts *parts, Bundle *bundle,
                         const char *group) {
    LIST(Vec3) positions = {0};
    LIST(int8_t) normals = {0};
    LIST(uint8_t) visibility = {0};
    for (size_t n = 0; n < nodes->count; n++) {
        const Part *part = &parts->part[nodes->items[n].row];
        for (uint32_t v = 0; v < part->level[0].vertex_count; v++) {
            list_push(arena, &positions, part->level[0].positions[v]);
            for (int axis = 0; axis < 3; axis++)
                list_push(arena, &normals, (int8_t)lroundf(127 * part->normals[v].raw[axis]));
            list_push(arena, &visibility, (uint8_t)lroundf(255 * part->ambient_visibility[v]));
        }
    }
    Shape shape = SHAPE(positions.count);
    bundle_put(bundle, positions.items, shape, "%s/parts/positions", group);
    bundle_put(bundle, normals.items, shape, "%s/parts/normals", group);
    bundle_put(bundle, visibility.items, shape, "%s/parts/ambient_visibility", group);
}

static void put_faces(Arena *arena, const NodeList *nodes, const Parts *parts, Bundle *bundle,
                      const char *group) {
    LIST(Face) faces = {0};
    LIST(uint32_t) offsets = {0};
    list_push(arena, &offsets, 0);
    for (int level = 0; level < PART_DETAIL_COUNT; level++)
        for (uint32_t n = 0, first = 0; n < nodes->count; n++) {
            const Mesh *mesh = &parts->part[nodes->items[n].row].level[level];
            for (uint32_t f = 0; f < mesh->face_count; f++) {
                const uint32_t *own = mesh->faces[f].corner;
                list_push(arena, &faces, (Face){{first + own[0], first + own[1], first + own[2]}});
            }
            list_push(arena, &offsets, (uint32_t)faces.count);
            first += mesh->vertex_count;
        }
    bundle_put(bundle, faces.items, SHAPE(faces.count), "%s/parts/faces", group);
    bundle_put(bundle, offsets.items, SHAPE(offsets.count), "%s/parts/face_offsets", group);
    bundle_put(bundle, arena_copy(arena, parts->detail_error_mm, PART_DETAIL_COUNT, sizeof(float)),
               SHAPE(PART_DETAIL_COUNT), "%s/parts/detail_error_mm", group);
}

void atlas_parts_put(Arena *arena, const NodeList *nodes, const Parts *parts, Bundle *bundle,
                     const char *group) {
    put_nodes(arena, nodes, parts, bundle, group);
    put_vertices(arena, nodes, parts, bundle, group);
    put_faces(arena, nodes, parts, bundle, group);
}

#include "formats/bundle/context.h"

static const char *group_of(Arena *arena, int number) {
    return number == CONTEXT_HEAD ? "/context/head" : text_format(arena, "/context/%d", number);
}

int context_count(Bundle *bundle) {
    return (int)bundle_count(bundle, "/context");
}

bool context_has_head(Bundle *bundle) {
    return bundle_has(bundle, "/context/head");
}

bool context_get_title(Bundle *bundle, int number, const char **title, Error *error) {
    SCRATCH(scratch);
    return bundle_get_text(bundle, title, error, "%s/title", group_of(&scratch, number));
}

bool context_get_surface(Bundle *bundle, int number, ContextSurface *surface, Error *error) {
    SCRATCH(scratch);
    const char *group = group_of(&scratch, number);
    Array positions, normals, visibility, faces;
    if (!bundle_get(bundle, &positions, error, "%s/positions", group) ||
        !bundle_get(bundle, &normals, error, "%s/normals", group) ||
        !bundle_get(bundle, &visibility, error, "%s/ambient_visibility", group) ||
        !bundle_get(bundle, &faces, error, "%s/faces", group))
        return false;
    if (faces.rows == 0 || faces.rows > INT32_MAX / 3 || positions.rows > UINT32_MAX)
        return bundle_fail(bundle, error, "%s has no faces, or too many", group);
    Mesh mesh = {positions.data, faces.data, (uint32_t)positions.rows, (uint32_t)faces.rows};
    *surface = (ContextSurface){mesh, normals.data, visibility.data};
    return true;
}

void context_put(Bundle *bundle, int number, const char *title, const ContextSurface *surface) {
    SCRATCH(scratch);
    const char *group = group_of(&scratch, number);
    Shape vertices = SHAPE(surface->mesh.vertex_count);
    bundle_put_text(bundle, title, "%s/title", group);
    bundle_put(bundle, surface->mesh.positions, vertices, "%s/positions", group);
    bundle_put(bundle, surface->normals, vertices, "%s/normals", group);
    bundle_put(bundle, surface->ambient_visibility, vertices, "%s/ambient_visibility", group);
    bundle_put(bundle, surface->mesh.faces, SHAPE(surface->mesh.face_count), "%s/faces", group);
}

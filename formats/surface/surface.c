#include "formats/gzip.h"
#include "formats/limits.h"
#include "formats/surface/surface_parsers.h"

static bool check_surface(const Surface *surface, Error *error) {
    if (!surface->face_count) return fail(error, "has no faces; give a whole surface");
    for (uint32_t v = 0; v < surface->vertex_count; v++)
        for (int axis = 0; axis < 3; axis++)
            if (!(fabsf(surface->positions[v].raw[axis]) <= LIMIT_COORDINATE_MM))
                return fail(error, "vertex %u has a coordinate of %g mm; make the surface again", v,
                            (double)surface->positions[v].raw[axis]);
    for (uint32_t f = 0; f < surface->face_count; f++)
        for (int c = 0; c < 3; c++)
            if (surface->faces[f].corner[c] >= surface->vertex_count)
                return fail(error, "face %u uses vertex %u of %u; make the surface again", f,
                            surface->faces[f].corner[c], surface->vertex_count);
    return true;
}

bool surface_read(Arena *arena, const char *path, Surface *surface, Error *error) {
    SCRATCH(scratch);
    Bytes bytes;
    if (!gzip_load(&scratch, path, &bytes, error)) return false;
    *surface = (Surface){0};
    bool parsed =
        gifti_recognize(bytes)
            ? gifti_parse_surface(arena, bytes, path_folder(&scratch, path), surface, error)
            : freesurfer_parse_surface(arena, bytes, surface, error);
    return (parsed && check_surface(surface, error)) || fail_within(error, "%s", path);
}

bool surface_labels_read(Arena *arena, const char *path, SurfaceLabels *labels, Error *error) {
    SCRATCH(scratch);
    Bytes bytes;
    if (!gzip_load(&scratch, path, &bytes, error)) return false;
    *labels = (SurfaceLabels){0};
    bool parsed = gifti_recognize(bytes)
                      ? gifti_parse_labels(arena, bytes, path_folder(&scratch, path), labels, error)
                      : annot_parse(arena, bytes, labels, error);
    return parsed || fail_within(error, "%s", path);
}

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

/* The file's table is for the whole brain, so only the entries that this side uses are kept. Its
 * key 0 is no label. */
static bool read_cifti_labels(Arena *arena, const char *path, Side side, SurfaceLabels *labels,
                              Error *error) {
    SCRATCH(scratch);
    VertexData data;
    if (!vertex_data_read(&scratch, path, &data, error)) return false;
    const LabelTable *all = &data.header.labels;
    const VertexPart *part = &data.part[side];
    if (!all->count || all->count > LIMIT_LABELS || !part->vertex_count)
        return fail(error, "%s: has no table of labels for %s; give a .dlabel.nii or an .annot",
                    path, side_name(side));
    LabelIndex by_key = label_index_build(&scratch, all, label_entry_id);
    int32_t *entries = arena_array(arena, int32_t, part->vertex_count);
    int32_t *kept_at = arena_array(&scratch, int32_t, all->count);
    *labels = (SurfaceLabels){entries, part->vertex_count};
    for (uint32_t v = 0; v < part->vertex_count; v++) {
        float key = vertex_data_value(&data, 0, vertex_part_row(part, v));
        entries[v] = key != 0 && fabsf(key) < 1e9f ? label_index_find(&by_key, (int32_t)key) : -1;
        if (entries[v] >= 0) kept_at[entries[v]] = 1;
    }
    for (size_t n = 0; n < all->count; n++) {
        if (!kept_at[n]) continue;
        LabelEntry entry = all->items[n];
        entry.name = text_format(arena, "%s", entry.name);
        kept_at[n] = (int32_t)labels->table.count;
        list_push(arena, &labels->table, entry);
    }
    for (uint32_t v = 0; v < part->vertex_count; v++)
        if (entries[v] >= 0) entries[v] = kept_at[entries[v]];
    return true;
}

bool surface_labels_read(Arena *arena, const char *path, Side side, SurfaceLabels *labels,
                         Error *error) {
    SCRATCH(scratch);
    if (image_is_list(path)) return read_cifti_labels(arena, path, side, labels, error);
    Bytes bytes;
    if (!gzip_load(&scratch, path, &bytes, error)) return false;
    *labels = (SurfaceLabels){0};
    bool parsed = gifti_recognize(bytes)
                      ? gifti_parse_labels(arena, bytes, path_folder(&scratch, path), labels, error)
                      : annot_parse(arena, bytes, labels, error);
    return parsed || fail_within(error, "%s", path);
}

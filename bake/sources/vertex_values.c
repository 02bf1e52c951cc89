/* Files of values on vertices, onto the subject: which side each is of, and CIFTI's voxels. */
#include "bake/sources/correspondence.h"
#include "bake/sources/sides.h"

typedef struct {
    SideFile file[SIDE_COUNT]; /* without data for a side that is not given */
    const Blend *blends[SIDE_COUNT];
    const VertexData *named; /* the file that the user gave, which has any voxels */
} Source;

/* ---- Values ---- */

static float value_at(const SideFile *file, size_t frame, uint32_t vertex) {
    return vertex_data_value(file->data, frame, vertex_part_row(&file->part, vertex));
}

/* The edge of a mask, of a parcel or of the data stays sharp, and numbers of regions stay whole. */
static float blended(const SideFile *file, size_t frame, const Blend *blend) {
    float nearest = value_at(file, frame, blend->corner[0]);
    double sum = 0;
    bool are_whole = true;
    for (int c = 0; c < 3; c++) {
        float value = value_at(file, frame, blend->corner[c]);
        if (!value_is_data(value)) return nearest;
        are_whole &= value == roundf(value);
        sum += (double)blend->weight[c] * ((double)value - nearest);
    }
    return are_whole || file->data->is_parcelled ? nearest : (float)(nearest + sum);
}

static void read_frame(const SiteData *data, size_t frame, float *values) {
    const Source *source = data->source;
    for (Side side = 0; side < SIDE_COUNT; side++) {
        const SideFile *file = &source->file[side];
        for (uint32_t v = 0; v < data->sites.vertex_count[side]; v++)
            *values++ = !file->data            ? NAN
                        : source->blends[side] ? blended(file, frame, &source->blends[side][v])
                                               : value_at(file, frame, v);
    }
    for (size_t n = 0; n < source->named->voxels.count; n++)
        *values++ = vertex_data_value(source->named, frame, source->named->voxels.items[n].row);
}

/* ---- Sides ---- */

static bool read_file(Arena *arena, const SiteTask *task, const char *path, const VertexData **read,
                      Error *error) {
    VertexData *data = arena_new(arena, VertexData);
    if (!vertex_data_read(arena, path, data, error)) return false;
    for (size_t n = 0; n < data->header.files.count; n++)
        log_input(task->input.log, task->input.role, data->header.files.items[n]);
    *read = data;
    return true;
}

/* SPM and CAT12 put the right hemisphere after the left, in one array. */
static void split_in_two(Arena *arena, const SideFile *whole, uint32_t left, Source *source) {
    uint32_t right = whole->part.vertex_count - left, *rows = arena_array(arena, uint32_t, right);
    for (uint32_t v = 0; v < right; v++) rows[v] = left + v;
    source->file[SIDE_LEFT] = (SideFile){whole->path, whole->data, {left}};
    source->file[SIDE_RIGHT] = (SideFile){whole->path, whole->data, {right, rows}};
}

/* For a file whose content gives no side: its count, if that leaves no doubt, or else its name. */
static bool place_untold(Arena *arena, const SiteTask *task, NamedSide named, Source *source,
                         Error *error) {
    const PlacementTask *input = &task->input;
    SideFile file = {input->path, source->named, source->named->part[SIDE_COUNT]};
    uint32_t count = file.data->label_positions ? 0 : file.part.vertex_count;
    uint32_t left = task->cortex[SIDE_LEFT].outer.vertex_count,
             right = task->cortex[SIDE_RIGHT].outer.vertex_count;
    bool is_doubtful = named.side == SIDE_COUNT || named.is_weak;
    bool is_own_pair = left && right && count == left + right;
    if (is_doubtful &&
        (is_own_pair || (count % 2 == 0 && correspondence_is_template_count(count / 2)))) {
        split_in_two(arena, &file, is_own_pair ? left : count / 2, source);
        log_assumed(input->log, "%s holds both hemispheres, the left one first", input->role);
        return true;
    }
    Side side = named.side;
    if (side == SIDE_COUNT && count && (count == left) != (count == right) &&
        !correspondence_is_template_count(count))
        side = count == left ? SIDE_LEFT : SIDE_RIGHT;
    if (side == SIDE_COUNT)
        return fail(error,
                    "%s: has %u vertices, where the subject has %u and %u, and does not say of "
                    "which hemisphere; start its name with lh. or rh.",
                    input->path, file.part.vertex_count, left, right);
    if (is_doubtful)
        log_assumed(input->log, "%s is of %s, by %s; a name that starts with lh. or rh. is surer",
                    input->role, side_name(side),
                    named.side == SIDE_COUNT ? "its number of vertices" : "its path");
    source->file[side] = file;
    return true;
}

static bool add_partner(Arena *arena, const SiteTask *task, const char *path, Side side,
                        Source *source, Error *error) {
    const VertexData *data;
    if (!read_file(arena, task, path, &data, error)) return false;
    VertexPart part = data->part[data->part[side].vertex_count ? side : SIDE_COUNT];
    if (!part.vertex_count)
        return fail(error, "%s: is named for %s, but says that it is not; rename or correct it",
                    path, side_name(side));
    if (data->header.frame_count != source->named->header.frame_count)
        return fail(error,
                    "%s: has %zu frames, and the other hemisphere's file %zu; give a matching pair",
                    path, data->header.frame_count, source->named->header.frame_count);
    source->file[side] = (SideFile){path, data, part};
    return true;
}

static bool find_sides(Arena *arena, const SiteTask *task, Source *source, Error *error) {
    const PlacementTask *input = &task->input;
    const VertexData *data = source->named;
    NamedSide named = side_of_file(arena, input->path);
    for (Side side = 0; side < SIDE_COUNT; side++)
        if (data->part[side].vertex_count)
            source->file[side] = (SideFile){input->path, data, data->part[side]};
    if (data->part[SIDE_COUNT].vertex_count && !place_untold(arena, task, named, source, error))
        return false;
    if (named.side == SIDE_COUNT) return true;
    Side other = named.side == SIDE_LEFT ? SIDE_RIGHT : SIDE_LEFT;
    if (source->file[other].data && !source->file[named.side].data && !named.is_weak)
        log_warning(input->log, "%s is named for %s, but says that it is of %s, which was taken",
                    input->role, side_name(named.side), side_name(other));
    return source->file[other].data || !named.partner || !task->cortex[other].outer.vertex_count ||
           add_partner(arena, task, named.partner, other, source, error);
}

static bool match_sides(Arena *arena, const SiteTask *task, Source *source, SiteData *data,
                        Error *error) {
    const PlacementTask *input = &task->input;
    for (Side side = 0; side < SIDE_COUNT; side++) {
        const SideFile *file = &source->file[side];
        uint32_t own = task->cortex[side].outer.vertex_count;
        if (!own) continue;
        if (!file->data) {
            log_assumed(input->log, "%s has no values for %s", input->role, side_name(side));
            continue;
        }
        if (!correspondence_find(arena, task, side, file, &source->blends[side], error))
            return false;
        log_found(input->log, "%s: %s from %s", input->role, side_name(side),
                  path_name(file->path));
        data->given_count += own;
    }
    return data->given_count || source->named->voxels.count ||
           fail(error,
                "%s: is for a hemisphere whose surface the subject lacks; give the subject "
                "that it was made on",
                input->path);
}

/* ---- Voxels ---- */

static bool place_voxels(Arena *arena, const SiteTask *task, const VertexData *data,
                         PlacedVoxels *voxels, Error *error) {
    SCRATCH(scratch);
    *voxels = (PlacedVoxels){0};
    if (!data->voxels.count) return true;
    Image image = {data->header.volume, 1, .description = ""};
    float *is_listed = arena_array(&scratch, float, grid_count(&image.volume.grid));
    uint32_t *index = arena_array(arena, uint32_t, data->voxels.count);
    for (size_t n = 0; n < data->voxels.count; n++)
        is_listed[index[n] = data->voxels.items[n].voxel] = 1;
    image.volume.values = is_listed;
    Placement placement;
    if (!placement_of_image(&task->input, &image, &placement, error)) return false;
    *voxels = (PlacedVoxels){placement.grid, index, (uint32_t)data->voxels.count, placement.warp};
    return true;
}

/* ---- The whole ---- */

bool vertex_values_read(Arena *arena, const SiteTask *task, SiteData *data, Error *error) {
    SCRATCH(scratch);
    Source *source = arena_new(arena, Source);
    PlacedVoxels voxels;
    *data = (SiteData){.read_frame = read_frame, .source = source};
    if (!read_file(arena, task, task->input.path, &source->named, error) ||
        !find_sides(arena, task, source, error) || !match_sides(arena, task, source, data, error) ||
        !place_voxels(arena, task, source->named, &voxels, error))
        return false;
    data->sites = site_layout_of_vertices(arena, task->cortex, &voxels);
    uint32_t *site = arena_array(&scratch, uint32_t, voxels.count);
    for (uint32_t n = 0; n < voxels.count; n++) site[n] = data->sites.count - voxels.count + n;
    data->cells = site_layout_voxel_cells(arena, &voxels, site, site_layout_cell_mm(task->cortex));
    data->voxels = voxels;
    data->given_count += voxels.count;
    for (int part = 0; part <= SIDE_COUNT; part++)
        data->file_vertices += source->named->part[part].vertex_count;
    data->omits_wall = source->named->is_cifti;
    data->is_parcelled = source->named->is_parcelled;
    data->header = source->named->header;
    data->header.volume = (Volume){sites_row(&data->sites)};
    data->frames = source->named->frames.items;
    return true;
}

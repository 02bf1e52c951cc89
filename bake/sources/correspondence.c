#include "bake/sources/correspondence.h"

#include <stdlib.h>
#include <string.h>

#include "formats/bundle/subject.h"
#include "formats/surface/surface.h"

enum { SPHERE_STEPS = INT16_MAX, HCP_32K_VERTICES = 32492 };

/* One hemisphere of one file, while it is being matched. */
typedef struct {
    Arena *arena; /* for all that is not returned */
    const SiteTask *task;
    Side side;
    const SideFile *file;
    const Mesh *own;
    uint32_t count;     /* of the surface that the file was made on */
    const char *folder; /* of the subject that it was made on, or NULL */
} Match;

/* ---- Spheres ---- */

static const char *surface_in(Arena *arena, const char *folder, Side side, const char *name) {
    const char *path = text_format(arena, "%s/surf/%s.%s", folder, side_name(side), name);
    return path_is_file(path) ? path : NULL;
}

static bool read_sphere(Arena *arena, const char *path, Mesh *sphere, Error *error) {
    Surface surface;
    if (!surface_read(arena, path, &surface, error)) return false;
    *sphere = (Mesh){surface.positions, surface.faces, surface.vertex_count, surface.face_count};
    sphere->positions = resample_unit_sphere(arena, sphere);
    return true;
}

void correspondence_put_sphere(Arena *arena, Bundle *bundle, Log *log, const char *folder,
                               Side side, uint32_t vertex_count) {
    SCRATCH(scratch);
    const char *path = surface_in(&scratch, folder, side, "sphere.reg");
    Mesh sphere;
    if (!path || !read_sphere(&scratch, path, &sphere, &(Error){0}) ||
        sphere.vertex_count != vertex_count)
        return;
    log_input(log, text_format(&scratch, "%s.sphere.reg", side_name(side)), path);
    int16_t *steps = arena_array(arena, int16_t, 3 * (size_t)vertex_count);
    for (size_t n = 0; n < 3 * (size_t)vertex_count; n++)
        steps[n] = (int16_t)lroundf(SPHERE_STEPS * sphere.positions[n / 3].raw[n % 3]);
    bundle_put(bundle, steps, SHAPE(vertex_count), "/cortex/%s/sphere", side_name(side));
}

static bool get_own_sphere(const Match *match, Mesh *sphere, Error *error) {
    Bundle *bundle = match->task->input.bundle;
    const char *side = side_name(match->side);
    Array steps;
    if (!bundle_has(bundle, "/cortex/%s/sphere", side))
        return fail(error,
                    "has %u vertices and the subject's %s %u, but the subject has no sphere to "
                    "carry them over; bake it from a folder with surf/%s.sphere.reg",
                    match->count, side, match->own->vertex_count, side);
    if (!bundle_get(bundle, &steps, error, "/cortex/%s/sphere", side)) return false;
    Vec3 *points = arena_array(match->arena, Vec3, steps.rows);
    for (size_t n = 0; n < 3 * steps.rows; n++)
        points[n / 3].raw[n % 3] = (float)((const int16_t *)steps.data)[n] / SPHERE_STEPS;
    *sphere = *match->own;
    sphere->positions = points;
    return true;
}

static bool is_fsaverage(const Mesh *mesh) {
    SCRATCH(scratch);
    return resample_lower_order(&scratch, mesh, &(Mesh){0});
}

/* ---- The subject that a file was made on ---- */

/* By any of its surfaces or measures; 0 if it has none. */
static uint32_t count_in_folder(const char *folder, Side side) {
    static const char *const names[] = {"thickness", "curv", "sulc", "sphere.reg", "white", "pial"};
    for (size_t n = 0; n < COUNT_OF(names); n++) {
        SCRATCH(scratch);
        const char *path = surface_in(&scratch, folder, side, names[n]);
        VertexData data;
        Surface surface;
        if (!path) continue;
        if (vertex_data_read(&scratch, path, &data, &(Error){0}))
            return data.part[SIDE_COUNT].vertex_count;
        if (surface_read(&scratch, path, &surface, &(Error){0})) return surface.vertex_count;
    }
    return 0;
}

/* Beside the subject, or among FreeSurfer's subjects; else NULL. */
static const char *find_subject(const Match *match, const char *name) {
    Arena *arena = match->arena;
    const char *own = match->task->subject_folder, *home = getenv("FREESURFER_HOME");
    const char *places[] = {getenv("SUBJECTS_DIR"), own ? path_join(arena, own, "..") : NULL,
                            home ? path_join(arena, home, "subjects") : NULL};
    for (size_t n = 0; n < COUNT_OF(places); n++) {
        const char *folder = places[n] && *places[n] ? path_join(arena, places[n], name) : NULL;
        if (folder && path_is_folder(folder)) return folder;
    }
    return NULL;
}

bool correspondence_is_template_count(uint32_t count) {
    return resample_is_icosahedral(count) || count == HCP_32K_VERTICES;
}

/* Other templates have as many vertices as an order of fsaverage, but at other places. NULL unless
 * the file tells of one. CAT12's own meshes are fsaverage's. */
static const char *other_template(const SideFile *file) {
    static const struct {
        const char *pattern, *mesh;
    } names[] = {{"*fs_LR*", "the HCP's mesh"}, {"*fsLR*", "the HCP's mesh"},
                 {"*onavg*", "the mesh onavg"}, {"*civet*", "CIVET's mesh"},
                 {"std.[0-9]*", "SUMA's mesh"}, {"*[._]std.[0-9]*", "SUMA's mesh"}};
    for (size_t n = 0; n < COUNT_OF(names); n++)
        if (text_matches(names[n].pattern, path_name(file->path))) return names[n].mesh;
    const char *mesh = file->data->surface_path;
    bool is_fsaverages = !mesh || strcasestr(mesh, "fsaverage") || strcasestr(mesh, "freesurfer") ||
                         strstr(mesh, "templates_surfaces");
    return is_fsaverages ? NULL : "one of SPM's meshes";
}

static const char *find_fsaverage(const Match *match) {
    static const char *const names[] = {"fsaverage", "fsaverage6", "fsaverage5"};
    for (size_t n = 0; n < COUNT_OF(names); n++) {
        const char *folder = find_subject(match, names[n]);
        if (folder && surface_in(match->arena, folder, match->side, "sphere.reg")) return folder;
    }
    return NULL;
}

/* The one that was named; else the one whose folder holds the file, if its count is the file's. */
static bool find_folder(Match *match, Error *error) {
    const char *named = match->task->input.options->from_subject;
    if (named) {
        match->folder = path_is_folder(named) ? named : find_subject(match, named);
        return match->folder ||
               fail(error,
                    "its --from-subject %s is no folder, here or under $SUBJECTS_DIR; check "
                    "the path",
                    named);
    }
    const char *above = path_join(match->arena, path_folder(match->arena, match->file->path), "..");
    uint32_t count = count_in_folder(above, match->side);
    if (match->file->data->label_positions ? count >= match->count : count == match->count)
        match->folder = above;
    return true;
}

/* ---- Labels ---- */

/* Whether most of a label's places are those of the same vertices of the subject. */
static bool label_lies_on_subject(const Match *match) {
    const float near_mm = 3;
    const Ribbon *ribbon = &match->task->cortex[match->side];
    const Affine *world_from_tkr;
    if (!subject_get_tkr(match->task->input.bundle, &world_from_tkr, &(Error){0})) return false;
    size_t tried = 0, near = 0;
    for (uint32_t v = 0; v < match->own->vertex_count; v++) {
        uint32_t row = vertex_part_row(&match->file->part, v);
        if (row == VERTEX_NO_ROW) continue;
        Vec3 place = match->file->data->label_positions[row];
        Vec3 moved = world_from_tkr ? affine_point(world_from_tkr, place) : place;
        Vec3 middle = ribbon_point(ribbon, v, 0.5f);
        tried++;
        near += min_float(vec3_distance(moved, middle), vec3_distance(place, middle)) < near_mm;
    }
    return 2 * near > tried;
}

/* A label does not say how many vertices its surface has. */
static bool count_for_label(Match *match, Error *error) {
    uint32_t needed = match->count;
    if (!match->folder && !label_lies_on_subject(match))
        return fail(error,
                    "reaches vertex %u, and does not lie on the %u of the subject's %s; name the "
                    "subject that it was drawn on with --from-subject",
                    needed - 1, match->own->vertex_count, side_name(match->side));
    match->count =
        match->folder ? count_in_folder(match->folder, match->side) : match->own->vertex_count;
    while (match->count < needed && resample_is_icosahedral(match->count))
        match->count = 4 * match->count - 6;
    return match->count >= needed ||
           fail(error,
                "reaches vertex %u, but its subject's %s has %u; name the subject that it was "
                "drawn on with --from-subject",
                needed - 1, side_name(match->side), match->count);
}

/* ---- Matching ---- */

static bool fail_counts(const Match *match, Error *error) {
    if (match->count == HCP_32K_VERTICES)
        return fail(error,
                    "has the %u vertices of the HCP's mesh, which CAT12 uses too, but the "
                    "subject's %s has %u; give surfaces of that mesh with --lh-pial and --rh-pial",
                    match->count, side_name(match->side), match->own->vertex_count);
    return fail(error,
                "has %u vertices, but the subject's %s has %u; give data of this subject, or "
                "name the one that it was made on with --from-subject",
                match->count, side_name(match->side), match->own->vertex_count);
}

static bool find_source_sphere(const Match *match, const Mesh *own, Mesh *sphere, Error *error) {
    const PlacementTask *input = &match->task->input;
    const char *side = side_name(match->side);
    const char *path =
        match->folder ? surface_in(match->arena, match->folder, match->side, "sphere.reg") : NULL;
    *sphere = *own;
    if (path) {
        if (!read_sphere(match->arena, path, sphere, error)) return false;
        log_input(input->log, text_format(match->arena, "%s %s.sphere.reg", input->role, side),
                  path);
    }
    bool is_an_order = resample_is_icosahedral(match->count) && is_fsaverage(sphere);
    for (Mesh lower; is_an_order && sphere->vertex_count > match->count &&
                     resample_lower_order(match->arena, sphere, &lower);)
        *sphere = lower;
    if (sphere->vertex_count == match->count) return true;
    if (!is_an_order || sphere->vertex_count > match->count)
        return fail(error,
                    "has %u vertices, but the %s of its --from-subject has %u; name the subject "
                    "that it was made on",
                    match->count, side, sphere->vertex_count);
    log_warning(input->log,
                "%s: only %u of its %u vertices in %s are used, since no finer sphere of fsaverage "
                "was at hand; give --from-subject the whole fsaverage",
                input->role, sphere->vertex_count, match->count, side);
    return true;
}

static bool match_file(Arena *arena, Match *match, const Blend **blends, Error *error) {
    const PlacementTask *input = &match->task->input;
    const char *side = side_name(match->side), *named = input->options->from_subject;
    uint32_t own_count = match->own->vertex_count;
    if (!find_folder(match, error) ||
        (match->file->data->label_positions && !count_for_label(match, error)))
        return false;
    bool is_template = is_fsaverage(match->own);
    bool has_sphere =
        match->folder && surface_in(match->arena, match->folder, match->side, "sphere.reg");
    bool are_orders = is_template && resample_is_icosahedral(match->count);
    const char *other = resample_is_icosahedral(match->count) ? other_template(match->file) : NULL;
    if (other && !match->folder && (is_template || match->count != own_count))
        return fail(error,
                    "is on %s, whose %u vertices are not fsaverage's; give surfaces of that mesh, "
                    "or resample it; --from-subject fsaverage insists",
                    other, match->count);
    if (match->count == own_count && !(named && has_sphere)) return true;
    if (are_orders && match->count > own_count) {
        log_assumed(input->log, "%s: %s is on fsaverage's %u vertices, and the first %u are shown",
                    input->role, side, match->count, own_count);
        return true;
    }
    if (!has_sphere && !are_orders) {
        if (named)
            return fail(error,
                        "has %u vertices and the subject's %s %u, but its --from-subject has no "
                        "surf/%s.sphere.reg; give a whole subject",
                        match->count, side, own_count, side);
        match->folder = resample_is_icosahedral(match->count) ? find_fsaverage(match) : NULL;
        if (!match->folder) return fail_counts(match, error);
        log_assumed(input->log,
                    "%s: %s is on fsaverage, by its %u vertices; --from-subject names "
                    "another subject",
                    input->role, side, match->count);
    }
    Mesh own, from;
    if (!get_own_sphere(match, &own, error) || !find_source_sphere(match, &own, &from, error))
        return false;
    log_assumed(input->log, "%s: %s was resampled through sphere.reg, from %u vertices to %u",
                input->role, side, from.vertex_count, own_count);
    *blends = resample_blends(arena, &from, own.positions, own_count);
    return true;
}

bool correspondence_find(Arena *arena, const SiteTask *task, Side side, const SideFile *file,
                         const Blend **blends, Error *error) {
    SCRATCH(scratch);
    Match match = {&scratch, task, side, file, &task->cortex[side].outer, file->part.vertex_count};
    *blends = NULL;
    return match_file(arena, &match, blends, error) || fail_within(error, "%s", file->path);
}

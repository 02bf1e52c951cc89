#include "bake/sources/subject_surfaces.h"

#include <string.h>

#include "bake/sources/surface_space.h"
#include "formats/freesurfer.h"
#include "formats/image/image.h"

/* The choices of --surface-space. */
enum { SURFACE_SPACE_AUTO, SURFACE_SPACE_SCANNER, SURFACE_SPACE_TKR };

const char *surface_kind_name(SurfaceKind kind) {
    return kind == SURFACE_PIAL ? "pial" : kind == SURFACE_WHITE ? "white" : "inflated";
}

const char *surface_path(const HemisphereFiles *files, SurfaceKind kind) {
    return kind == SURFACE_PIAL    ? files->pial
           : kind == SURFACE_WHITE ? files->white
                                   : files->inflated;
}

/* ---- From tkregister space ---- */

static const Grid *stated_geometry(const HemisphereSources sources[SIDE_COUNT]) {
    for (Side side = 0; side < SIDE_COUNT; side++)
        for (SurfaceKind kind = 0; kind < SURFACE_INFLATED; kind++)
            if (sources[side].surface[kind].has_geometry)
                return &sources[side].surface[kind].geometry;
    return NULL;
}

/* FreeSurfer conforms a volume of other axes about its centre, and makes the surfaces there. */
static Affine world_from_conformed_tkr(const Grid *grid) {
    Affine matrix = freesurfer_scanner_from_tkr(grid);
    bool is_conformed = matrix.m[0][0] > 0.7 && matrix.m[1][1] > 0.7 && matrix.m[2][2] > 0.7;
    return is_conformed ? matrix : affine_scale_and_shift(vec3_of(1, 1, 1), affine_axis(matrix, 3));
}

/* Sets the subject's world_from_tkr, and says what gave it. */
static const char *find_tkr_space(const SubjectFiles *files,
                                  const HemisphereSources sources[SIDE_COUNT], Log *log,
                                  Subject *subject) {
    SCRATCH(scratch);
    const Grid *stated = stated_geometry(sources);
    const Volume *volume =
        subject->segmentation.values ? &subject->segmentation : &subject->anatomy;
    Image conformed;
    ImageFrames *frames;
    subject->has_tkr = true;
    if (stated) {
        subject->world_from_tkr = freesurfer_scanner_from_tkr(stated);
        return "another surface";
    }
    if (files->conformed &&
        image_open_frames(&scratch, files->conformed, &conformed, &frames, &(Error){0})) {
        subject->world_from_tkr = freesurfer_scanner_from_tkr(&conformed.volume.grid);
        log_input(log, "geometry", files->conformed);
        return path_name(files->conformed);
    }
    subject->has_tkr = volume->values != NULL;
    subject->world_from_tkr =
        subject->has_tkr ? world_from_conformed_tkr(&volume->grid) : affine_identity();
    return volume == &subject->anatomy ? "the anatomy" : "the segmentation";
}

static bool is_in_doubt(const Surface *surface) {
    return surface->coordinates == COORDINATES_LIKELY_SCANNER ||
           surface->coordinates == COORDINATES_LIKELY_TKR;
}

static Affine world_from_tkr_of(const Surface *surface, const Subject *subject) {
    return surface->has_geometry ? freesurfer_scanner_from_tkr(&surface->geometry)
                                 : subject->world_from_tkr;
}

/* Leaves it in scanner space. True if that took another file's geometry. */
static bool move_surface(Surface *surface, bool is_tkr, const Subject *subject) {
    Affine world_from_tkr = world_from_tkr_of(surface, subject);
    for (uint32_t v = 0; is_tkr && v < surface->vertex_count; v++)
        surface->positions[v] = affine_point(&world_from_tkr, surface->positions[v]);
    surface->coordinates = COORDINATES_SCANNER;
    return is_tkr && surface->vertex_count && !surface->has_geometry;
}

/* What a surface is tried against: the hemisphere's other one, if that is sure of its place. */
static const Surface *sure_partner(const HemisphereSources *sources, SurfaceKind kind) {
    const Surface *other = &sources->surface[kind == SURFACE_PIAL ? SURFACE_WHITE : SURFACE_PIAL];
    return other->vertex_count && !is_in_doubt(other) ? other : NULL;
}

/* An inflated surface lies on nothing, and goes as the hemisphere's others do. */
static bool move_doubtful(const Request *request, HemisphereSources *sources, Side side, Log *log,
                          const Subject *subject) {
    SCRATCH(scratch);
    bool has_borrowed = false, is_tkr = false;
    bool is_any_tried = false;
    const Surface *partners[] = {sure_partner(sources, SURFACE_PIAL),
                                 sure_partner(sources, SURFACE_WHITE)};
    for (SurfaceKind kind = 0; kind < SURFACE_INFLATED; kind++) {
        Surface *surface = &sources->surface[kind];
        if (!is_in_doubt(surface)) continue;
        SurfaceTrial trial = {
            surface, text_format(&scratch, "%s.%s", side_name(side), surface_kind_name(kind)),
            world_from_tkr_of(surface, subject), partners[kind]};
        is_tkr = surface_space_is_tkr(&trial, subject, request, log);
        has_borrowed |= move_surface(surface, is_tkr, subject);
        is_any_tried = true;
    }
    Surface *inflated = &sources->surface[SURFACE_INFLATED];
    if (!is_any_tried) is_tkr = inflated->coordinates == COORDINATES_LIKELY_TKR;
    if (is_in_doubt(inflated)) move_surface(inflated, is_tkr, subject);
    return has_borrowed;
}

static void move_to_world(const Request *request, const SubjectFiles *files,
                          HemisphereSources sources[SIDE_COUNT], Log *log, Subject *subject) {
    const char *lender = find_tkr_space(files, sources, log, subject);
    bool has_borrowed = false,
         is_told = request->surface_space != SURFACE_SPACE_AUTO || files->surfaces_are_placed;
    for (Side side = 0; side < SIDE_COUNT; side++) {
        for (SurfaceKind kind = 0; kind < SURFACE_KIND_COUNT; kind++) {
            Surface *surface = &sources[side].surface[kind];
            if (!is_told && is_in_doubt(surface)) continue;
            bool is_tkr = is_told ? request->surface_space == SURFACE_SPACE_TKR
                                  : surface->coordinates == COORDINATES_TKR;
            has_borrowed |= move_surface(surface, is_tkr, subject) && kind != SURFACE_INFLATED;
        }
        has_borrowed |= move_doubtful(request, &sources[side], side, log, subject);
    }
    if (has_borrowed && subject->has_tkr)
        log_assumed(log, "surfaces without a volume geometry were placed by that of %s", lender);
    if (has_borrowed && !subject->has_tkr)
        log_warning(log,
                    "the surfaces have no volume geometry and there is no volume to give one, so "
                    "maps may be shifted against them; give --anatomy");
}

/* From FreeSurfer's space to the T1's that fMRIPrep made. A loose surface is there already. */
static void move_from_folder(const Request *request, HemisphereSources sources[SIDE_COUNT],
                             Subject *subject) {
    subject->world_from_tkr = affine_multiply(subject->world_from_folder, subject->world_from_tkr);
    for (Side side = 0; side < SIDE_COUNT; side++)
        for (SurfaceKind kind = 0; kind < SURFACE_KIND_COUNT; kind++) {
            Surface *surface = &sources[side].surface[kind];
            if (surface_path(&request->hemisphere[side], kind)) continue;
            for (uint32_t v = 0; v < surface->vertex_count; v++)
                surface->positions[v] =
                    affine_point(&subject->world_from_folder, surface->positions[v]);
        }
}

/* ---- One hemisphere ---- */

static Mesh mesh_of(const Surface *surface) {
    return (Mesh){surface->positions, surface->faces, surface->vertex_count, surface->face_count};
}

static void turn_faces_outwards(Surface *surface) {
    Mesh mesh = mesh_of(surface);
    if (mesh_signed_volume(&mesh) >= 0) return;
    for (uint32_t f = 0; f < mesh.face_count; f++) {
        const uint32_t *corner = mesh.faces[f].corner;
        surface->faces[f] = (Face){{corner[0], corner[2], corner[1]}};
    }
}

static bool check_count(const char *path, uint32_t count, const char *outer_path,
                        const Surface *outer, Error *error) {
    if (!path || count == outer->vertex_count) return true;
    if (!outer_path)
        return fail(error, "%s: has no pial or white surface to go with; give one as well", path);
    return fail(error,
                "%s: has %u vertices, but %s has %u; give files of one hemisphere and one run",
                path, count, outer_path, outer->vertex_count);
}

/* Coordinates in range can still be moved anywhere by a damaged geometry. */
static bool check_extent(const char *path, const Surface *surface, Error *error) {
    Box box = box_of_points(surface->positions, surface->vertex_count);
    if (!path || vec3_length(box.low) + vec3_length(box.high) < 1e5f) return true;
    return fail(error, "%s: its volume geometry puts it many metres away; make it again", path);
}

static bool assemble_hemisphere(const HemisphereFiles *files, HemisphereSources *sources,
                                SubjectHemisphere *hemisphere, Error *error) {
    SurfaceKind outer_kind = files->pial ? SURFACE_PIAL : SURFACE_WHITE;
    const char *outer_path = surface_path(files, outer_kind);
    const Surface *outer = &sources->surface[outer_kind];
    Mesh *meshes[SURFACE_KIND_COUNT] = {&hemisphere->pial, &hemisphere->white,
                                        &hemisphere->inflated};
    for (SurfaceKind kind = 0; kind < SURFACE_KIND_COUNT; kind++) {
        Surface *surface = &sources->surface[kind];
        const char *path = surface_path(files, kind);
        if (!check_count(path, surface->vertex_count, outer_path, outer, error) ||
            !check_extent(path, surface, error))
            return false;
        if (!path) continue;
        turn_faces_outwards(surface);
        if (surface->face_count == outer->face_count &&
            memcmp(surface->faces, outer->faces, outer->face_count * sizeof(Face)) == 0)
            surface->faces = outer->faces;
        *meshes[kind] = mesh_of(surface);
    }
    hemisphere->vertex_entry = sources->labels.vertex_entry;
    hemisphere->labels = sources->labels.table;
    hemisphere->flat_path = files->flat;
    return (outer_path || check_count(files->flat, 1, outer_path, outer, error)) &&
           check_count(files->annot, sources->labels.vertex_count, outer_path, outer, error);
}

/* ---- The whole ---- */

static const Mesh *innermost(const SubjectHemisphere *hemisphere) {
    return hemisphere->white.vertex_count ? &hemisphere->white : &hemisphere->pial;
}

static const char *innermost_path(const HemisphereFiles *files) {
    return files->white ? files->white : files->pial;
}

static bool check_sides(const SubjectFiles *files, const Subject *subject, Error *error) {
    const Mesh *left = innermost(&subject->hemisphere[SIDE_LEFT]);
    const Mesh *right = innermost(&subject->hemisphere[SIDE_RIGHT]);
    if (!left->vertex_count || !right->vertex_count) return true;
    Vec3 across = vec3_sub(box_center(mesh_bounds(right)), box_center(mesh_bounds(left)));
    if (across.x >= -0.7f * vec3_length(across)) return true;
    return fail(error,
                "%s: this left hemisphere lies to the right of the other; swap the two, or "
                "undo the mirroring",
                innermost_path(&files->hemisphere[SIDE_LEFT]));
}

static float share_inside(const Mesh *mesh, const Volume *volume) {
    Affine voxel_from_world = affine_inverse(volume->grid.world_from_voxel);
    size_t inside = 0, index;
    for (uint32_t v = 0; v < mesh->vertex_count; v++)
        inside += grid_nearest(&volume->grid, affine_point(&voxel_from_world, mesh->positions[v]),
                               &index) &&
                  volume->values[index] != 0;
    return (float)inside / (float)mesh->vertex_count;
}

/* Catches a header that is wrong, and files of different subjects. A
 * pial surface runs along the brain's edge, so only half of it need be inside. */
static bool check_overlap(const HemisphereFiles *files, Side side, const Mesh *mesh,
                          const Volume *volume, const char *role, Log *log, Error *error) {
    if (!mesh->vertex_count || !volume->values) return true;
    float share = share_inside(mesh, volume);
    if (share < 0.02f)
        return fail(error,
                    "%s: lies outside the %s; give files of one subject, or try --surface-space",
                    innermost_path(files), role);
    if (share < (files->white ? 0.9f : 0.35f))
        log_warning(log,
                    "only %.0f%% of the %s surface lies within the %s: they may not belong "
                    "together, or --surface-space is needed",
                    100.0 * share, side_name(side), role);
    return true;
}

bool subject_place_surfaces(const Request *request, const SubjectFiles *files,
                            HemisphereSources sources[SIDE_COUNT], Log *log, Subject *subject,
                            Error *error) {
    move_to_world(request, files, sources, log, subject);
    if (files->from_folder) move_from_folder(request, sources, subject);
    for (Side side = 0; side < SIDE_COUNT; side++)
        if (!assemble_hemisphere(&files->hemisphere[side], &sources[side],
                                 &subject->hemisphere[side], error))
            return false;
    if (!check_sides(files, subject, error)) return false;
    for (Side side = 0; side < SIDE_COUNT; side++) {
        const HemisphereFiles *own = &files->hemisphere[side];
        const Mesh *mesh = innermost(&subject->hemisphere[side]);
        if (!check_overlap(own, side, mesh, &subject->segmentation, "segmentation", log, error) ||
            !check_overlap(own, side, mesh, &subject->anatomy, "anatomy", log, error))
            return false;
    }
    return true;
}

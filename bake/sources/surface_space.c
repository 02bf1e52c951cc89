/* mris_convert leaves a surface in tkregister space and copies the volume's geometry into it. The
 * HCP's pipeline, and mris_convert --to-scanner of old, then move it and keep that geometry, so the
 * header alone would have it moved twice. */
#include "bake/sources/surface_space.h"

#include "bake/sources/analysis.h"
#include "bake/sources/spaces.h"

enum { MOST_FACES = 20000 };

static const float NEGLIGIBLE_MM = 0.5f;

typedef enum { VERDICT_NONE, VERDICT_SCANNER, VERDICT_TKR } Verdict;

/* Points of the surface in one of its two places. */
typedef LIST(Ray) Probes;

static Probes probes_of(Arena *arena, const Surface *surface, Affine world_from_file) {
    Probes probes = {0};
    for (uint32_t f = 0; f < surface->face_count; f += 1 + surface->face_count / MOST_FACES) {
        Vec3 corner[3];
        for (int c = 0; c < 3; c++)
            corner[c] =
                affine_point(&world_from_file, surface->positions[surface->faces[f].corner[c]]);
        Vec3 normal = vec3_cross(vec3_sub(corner[1], corner[0]), vec3_sub(corner[2], corner[0]));
        list_push(arena, &probes, (Ray){corner[0], vec3_unit(normal)});
    }
    return probes;
}

/* For scores that are higher where the fit is better. */
static Verdict compare(double as_it_stands, double moved, double ratio, double margin) {
    if (as_it_stands > ratio * moved + margin) return VERDICT_SCANNER;
    return moved > ratio * as_it_stands + margin ? VERDICT_TKR : VERDICT_NONE;
}

static float value_at(const Volume *volume, const Affine *voxel_from_world, Vec3 point) {
    size_t at;
    bool is_inside = grid_nearest(&volume->grid, affine_point(voxel_from_world, point), &at);
    return is_inside && isfinite(volume->values[at]) ? volume->values[at] : 0;
}

/* A surface in its place runs along an edge, so most of it steps the same way: down, or for T2 up.
 * That holds in a whole head too. Labels have no order, so there it is the share that steps at all.
 */
static double edge_score(const Probes *probes, const Volume *volume, bool is_labels) {
    Affine voxel_from_world = affine_inverse(volume->grid.world_from_voxel);
    float reach_mm = max_float(1.5f, 0.75f * (float)cbrt(grid_voxel_mm3(&volume->grid)));
    double down = 0, up = 0;
    for (size_t i = 0; i < probes->count; i++) {
        Ray ray = probes->items[i];
        float inner =
            value_at(volume, &voxel_from_world, vec3_step(ray.origin, ray.direction, -reach_mm));
        float outer =
            value_at(volume, &voxel_from_world, vec3_step(ray.origin, ray.direction, reach_mm));
        down += inner > outer;
        up += inner < outer;
    }
    return (is_labels ? down + up : fabs(down - up)) / (double)probes->count;
}

static Verdict try_volume(const Probes both[2], const Volume *volume, bool is_labels) {
    if (!volume->values) return VERDICT_NONE;
    return compare(edge_score(&both[0], volume, is_labels), edge_score(&both[1], volume, is_labels),
                   1.2, 0.1);
}

static Vec3 center_of(const Probes *probes) {
    Box box = box_empty();
    for (size_t i = 0; i < probes->count; i++) box = box_with_point(box, probes->items[i].origin);
    return box_center(box);
}

static Verdict try_partner(const Probes both[2], const Surface *partner) {
    if (!partner) return VERDICT_NONE;
    Vec3 center = box_center(box_of_points(partner->positions, partner->vertex_count));
    return compare(vec3_distance(center, center_of(&both[1])),
                   vec3_distance(center, center_of(&both[0])), 2, 1);
}

static double share_on_data(const Probes *probes, const Volume *volume) {
    Affine voxel_from_world = affine_inverse(volume->grid.world_from_voxel);
    double count = 0;
    for (size_t i = 0; i < probes->count; i++)
        count += value_at(volume, &voxel_from_world, probes->items[i].origin) != 0;
    return count / (double)probes->count;
}

/* The first image of an input, or NULL. */
static const char *image_of_input(Arena *arena, const Input *input) {
    TextList maps = {0};
    if (input->kind >= INPUT_TRACTS) return NULL;
    if (input->kind != INPUT_SPM) return input->path;
    return analysis_list_maps(arena, input->path, &maps, &(Error){0}) ? maps.items[0] : NULL;
}

/* Only an input that covers the cortex, and lies in the subject's space, can tell. One that cannot
 * be read is reported by its own step. */
static Verdict try_input(const Probes both[2], const Request *request, const Input *input) {
    SCRATCH(scratch);
    Image image;
    const char *path = image_of_input(&scratch, input);
    if (!path || input->options.registration || !image_read(&scratch, path, &image, &(Error){0}))
        return VERDICT_NONE;
    Space space = input->options.space;
    bool is_mni = space >= SPACE_MNI ||
                  (space == SPACE_AUTO && (spaces_image_suggests_mni(&image) ||
                                           spaces_grid_is_part_of_mni(&image.volume.grid)));
    if (is_mni && !(request->to_mni && text_equal(request->to_mni, "identity")))
        return VERDICT_NONE;
    double as_it_stands = share_on_data(&both[0], &image.volume);
    double moved = share_on_data(&both[1], &image.volume);
    return fmax(as_it_stands, moved) > 0.8 ? compare(as_it_stands, moved, 1, 0.05) : VERDICT_NONE;
}

/* `witness` becomes what gave the verdict. */
static Verdict try_all(const SurfaceTrial *trial, const Probes both[2], const Subject *subject,
                       const Request *request, const char **witness) {
    *witness = "the anatomy";
    Verdict verdict = try_volume(both, &subject->anatomy, false);
    if (verdict) return verdict;
    *witness = "the segmentation";
    verdict = try_volume(both, &subject->segmentation, true);
    if (verdict) return verdict;
    *witness = "its hemisphere's other surface";
    verdict = try_partner(both, trial->partner);
    if (verdict) return verdict;
    *witness = "the maps or atlases";
    for (size_t i = 0; !verdict && i < request->inputs.count; i++)
        verdict = try_input(both, request, &request->inputs.items[i]);
    return verdict;
}

bool surface_space_is_tkr(const SurfaceTrial *trial, const Subject *subject, const Request *request,
                          Log *log) {
    SCRATCH(scratch);
    const Surface *surface = trial->surface;
    Probes both[2] = {probes_of(&scratch, surface, affine_identity()),
                      probes_of(&scratch, surface, trial->world_from_tkr)};
    float apart_mm = 0;
    for (size_t i = 0; i < both[0].count; i++)
        apart_mm +=
            vec3_distance(both[0].items[i].origin, both[1].items[i].origin) / (float)both[0].count;

    const char *witness = "";
    Verdict verdict =
        apart_mm > NEGLIGIBLE_MM ? try_all(trial, both, subject, request, &witness) : VERDICT_NONE;
    bool is_tkr = verdict ? verdict == VERDICT_TKR : surface->coordinates == COORDINATES_LIKELY_TKR;
    const char *space = is_tkr ? "tkregister" : "scanner";
    if (verdict)
        log_assumed(log, "%s is in %s space, where it fits %s", trial->role, space, witness);
    else if (surface->has_geometry && apart_mm > 1)
        log_warning(log,
                    "%s may be in scanner or tkregister space, which lie %.0f mm apart; %s space "
                    "was taken, so give --anatomy or --surface-space to be sure",
                    trial->role, (double)apart_mm, space);
    else if (!is_tkr)
        log_assumed(log, "%s names no space, and is in scanner space (see --surface-space)",
                    trial->role);
    return is_tkr;
}

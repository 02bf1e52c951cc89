#include "bake/sources/registration.h"

#include <string.h>

#include "bake/sources/spaces.h"
#include "formats/bundle/subject.h"
#include "formats/freesurfer.h"
#include "formats/transforms/flirt.h"

/* What is known of the two ends of a registration. Either may be NULL. */
typedef struct {
    const Grid *input;
    const Affine *world_from_tkr;
} Ends;

/* How well an .lta's volumes match the ends, if they are taken this way round. */
static int matches(Ends ends, const Grid *moving, const Grid *fixed) {
    int score = 0;
    if (moving && ends.input) {
        Vec3 center = affine_axis(freesurfer_scanner_from_tkr(ends.input), 3);
        score += spaces_grid_is_centered_on(moving, center);
        score += spaces_voxels_per_voxel(moving, ends.input) == 1;
    }
    if (fixed && ends.world_from_tkr)
        score += spaces_grid_is_centered_on(fixed, affine_axis(*ends.world_from_tkr, 3));
    return score;
}

static Affine orient_lta(const PlacementTask *task, Ends ends, const Transform *lta) {
    const Grid *from = lta->has_source ? &lta->source : NULL;
    const Grid *to = lta->has_target ? &lta->target : NULL;
    int forwards = matches(ends, from, to), backwards = matches(ends, to, from);
    if (!forwards && !backwards)
        log_warning(task->log,
                    "the registration of %s names neither its volume nor the subject's, and was "
                    "taken to lead to the subject",
                    task->role);
    if (backwards <= forwards) return lta->target_from_source;
    log_assumed(task->log, "the registration of %s starts from the subject, so it was inverted",
                task->role);
    return affine_inverse(lta->target_from_source);
}

/* register.dat leads from the anatomy's tkregister space to the image's own. */
static Affine chain_register_dat(Ends ends, Affine image_tkr_from_tkr) {
    Affine source_from_tkr =
        affine_multiply(freesurfer_scanner_from_tkr(ends.input), image_tkr_from_tkr);
    return affine_multiply(*ends.world_from_tkr, affine_inverse(source_from_tkr));
}

/* The reference is an image in the subject's space. */
static bool place_flirt(const PlacementTask *task, const Grid *input, Affine *matrix,
                        Error *error) {
    SCRATCH(scratch);
    const char *path = task->options->registration, *given = task->options->reference;
    Grid reference;
    if (!input)
        return fail(
            error,
            "%s: an FSL matrix joins two images, and cannot move points or tracts; give an .lta",
            path);
    if (given && !image_read_grid(given, &reference, error)) return false;
    if (given) log_input(task->log, text_format(&scratch, "%s reference", task->role), given);
    if (!given && !flirt_find_grid(path, FLIRT_REFERENCE, &reference))
        return fail(
            error, "%s: an FSL matrix needs the image that it leads to; give that with --reference",
            path);
    *matrix = flirt_in_world(*matrix, input, &reference);
    return true;
}

bool registration_read(const PlacementTask *task, const Grid *grid, Affine *world_from_source,
                       Error *error) {
    SCRATCH(scratch);
    const char *path = task->options->registration;
    Transform transform;
    Ends ends = {grid};
    if (!subject_get_tkr(task->bundle, &ends.world_from_tkr, error) ||
        !transform_read(path, &transform, error))
        return false;
    log_input(task->log, text_format(&scratch, "%s registration", task->role), path);

    *world_from_source = transform.target_from_source;
    if (transform.kind == TRANSFORM_LTA) *world_from_source = orient_lta(task, ends, &transform);
    if (transform.kind == TRANSFORM_FLIRT && !place_flirt(task, grid, world_from_source, error))
        return false;
    if (transform.kind == TRANSFORM_ITK && strstr(path_name(path), "_from-T1w_")) {
        log_assumed(task->log, "the registration of %s starts from the T1, so it was inverted",
                    task->role);
        *world_from_source = affine_inverse(*world_from_source);
    }
    if (transform.kind == TRANSFORM_PLAIN)
        log_assumed(task->log,
                    "the registration of %s is in RAS millimetres, and leads to the subject",
                    task->role);
    if (transform.kind == TRANSFORM_REGISTER_DAT) {
        if (!ends.input || !ends.world_from_tkr)
            return fail(
                error,
                "%s: a register.dat joins a volume to a FreeSurfer subject's; give an .lta here",
                path);
        *world_from_source = chain_register_dat(ends, transform.target_from_source);
    }
    if (affine_determinant(*world_from_source) < 0)
        log_warning(task->log, "the registration of %s swaps left and right", task->role);
    return true;
}

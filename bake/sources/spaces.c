#include "bake/sources/spaces.h"

#include "formats/freesurfer.h"

/* From FreeSurfer's documentation of its coordinate systems. */
static const Affine mni152_from_mni305 = {{{0.9975, -0.0073, 0.0176, -0.0429},
                                           {0.0146, 1.0009, -0.0024, 1.5496},
                                           {-0.0130, -0.0093, 0.9971, 1.1840},
                                           {0, 0, 0, 1}}};

/* The boxes that SPM8, SPM12, FSL and ICBM 2009 write normalised images in. */
static const Box mni_boxes[] = {{{{-78, -112, -50}}, {{78, 76, 85}}},
                                {{{-78, -112, -70}}, {{78, 76, 85}}},
                                {{{-90, -126, -72}}, {{90, 90, 108}}},
                                {{{-96, -132, -78}}, {{96, 96, 114}}},
                                {{{-98, -134, -72}}, {{98, 98, 116}}}};

bool spaces_grid_is_oblique(const Grid *grid) {
    for (int axis = 0; axis < 3; axis++) {
        Vec3 edge = vec3_unit(affine_axis(grid->world_from_voxel, axis));
        if (fabsf(edge.x) + fabsf(edge.y) + fabsf(edge.z) > 1.001f) return true;
    }
    return false;
}

bool spaces_image_suggests_mni(const Image *image) {
    const Grid *grid = &image->volume.grid;
    if (image->xform_code == XFORM_MNI152) return true;
    if (spaces_grid_is_oblique(grid)) return false;
    Box bounds = grid_bounds(grid);
    float slack_mm =
        1.5f * vec3_length(affine_direction(&grid->world_from_voxel, vec3_of(1, 1, 1)));
    for (size_t i = 0; i < COUNT_OF(mni_boxes); i++)
        if (vec3_distance(bounds.low, mni_boxes[i].low) <= slack_mm &&
            vec3_distance(bounds.high, mni_boxes[i].high) <= slack_mm)
            return true;
    return false;
}

bool spaces_share_lattice(const Grid *a, const Grid *b) {
    Affine b_from_a = affine_multiply(affine_inverse(b->world_from_voxel), a->world_from_voxel);
    for (int i = 0; i < 12; i++) {
        double entry = b_from_a.m[i / 4][i % 4];
        if (fabs(entry - round(entry)) > 0.01) return false;
    }
    return fabs(fabs(affine_determinant(b_from_a)) - 1) < 0.01;
}

bool spaces_grid_is_centered_on(const Grid *grid, Vec3 point) {
    return vec3_distance(affine_axis(freesurfer_scanner_from_tkr(grid), 3), point) < 0.05f;
}

static bool ends_in_subject(const Transform *transform, const Affine *world_from_tkr) {
    if (!world_from_tkr || !transform->has_source || !transform->has_target) return false;
    Vec3 center = affine_axis(*world_from_tkr, 3);
    return spaces_grid_is_centered_on(&transform->target, center) &&
           !spaces_grid_is_centered_on(&transform->source, center);
}

bool spaces_read_mni(const char *path, const Affine *world_from_tkr, Log *log,
                     Affine *mni_from_world, Error *error) {
    *mni_from_world = affine_identity();
    if (text_equal(path, "identity")) return true;

    Transform transform;
    if (!transform_read(path, &transform, error)) return false;
    if (transform.kind == TRANSFORM_REGISTER_DAT)
        return fail(error, "%s: a register.dat cannot lead to MNI space; give an .lta or an .xfm",
                    path);
    log_input(log, "transform to MNI", path);
    *mni_from_world = transform.target_from_source;
    if (ends_in_subject(&transform, world_from_tkr)) {
        *mni_from_world = affine_inverse(*mni_from_world);
        log_assumed(log,
                    "the transform to MNI space ends in the subject's volume, so it was inverted");
    }
    if (affine_determinant(*mni_from_world) < 0)
        return fail(error, "%s: mirrors left and right; give a transform between RAS spaces", path);
    if (text_starts_with(path_name(path), "talairach"))
        *mni_from_world = affine_multiply(mni152_from_mni305, *mni_from_world);
    return true;
}

void spaces_log_image(Log *log, const char *role, const Image *image) {
    SCRATCH(scratch);
    for (size_t i = 0; i < image->files.count; i++) {
        const char *path = image->files.items[i];
        const char *part = i == 0 ? "" : text_ends_with(path, ".mat") ? " matrix" : " voxels";
        log_input(log, text_format(&scratch, "%s%s", role, part), path);
    }
    if (image->orientation_doubt)
        log_warning(log,
                    "LEFT AND RIGHT MAY BE SWAPPED: %s %s; check a landmark whose side you know",
                    role, image->orientation_doubt);
    if (image->frames_move)
        log_warning(log,
                    "%s has a matrix for each frame in its .mat file, and the first was taken "
                    "for all; reslice it to remove the motion",
                    role);
}

#include "bake/sources/spaces.h"

#include <string.h>

#include "bake/sources/space_names.h"
#include "formats/bids.h"
#include "formats/freesurfer.h"
#include "formats/transforms/flirt.h"
#include "formats/transforms/itk.h"

/* The boxes that SPM8, SPM12, FSL and ICBM 2009 write normalised images in. */
static const Box mni_boxes[] = {{{{-78, -112, -50}}, {{78, 76, 85}}},
                                {{{-78, -112, -70}}, {{78, 76, 85}}},
                                {{{-90, -126, -72}}, {{90, 90, 108}}},
                                {{{-96, -132, -78}}, {{96, 96, 114}}},
                                {{{-98, -134, -72}}, {{98, 98, 116}}}};

/* A sidecar names a template by its file, as in "tpl-MNI152NLin6Asym_res-02_T1w.nii.gz". */
const char *spaces_bids_word(Arena *arena, const char *path) {
    const char *word = bids_entity(arena, path, "space");
    if (word) return word;
    const char *reference = bids_metadata(arena, path, "SpatialReference");
    word = reference ? bids_entity(arena, reference, "tpl") : NULL;
    return word ? word : reference && text_equal(reference, "orig") ? reference : "";
}

Space spaces_of_name(const char *path) {
    SCRATCH(scratch);
    const char *name = path_name(path);
    if (strstr(name, "space-MNI") || strstr(name, "+tlrc")) return SPACE_MNI;
    if (strstr(name, "+orig")) return SPACE_SUBJECT;
    return space_of_name(spaces_bids_word(&scratch, path));
}

bool spaces_grid_is_oblique(const Grid *grid) {
    for (int axis = 0; axis < 3; axis++) {
        Vec3 edge = vec3_unit(affine_axis(grid->world_from_voxel, axis));
        if (fabsf(edge.x) + fabsf(edge.y) + fabsf(edge.z) > 1.001f) return true;
    }
    return false;
}

bool spaces_image_suggests_mni(const Image *image) {
    const Grid *grid = &image->volume.grid;
    if (image->xform_code == XFORM_MNI152 || image->xform_code == XFORM_TALAIRACH) return true;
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

static bool is_whole(double number) {
    return fabs(number - round(number)) < 0.01;
}

/* Whether, along all axes, the point is a voxel's centre (for a shift of 0) or its corner (0.5). */
static bool lattice_has(const Grid *grid, Vec3 point, double shift) {
    Affine voxel_from_world = affine_inverse(grid->world_from_voxel);
    Vec3 voxel = affine_point(&voxel_from_world, point);
    return is_whole(voxel.x + shift) && is_whole(voxel.y + shift) && is_whole(voxel.z + shift);
}

/* Resampling keeps the origin or a corner of the box: its first voxel, or that voxel's corner. */
static bool is_on_mni_lattice(const Grid *grid) {
    if (lattice_has(grid, (Vec3){0}, 0) || lattice_has(grid, (Vec3){0}, 0.5)) return true;
    for (size_t i = 0; i < COUNT_OF(mni_boxes); i++) {
        Box outer = box_padded(mni_boxes[i], 0.5f);
        for (int corner = 0; corner < 8; corner++)
            if (lattice_has(grid, box_corner(mni_boxes[i], corner), 0) ||
                lattice_has(grid, box_corner(outer, corner), 0) ||
                lattice_has(grid, box_corner(outer, corner), 0.5))
                return true;
    }
    return false;
}

bool spaces_grid_is_part_of_mni(const Grid *grid) {
    const double(*m)[4] = grid->world_from_voxel.m;
    if (spaces_grid_is_oblique(grid) ||
        fabs(m[0][0] * m[1][1] * m[2][2]) < grid_voxel_mm3(grid) / 2)
        return false;
    Box all = box_empty(), centers = affine_box(grid->world_from_voxel, grid_voxels(grid));
    for (size_t i = 0; i < COUNT_OF(mni_boxes); i++) all = box_union(all, mni_boxes[i]);
    all = box_padded(all, 5);
    Box both = box_union(all, centers);
    bool is_within = vec3_distance(both.low, all.low) + vec3_distance(both.high, all.high) == 0;

    /* A file that has lost its origin is centred on it. */
    bool is_centered = vec3_length(box_center(centers)) < grid_edge_mm(grid, 1);
    return is_within && !is_centered && is_on_mni_lattice(grid);
}

bool spaces_is_in_hindbrain(Vec3 mni) {
    Vec3 in_cerebellum = vec3_of(mni.x / 60, (mni.y + 62) / 35, (mni.z + 33) / 35);
    bool is_in_stem = fabsf(mni.x) < 20 && mni.y > -54 && mni.y < -12 && mni.z > -80 && mni.z < 0;
    return is_in_stem || vec3_length(in_cerebellum) < 1;
}

const char *spaces_afni_word(Arena *arena, const Image *image) {
    const char *header = image_extension_text(arena, image, EXTENSION_AFNI);
    const char *attribute = header ? strstr(header, "\"TEMPLATE_SPACE\"") : NULL;
    const char *value = attribute ? strchr(attribute, '>') : NULL;
    if (!value) return "";
    value += strspn(value, "> \n\"");
    return text_copy(arena, value, strcspn(value, "\"<"));
}

/* AFNI says "TLRC" of any NIfTI image whose template it does not know, and of its own old files. */
bool spaces_image_is_in_talairach(const Image *image) {
    SCRATCH(scratch);
    const char *word = spaces_afni_word(&scratch, image);
    return text_starts_with(word, "TT_") ||
           (text_equal(word, "TLRC") && image->format == IMAGE_AFNI &&
            !spaces_image_suggests_mni(image));
}

int spaces_voxels_per_voxel(const Grid *a, const Grid *b) {
    Affine b_from_a = affine_multiply(affine_inverse(b->world_from_voxel), a->world_from_voxel);
    for (int i = 0; i < 12; i++) {
        double entry = b_from_a.m[i / 4][i % 4];
        if (!is_whole(entry)) return 0;
    }
    return (int)fmin(round(fabs(affine_determinant(b_from_a))), INT32_MAX);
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
    Transform transform;
    if (!transform_read(path, &transform, error)) return false;
    if (transform.kind == TRANSFORM_REGISTER_DAT)
        return fail(error, "%s: a register.dat cannot lead to MNI space; give an .lta or an .xfm",
                    path);
    log_input(log, "transform to MNI", path);
    *mni_from_world = transform.target_from_source;
    if (transform.kind == TRANSFORM_FLIRT) {
        Grid input, reference;
        if (!flirt_find_grid(path, FLIRT_INPUT, &input) ||
            !flirt_find_grid(path, FLIRT_REFERENCE, &reference))
            return fail(error,
                        "%s: an FSL matrix needs its two images; call it a2b.mat, beside a.nii.gz "
                        "and b.nii.gz",
                        path);
        *mni_from_world = flirt_in_world(*mni_from_world, &input, &reference);
    }
    if (transform.kind == TRANSFORM_ITK ? itk_is_named_inverse(path)
                                        : ends_in_subject(&transform, world_from_tkr)) {
        *mni_from_world = affine_inverse(*mni_from_world);
        log_assumed(log,
                    "the transform to MNI space ends in the subject's volume, so it was inverted");
    }
    if (affine_determinant(*mni_from_world) < 0)
        return fail(error, "%s: mirrors left and right; give a transform between RAS spaces", path);
    if (text_starts_with(path_name(path), "talairach"))
        *mni_from_world = affine_multiply(MNI152_FROM_MNI305, *mni_from_world);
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

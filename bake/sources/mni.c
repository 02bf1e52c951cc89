#include "bake/sources/mni.h"

#include "bake/sources/landmarks.h"
#include "bake/sources/space_names.h"
#include "bake/sources/spaces.h"
#include "bake/stages/spaces/warping.h"
#include "formats/bundle/maps.h"
#include "formats/bundle/subject.h"
#include "formats/transforms/itk.h"

/* A sound transform leaves the regions' centres about 3 mm from their standard places, and the
 * outline about as far. */
static const float POOR_CENTERS_MM = 6, WRONG_CENTERS_MM = 10, TRUSTED_FIT_MM = 8,
                   POOR_OUTLINE_MM = 5, STRANGE_OUTLINE_MM = 8;

enum { WHOLE_PARCELLATION = 40 }; /* regions; fewer cannot condemn a transform by themselves */

/* Shares of the brain. */
static const float WHOLLY_COVERED = 0.97f, LEAST_COVERED = 0.3f, MOST_FOLDED = 0.05f;

/* Stands for a path, where the subject itself is in that space. */
static const char TALAIRACH[] = "Talairach";

typedef struct {
    MniSpace space;
    const char *method; /* as /space/method has it */
} Choice;

/* ---- A warp ---- */

/* One way to read a deformation. */
typedef struct {
    Mapping mapping;
    Affine mni_from_world;
    float doubt_mm; /* INFINITY if it cannot be meant */
    Warping warping;
    bool is_uncertain; /* the other way suits about as well */
} Reading;

static float misfit_mm(const Landmarks *landmarks, const MniSpace *space) {
    return fmaxf(fmaxf(landmarks_outline_error_mm(landmarks, space),
                       landmarks_center_error_mm(landmarks, space)),
                 0);
}

/* The name, or else the grid, speaks for one way, and settles it where the brain does not. */
static float prejudice_mm(const Deformation *deformation, bool starts_in_mni) {
    if (deformation->grid_space != GRID_SPACE_UNTOLD)
        return starts_in_mni == (deformation->grid_space == GRID_SPACE_MNI) ? 0 : INFINITY;
    if (deformation->is_called_inverse) return starts_in_mni ? 3 : 0;
    bool is_standard = spaces_image_suggests_mni(&(Image){.volume.grid = deformation->grid}) ||
                       spaces_grid_is_part_of_mni(&deformation->grid);
    return starts_in_mni == is_standard ? 0 : 0.5f;
}

/* A field of displacements would shrink the brain to a speck. */
static Reading begin_reading(const Deformation *deformation, const Landmarks *landmarks,
                             bool starts_in_mni) {
    const double most_growth = 8;
    Reading reading = {{deformation->grid, deformation->positions, starts_in_mni}};
    reading.mni_from_world = mapping_mni_from_world(&reading.mapping);
    double growth = fabs(affine_determinant(reading.mni_from_world));
    reading.doubt_mm = INFINITY;
    if (!affine_is_valid(reading.mni_from_world) || growth > most_growth ||
        growth < 1 / most_growth)
        return reading;
    MniSpace space = mni_space_of(reading.mni_from_world);
    reading.doubt_mm = prejudice_mm(deformation, starts_in_mni) + misfit_mm(landmarks, &space);
    return reading;
}

/* The affines mostly tell the direction. For a subject that lies near MNI space, the warps must. */
static Reading choose_reading(Arena *arena, const Deformation *deformation,
                              const Landmarks *landmarks) {
    const float telling_mm = 4, tie_mm = 1;
    Reading both[] = {begin_reading(deformation, landmarks, true),
                      begin_reading(deformation, landmarks, false)};
    float least_mm = min_float(both[0].doubt_mm, both[1].doubt_mm);
    for (Reading *reading = both; reading < both + 2; reading++) {
        if (!(reading->doubt_mm < least_mm + telling_mm)) continue;
        reading->warping = warping_of_mapping(arena, &reading->mapping, reading->mni_from_world);
        reading->doubt_mm = prejudice_mm(deformation, reading->mapping.starts_in_mni) +
                            misfit_mm(landmarks, &reading->warping.space);
    }
    bool is_second = both[1].warping.space.is_known &&
                     (!both[0].warping.space.is_known || both[1].doubt_mm < both[0].doubt_mm);
    both[is_second].is_uncertain = fabsf(both[0].doubt_mm - both[1].doubt_mm) < tie_mm;
    return both[is_second];
}

static bool check_warp(const char *path, const Warping *warping, float outline_mm, Error *error) {
    if (!warping->space.is_known)
        return fail(error,
                    "%s: holds no positions in a brain, as SPM's y_ and iy_ files do; a field of "
                    "displacements, such as FNIRT's, cannot be used",
                    path);
    if (affine_determinant(warping->space.mni_from_world) < 0)
        return fail(error, "%s: mirrors left and right; give a warp between RAS spaces", path);
    if (warping->covered < LEAST_COVERED)
        return fail(error, "%s: covers only %.0f%% of the brain; write the warp in a larger box",
                    path, 100.0 * warping->covered);
    if (warping->folded > MOST_FOLDED)
        return fail(error, "%s: folds %.0f%% of the brain onto itself; normalise the subject again",
                    path, 100.0 * warping->folded);

    return !(outline_mm > STRANGE_OUTLINE_MM) ||
           fail(error,
                "%s: leaves this brain's outline %.0f mm from MNI's, so it is another person's, or "
                "was made from a moved copy of the T1; give this subject's own warp",
                path, (double)outline_mm);
}

static bool read_warp(Arena *arena, const char *path, const Landmarks *landmarks, Log *log,
                      MniSpace *space, Error *error) {
    SCRATCH(scratch);
    Deformation deformation;
    if (!deformation_read(&scratch, path, &deformation, error)) return false;
    Reading reading = choose_reading(arena, &deformation, landmarks);
    float outline_mm = landmarks_outline_error_mm(landmarks, &reading.warping.space);
    if (!check_warp(path, &reading.warping, outline_mm, error)) return false;
    log_input(log, "transform to MNI", path);
    const char *affine_path = itk_affine_beside(&scratch, path);
    if (affine_path) log_input(log, "transform to MNI matrix", affine_path);
    const char *way =
        reading.mapping.starts_in_mni ? "MNI space to the subject" : "the subject to MNI space";
    if (reading.is_uncertain)
        log_warning(log,
                    "the brain does not tell which way the warp leads, and it was taken to lead "
                    "from %s; if it is an inverse, start its name with iy_",
                    way);
    else if (deformation.grid_space == GRID_SPACE_UNTOLD)
        log_assumed(log, "the warp leads from %s, going by its content", way);
    if (reading.warping.covered < WHOLLY_COVERED)
        log_warning(
            log,
            "the warp covers only %.0f%% of the brain; in the rest it fades into an affine, "
            "and places may be some millimetres off",
            100.0 * reading.warping.covered);
    if (outline_mm > POOR_OUTLINE_MM)
        log_warning(log,
                    "the warp leaves the brain's outline %.0f mm from MNI's; check that it is this "
                    "subject's own",
                    (double)outline_mm);
    *space = reading.warping.space;
    return true;
}

/* ---- Any transform ---- */

static bool read_choice(Arena *arena, const char *path, const Landmarks *landmarks, Bundle *bundle,
                        Log *log, Choice *choice, Error *error) {
    *choice = (Choice){mni_space_of(affine_identity()), "identity"};
    if (text_equal(path, "identity")) return true;
    if (path == TALAIRACH) {
        *choice = (Choice){mni_space_of(space_mni_from_talairach()), "affine"};
        return true;
    }
    if (deformation_is_named_so(path)) {
        choice->method = "warp";
        return read_warp(arena, path, landmarks, log, &choice->space, error);
    }
    const Affine *world_from_tkr;
    Affine mni_from_world;
    if (!subject_get_tkr(bundle, &world_from_tkr, error) ||
        !spaces_read_mni(path, world_from_tkr, log, &mni_from_world, error))
        return false;
    *choice = (Choice){mni_space_of(mni_from_world),
                       text_starts_with(path_name(path), "talairach") ? "talairach" : "affine"};
    return true;
}

/* It is not known unless it suits the regions as it would a human brain's. */
static MniSpace trusted_fit(const Landmarks *landmarks, Log *log) {
    MniSpace fit = landmarks_fit(landmarks);
    fit.is_known = landmarks_center_error_mm(landmarks, &fit) < TRUSTED_FIT_MM;
    if (!fit.is_known || affine_determinant(fit.mni_from_world) > 0) return fit;
    log_warning(log, "LEFT AND RIGHT MAY BE SWAPPED: the regions that are named as left lie on the "
                     "right; check a landmark whose side you know");
    return (MniSpace){0};
}

static bool is_poor(float error_mm, float fit_mm) {
    return error_mm > POOR_CENTERS_MM && error_mm > 2 * fit_mm;
}

static void warn_of_poor(Log *log, const MniClues *clues, const Choice *poor, float error_mm,
                         float fit_mm) {
    if (clues->asked || clues->is_binding)
        log_warning(log,
                    "%s puts the regions %.1f mm from their places in MNI space; it was kept, "
                    "but --to-mni fit comes within %.1f mm",
                    clues->asked ? "--to-mni" : "the pipeline's transform", (double)error_mm,
                    (double)fit_mm);
    else
        log_warning(log,
                    "%s puts the regions %.1f mm from their places in MNI space, so an affine "
                    "fitted to them (%.1f mm) was used instead; --to-mni FILE insists",
                    text_equal(poor->method, "talairach") ? "talairach.xfm"
                    : clues->found                        ? "the subject's own transform"
                                                          : "the volume's header",
                    (double)error_mm, (double)fit_mm);
}

static void put_choice(const Choice *choice, const Landmarks *landmarks, Bundle *bundle, Log *log) {
    subject_put_mni(bundle, &choice->space);
    bundle_put_text(bundle, choice->method, "/space/method");
    float error_mm = landmarks_center_error_mm(landmarks, &choice->space);
    if (isnan(error_mm)) return;
    bundle_put_number(bundle, error_mm, "/space/error_mm");
    log_found(log, "transform to MNI (%s): %zu regions lie a median of %.1f mm from their places",
              choice->method, landmarks->centers.count, (double)error_mm);
    if (text_equal(choice->method, "fit") && !landmarks->has_parcels)
        log_warning(log, "the transform was fitted to deep structures alone, so it is rough at the "
                         "cortex; give a --segmentation with parcels, such as aparc+aseg.mgz");
}

bool mni_find(Arena *arena, MniClues clues, Bundle *bundle, Log *log, Error *error) {
    SCRATCH(scratch);
    const char *path = clues.asked ? clues.asked : clues.found;
    if (!path && clues.is_in_talairach) {
        path = TALAIRACH;
        log_assumed(log, "the subject is in Talairach's space, going by its volume's header");
    } else if (!path && clues.is_in_mni) {
        path = "identity";
        log_assumed(log, "the subject is in MNI space, going by its volume's header");
    }
    Landmarks landmarks;
    if (!landmarks_find(&scratch, bundle, path && deformation_is_named_so(path), &landmarks, error))
        return false;
    Choice fit = {trusted_fit(&landmarks, log), "fit"}, choice = fit;
    if (path && !text_equal(path, "fit") &&
        !read_choice(arena, path, &landmarks, bundle, log, &choice, error))
        return false;
    if (!choice.space.is_known)
        return !path ||
               fail(
                   error,
                   "--to-mni fit: %s; give a human brain's FreeSurfer segmentation, or a transform",
                   landmarks.centers.count
                       ? "no affine brings the subject's regions near their places in MNI space"
                       : "the subject has too few regions with FreeSurfer's names");
    if (!path)
        log_assumed(log,
                    "there is no transform to MNI space, so an affine was fitted to the regions");

    float error_mm = landmarks_center_error_mm(&landmarks, &choice.space),
          fit_mm = landmarks_center_error_mm(&landmarks, &fit.space);
    if (is_poor(error_mm, fit_mm)) {
        warn_of_poor(log, &clues, &choice, error_mm, fit_mm);
        if (!clues.asked && !clues.is_binding) choice = fit;
    } else if (error_mm > WRONG_CENTERS_MM && landmarks.centers.count >= WHOLE_PARCELLATION) {
        log_warning(log,
                    "the transform leaves the regions %.1f mm from their places in MNI space, and "
                    "no affine does much better; check the segmentation, or give a warp",
                    (double)error_mm);
    }
    put_choice(&choice, &landmarks, bundle, log);
    return true;
}

/* ---- Adding to a bundle ---- */

static bool has_placed_inputs(Bundle *bundle) {
    return maps_count(bundle) || series_count(bundle) || bundle_has(bundle, "/tracts") ||
           bundle_has(bundle, "/points") || bundle_count(bundle, "/atlases") > 1;
}

/* Its inputs lie where its transform put them, so that is never replaced unasked. */
static bool check_earlier(const MniSpace *earlier, Bundle *bundle, Log *log, Error *error) {
    SCRATCH(scratch);
    Landmarks landmarks;
    if (!landmarks_find(&scratch, bundle, false, &landmarks, error)) return false;
    MniSpace fit = trusted_fit(&landmarks, log);
    float error_mm = landmarks_center_error_mm(&landmarks, earlier),
          fit_mm = landmarks_center_error_mm(&landmarks, &fit);
    if (is_poor(error_mm, fit_mm))
        log_warning(log,
                    "the bundle's transform puts the regions %.1f mm from their places in MNI "
                    "space; --to-mni fit comes within %.1f mm",
                    (double)error_mm, (double)fit_mm);
    return true;
}

/* Warped inputs need their warp for good. One affine gives way only to something better. */
bool mni_revise(Arena *arena, const char *asked, const char *bundle_path, Bundle *bundle, Log *log,
                Error *error) {
    const char *method = "";
    MniSpace earlier;
    if (!subject_get_mni(bundle, &earlier, error) ||
        (bundle_has(bundle, "/space/method") &&
         !bundle_get_text(bundle, &method, error, "/space/method")))
        return false;
    if (!asked) return *method || !earlier.is_known || check_earlier(&earlier, bundle, log, error);
    bool is_better =
        deformation_is_named_so(asked) || text_equal(asked, "fit") || text_equal(method, "fit");
    if (warp_exists(&earlier.warp) || (earlier.is_known && !is_better))
        return fail_usage(error,
                          "%s: has a %s to MNI space already; leave out --to-mni, or bake the "
                          "subject again",
                          bundle_path, warp_exists(&earlier.warp) ? "warp" : "transform");
    if (earlier.is_known && has_placed_inputs(bundle))
        log_warning(log, "the bundle's earlier inputs stay where its earlier transform put them; "
                         "bake the subject again to move those that are in MNI space");
    return mni_find(arena, (MniClues){asked}, bundle, log, error);
}

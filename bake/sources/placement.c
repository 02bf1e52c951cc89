/* SPM's header does not tell a subject's own space from MNI's, so both are tried. The header and
 * the grid give a first guess: normalised images come in a few standard boxes or in parts of them,
 * and native ones are oblique or on the anatomy's voxels. The overlap with the brain confirms that
 * guess or overrules it. */
#include "bake/sources/placement.h"

#include "bake/sources/faces.h"
#include "bake/sources/registration.h"
#include "bake/sources/space_names.h"
#include "bake/sources/spaces.h"
#include "formats/bundle/subject.h"

enum { MOST_SAMPLES = 50000 };

static const float LEAST_FIT = 0.5f;
static const float LEAST_FIT_UNMASKED = 0.2f; /* such an image is mostly air and skull */
static const float LEAST_INSIDE = 0.001f;     /* even of a scan of the whole body */

/* By how much one space's score must lead the other's. */
static const float OVERRULING_LEAD = 0.15f; /* against the guess */
static const float CONVINCING_LEAD = 0.1f;  /* to need no warning, without a firm guess */
static const float TELLING_LEAD = 0.03f;    /* to choose MNI, without any guess */

static const float STREAMLINE_VOXEL_MM = 3; /* what counts as a voxel where there is no grid */

/* An input in its own space. */
typedef struct {
    const Image *image; /* NULL for points */
    LIST(Vec3) samples; /* of where it has data */
    bool is_unmasked;   /* it has data everywhere, or nowhere, so only its grid says anything */
} Source;

/* What the bundle knows. */
typedef struct {
    BrainExtent brain;
    MniSpace mni;
    bool has_anatomy;
    bool has_standard_hindbrain; /* MNI's counts as brain, since the bundle may lack its own */

    Grid anatomy;
} World;

typedef struct {
    Space space;
    Affine world_from_source;
    float inside;  /* the share of the data that lies in the brain */
    float covered; /* the share of the brain that has data */
} Candidate;

typedef struct {
    Space space;  /* SPACE_AUTO for none */
    bool is_firm; /* more than a likeness of the grid speaks for it */
} Guess;

/* ---- Measuring ---- */

static Source source_of_image(Arena *arena, const Image *image) {
    const Volume *volume = &image->volume;
    size_t count = grid_count(&volume->grid), filled = 0;
    for (size_t i = 0; i < count; i++) filled += value_is_data(volume->values[i]);
    Source source = {.image = image, .is_unmasked = filled == 0 || filled > count * 0.9};
    size_t stride = 1 + (filled ? filled : count) / MOST_SAMPLES;
    for (size_t i = 0, seen = 0; i < count; i++)
        if ((!filled || value_is_data(volume->values[i])) && seen++ % stride == 0)
            list_push(arena, &source.samples,
                      affine_point(&volume->grid.world_from_voxel, grid_voxel(&volume->grid, i)));
    return source;
}

static float share_covered(const BrainExtent *brain, const Source *source,
                           Affine world_from_source) {
    const Volume *volume = &source->image->volume;
    const Grid *cells = &brain->inside.grid;
    Affine voxel_from_cell = affine_multiply(
        affine_inverse(affine_multiply(world_from_source, volume->grid.world_from_voxel)),
        cells->world_from_voxel);
    size_t total = 0, covered = 0, at;
    for (size_t cell = 0; cell < grid_count(cells); cell++) {
        if (!brain->inside.values[cell]) continue;
        total++;
        covered += grid_nearest(&volume->grid,
                                affine_point(&voxel_from_cell, grid_voxel(cells, cell)), &at) &&
                   (source->is_unmasked || value_is_data(volume->values[at]));
    }
    return (float)covered / (float)total;
}

static Candidate measure(const World *world, const Source *source, Space space,
                         Affine world_from_source) {
    Candidate candidate = {space, world_from_source, NAN, NAN};
    if (!world->brain.inside.values || !source->samples.count) return candidate;

    size_t inside = 0;
    for (size_t i = 0; i < source->samples.count; i++) {
        Vec3 point = affine_point(&world_from_source, source->samples.items[i]);
        inside += brain_extent_contains(&world->brain, point) ||
                  (world->has_standard_hindbrain &&
                   spaces_is_in_hindbrain(affine_point(&world->mni.mni_from_world, point)));
    }
    candidate.inside = (float)inside / (float)source->samples.count;
    candidate.covered = source->image ? share_covered(&world->brain, source, world_from_source) : 0;
    return candidate;
}

/* A blob lies in the brain; a whole-head image covers it. */
static float fit_of(const Candidate *candidate) {
    return max_float(candidate->inside, candidate->covered);
}

/* With one hemisphere, the data may all belong to the other. */
static bool fits(const World *world, const Source *source, const Candidate *candidate) {
    float least = source->is_unmasked ? LEAST_FIT_UNMASKED : LEAST_FIT;
    return !(fit_of(candidate) < (world->brain.is_one_hemisphere ? least / 4 : least)) &&
           !(candidate->inside < LEAST_INSIDE);
}

static float dice_of(const Candidate *candidate) {
    return 2 * candidate->inside * candidate->covered /
           max_float(candidate->inside + candidate->covered, 1e-6f);
}

/* Not a blob, which covers little of it, nor a head, which lies mostly outside. */
static bool is_whole_brain(const Source *source, const Candidate *own, const Candidate *mni) {
    return !source->is_unmasked && max_float(own->covered, mni->covered) > 0.6f &&
           max_float(own->inside, mni->inside) > 0.65f;
}

/* How much better MNI fits. A whole brain's mask must match in both directions, or the space that
 * shrinks it would always win. */
static float lead_of_mni(const Source *source, const Candidate *own, const Candidate *mni) {
    return is_whole_brain(source, own, mni) ? dice_of(mni) - dice_of(own)
                                            : fit_of(mni) - fit_of(own);
}

static float mean_distance_mm(const Source *source, const Candidate *a, const Candidate *b) {
    double sum = 0;
    for (size_t i = 0; i < source->samples.count; i++)
        sum += vec3_distance(affine_point(&a->world_from_source, source->samples.items[i]),
                             affine_point(&b->world_from_source, source->samples.items[i]));
    return (float)(sum / (double)source->samples.count);
}

/* ---- Deciding ---- */

/* Such as fsaverage, whose voxels lie at the same round coordinates as MNI's. */
static bool is_a_template(const World *world) {
    Vec3 corner = vec3_of(50, 50, 50);
    return world->mni.is_known && vec3_length(affine_axis(world->mni.world_from_mni, 3)) < 4 &&
           vec3_distance(affine_point(&world->mni.world_from_mni, corner), corner) < 4;
}

static Guess guess_space(const PlacementTask *task, const World *world, const Source *source) {
    const Image *image = source->image;
    Space named = spaces_of_name(task->path);
    if (!image) return (Guess){named, named != SPACE_AUTO};
    if (spaces_image_suggests_mni(image)) return (Guess){SPACE_MNI, true};
    if (named != SPACE_AUTO) return (Guess){named, true};

    const Grid *grid = &image->volume.grid;
    int merged = world->has_anatomy ? spaces_voxels_per_voxel(grid, &world->anatomy) : 0;
    if (spaces_grid_is_part_of_mni(grid))
        return (Guess){merged == 1 && !is_a_template(world) ? SPACE_SUBJECT : SPACE_MNI};
    if (merged > 0 || spaces_grid_is_oblique(grid)) return (Guess){SPACE_SUBJECT, true};
    return (Guess){image->xform_code == XFORM_TEMPLATE ? SPACE_MNI : SPACE_AUTO};
}

static const char *space_name(Space space) {
    return space == SPACE_MNI ? "MNI space" : "the subject's space";
}

/* Only a whole brain's outline tells much: how far a blob lies inside is mostly chance. */
static Space choose_of_two(const Source *source, Guess guess, const Candidate *own,
                           const Candidate *mni) {
    float overruling = is_whole_brain(source, own, mni) ? OVERRULING_LEAD
                       : guess.is_firm                  ? INFINITY
                                                        : 2 * OVERRULING_LEAD;
    float needed = guess.space == SPACE_MNI       ? -overruling
                   : guess.space == SPACE_SUBJECT ? overruling
                   : source->image                ? TELLING_LEAD
                                                  : 0;
    return lead_of_mni(source, own, mni) > needed ? SPACE_MNI : SPACE_SUBJECT;
}

static void warn_of_doubt(const PlacementTask *task, const Source *source, Guess guess,
                          const Candidate *chosen, const Candidate *other) {
    float apart_mm = mean_distance_mm(source, chosen, other);
    float voxel_mm = source->image ? (float)cbrt(grid_voxel_mm3(&source->image->volume.grid))
                                   : STREAMLINE_VOXEL_MM;
    if (apart_mm <= voxel_mm) return;
    float lead = chosen->space == SPACE_MNI ? lead_of_mni(source, other, chosen)
                                            : -lead_of_mni(source, chosen, other);
    if (guess.space == other->space)
        log_warning(task->log,
                    "%s has a grid typical of %s, but fits the brain better in %s; give --space "
                    "if that is wrong",
                    task->role, space_name(guess.space), space_name(chosen->space));
    else if (lead < (guess.is_firm ? -OVERRULING_LEAD : CONVINCING_LEAD))
        log_warning(task->log,
                    "%s fits the subject's space and MNI's %s, and they lie %.0f mm apart; %s was "
                    "taken, so give --space if that is wrong",
                    task->role, lead > -CONVINCING_LEAD ? "about equally well" : "both",
                    (double)apart_mm, space_name(chosen->space));
}

/* With the wrong unit, one voxel covers the brain, or the whole image is a speck in it. */
static bool check_scale(const PlacementTask *task, const World *world, const Source *source,
                        Error *error) {
    if (!source->image) return true;
    const Grid *grid = &source->image->volume.grid;
    float voxel_mm = (float)cbrt(grid_voxel_mm3(grid)), brain_mm = world->brain.length_mm;
    bool is_speck = grid_count(grid) > 1000 && box_longest_side(grid_bounds(grid)) < brain_mm / 100;
    if (!is_speck && voxel_mm < max_float(brain_mm, 100)) return true;
    return fail(error,
                "%s: does not fit the brain, since its voxels are %g mm wide; correct the unit "
                "in its header, or give --space to insist",
                task->path, (double)voxel_mm);
}

static bool fail_to_fit(const PlacementTask *task, const World *world, const Candidate *own,
                        const Candidate *mni, Error *error) {
    if (!world->mni.is_known)
        return fail(
            error,
            "%s: lies off the brain (%.0f%% inside), and the subject has no transform to MNI "
            "space to try; give --to-mni, --register or --space",
            task->path, 100.0 * own->inside);
    return fail(error,
                "%s: fits the brain neither in the subject's space (%.0f%% inside) nor in MNI "
                "space (%.0f%%); give --register, or --space to insist",
                task->path, 100.0 * own->inside, 100.0 * mni->inside);
}

static const char *means_of_placing(const World *world) {
    if (warp_exists(&world->mni.warp)) return ", placed by the warp";
    return is_a_template(world) ? "" : ", placed by an affine map only";
}

static bool decide(const PlacementTask *task, const World *world, const Source *source, Guess guess,
                   Candidate *chosen, Error *error) {
    Candidate own = measure(world, source, SPACE_SUBJECT, affine_identity());
    Candidate mni = measure(world, source, SPACE_MNI, world->mni.world_from_mni);
    if (isnan(own.inside)) {
        *chosen = guess.space == SPACE_MNI && guess.is_firm ? mni : own;
        return true;
    }
    if (!check_scale(task, world, source, error)) return false;
    bool own_fits = fits(world, source, &own),
         mni_fits = world->mni.is_known && fits(world, source, &mni);
    if (!own_fits && !mni_fits) return fail_to_fit(task, world, &own, &mni, error);
    bool is_mni =
        own_fits && mni_fits ? choose_of_two(source, guess, &own, &mni) == SPACE_MNI : mni_fits;
    *chosen = is_mni ? mni : own;

    if (source->image && guess.space != SPACE_MNI && bundle_has(task->bundle, "/space/template"))
        log_warning(task->log,
                    "%s does not look normalised, but was laid on the standard brain as it is; "
                    "bake it with its own subject, or give --space mni if that is right",
                    task->role);
    else if (world->mni.is_known)
        warn_of_doubt(task, source, guess, chosen, is_mni ? &own : &mni);
    else if (guess.space == SPACE_MNI && guess.is_firm)
        log_warning(
            task->log,
            "%s looks normalised, but the subject has no transform to MNI space, so it "
            "was laid on as it is; give --to-mni FILE, or --to-mni identity if that is right",
            task->role);
    log_assumed(task->log, "%s is in %s: %.0f%% of it lies in the brain%s", task->role,
                space_name(chosen->space), 100.0 * chosen->inside,
                chosen->space == SPACE_MNI ? means_of_placing(world) : "");
    return true;
}

/* ---- Placing ---- */

static bool get_world(const PlacementTask *task, World *world, Error *error) {
    Bundle *bundle = task->bundle;
    world->brain = *task->brain;
    if (!subject_get_mni(bundle, &world->mni, error)) return false;
    world->has_anatomy = bundle_has(bundle, "/anatomy/values");
    return !world->has_anatomy || bundle_get_grid(bundle, &world->anatomy, error, "/anatomy");
}

static bool place_as_told(const PlacementTask *task, const World *world, const Source *source,
                          Candidate *chosen, Error *error) {
    Space space = task->options->space;
    if (task->options->registration) {
        const Grid *grid = source->image ? &source->image->volume.grid : NULL;
        Affine world_from_source;
        if (!registration_read(task, grid, &world_from_source, error)) return false;
        *chosen = measure(world, source, SPACE_SUBJECT, world_from_source);
    } else if (space == SPACE_MNI && !world->mni.is_known && world->brain.inside.values) {
        return fail(error,
                    "%s: is in MNI space, but the subject has no transform to that; give --to-mni "
                    "FILE, or --to-mni identity",
                    task->path);
    } else {
        *chosen = measure(world, source, space,
                          space == SPACE_MNI ? world->mni.world_from_mni : affine_identity());
    }
    if (!fits(world, source, chosen))
        log_warning(task->log, "only %.0f%% of %s lies in the brain where %s puts it",
                    100.0 * chosen->inside, task->role,
                    task->options->registration ? "--register" : "--space");
    return true;
}

static bool is_in_talairach(const PlacementTask *task, const Source *source) {
    if (task->options->registration) return false;
    if (task->options->space != SPACE_AUTO) return task->options->space == SPACE_TALAIRACH;
    return spaces_of_name(task->path) == SPACE_TALAIRACH ||
           (source->image && spaces_image_is_in_talairach(source->image));
}

/* A CIFTI file that is named for fsaverage has its voxels in one of MNI152's boxes. */
static bool is_in_mni305(const PlacementTask *task, const Source *source) {
    SCRATCH(scratch);
    return source->image && !task->options->registration && task->options->space == SPACE_AUTO &&
           space_is_mni305(spaces_bids_word(&scratch, task->path)) &&
           !spaces_image_suggests_mni(&(Image){.volume.grid = source->image->volume.grid});
}

/* For an input that one more affine takes to MNI space. Its own coordinates are not MNI's. */
static bool place_through_mni(const PlacementTask *task, World *world, const Source *source,
                              Placement *placement, Error *error) {
    bool is_talairach = is_in_talairach(task, source);
    Affine mni_from_source = is_talairach ? space_mni_from_talairach() : MNI152_FROM_MNI305;
    if (task->options->registration &&
        !registration_read(task, &source->image->volume.grid, &mni_from_source, error))
        return false;
    if (!world->mni.is_known && world->brain.inside.values)
        return fail(error,
                    "%s: is in a standard space, but the subject has no transform to that; give "
                    "--to-mni, or --space subject",
                    task->path);
    if (is_talairach && task->options->space == SPACE_AUTO)
        log_warning(task->log,
                    "%s is on a Talairach template, and was taken to MNI space by the affine of "
                    "Lancaster et al. (2007), which can be some millimetres off; --space mni says "
                    "otherwise",
                    task->role);
    else if (!is_talairach && !task->options->registration)
        log_assumed(task->log, "%s is in MNI305, the space of fsaverage, as its file says",
                    task->role);
    world->has_standard_hindbrain = true;
    Candidate chosen = measure(world, source, is_talairach ? SPACE_TALAIRACH : SPACE_SUBJECT,
                               affine_multiply(world->mni.world_from_mni, mni_from_source));
    if (!fits(world, source, &chosen))
        log_warning(task->log, "only %.0f%% of %s lies in the brain", 100.0 * chosen.inside,
                    task->role);
    *placement = (Placement){chosen.space, chosen.world_from_source, .overlap = chosen.inside,
                             .warp = world->mni.warp};
    return true;
}

static bool place(const PlacementTask *task, World *world, const Source *source,
                  Placement *placement, Error *error) {
    bool is_mni305 = is_in_mni305(task, source);
    if (task->options->is_registered_to_mni || is_in_talairach(task, source) ||
        (is_mni305 && world->mni.is_known))
        return place_through_mni(task, world, source, placement, error);
    if (is_mni305)
        log_warning(task->log,
                    "%s is in MNI305, and was taken for MNI152, which lies about 2 mm away; with "
                    "--template colin27 it is converted",
                    task->role);
    Candidate chosen;
    Guess guess = guess_space(task, world, source);
    world->has_standard_hindbrain =
        world->mni.is_known || (guess.space == SPACE_MNI && guess.is_firm);
    bool is_told = task->options->registration || task->options->space != SPACE_AUTO;
    if (!(is_told ? place_as_told(task, world, source, &chosen, error)
                  : decide(task, world, source, guess, &chosen, error)))
        return false;
    *placement = (Placement){chosen.space, chosen.world_from_source, .overlap = chosen.inside};
    if (chosen.space != SPACE_MNI) return true;
    placement->warp = world->mni.warp;
    if (!world->brain.inside.values && !world->mni.is_known)
        log_found(task->log, "the bundle has no brain; --template colin27 puts what is in MNI "
                             "space on a standard one");
    return true;
}

void placement_check_name(const PlacementTask *task, const char *space_word,
                          const Placement *placement) {
    if (space_is_foreign(space_word) && task->options->space == SPACE_AUTO &&
        !task->options->registration)
        log_warning(task->log,
                    "%s: its file names a space that is neither the T1's nor the adult MNI152, and "
                    "was placed as if in %s; give --register, or --space if that is right",
                    task->role, space_name(placement->space));
}

bool placement_of_image(const PlacementTask *task, const Image *image, Placement *placement,
                        Error *error) {
    SCRATCH(scratch);
    Source source = source_of_image(&scratch, image);
    spaces_log_image(task->log, task->role, image);
    World world;
    if (!get_world(task, &world, error) || !place(task, &world, &source, placement, error))
        return false;
    const char *word = spaces_bids_word(&scratch, task->path);
    placement_check_name(task, *word ? word : spaces_afni_word(&scratch, image), placement);

    Grid *grid = &placement->grid;
    *grid = image->volume.grid;
    grid->world_from_voxel = affine_multiply(placement->world_from_source, grid->world_from_voxel);
    if (!affine_is_valid(grid->world_from_voxel))
        return fail(error, "%s: its matrix and its transform together are broken; check both",
                    task->path);
    faces_check_input(task, &world.brain, &(Volume){*grid, image->volume.values});
    return true;
}

bool placement_of_points(const PlacementTask *task, const Vec3 *points, size_t count,
                         Placement *placement, Error *error) {
    SCRATCH(scratch);
    Source source = {0};
    for (size_t i = 0; i < count; i += 1 + count / MOST_SAMPLES)
        list_push(&scratch, &source.samples, points[i]);
    World world;
    return get_world(task, &world, error) && place(task, &world, &source, placement, error);
}

/* SPM's header does not tell a subject's own space from MNI's, so both are tried. The grid gives a
 * first guess: normalised images come in a few standard boxes, and native ones are oblique or on
 * the anatomy's voxels. The overlap with the brain confirms that guess or overrules it. */
#include "bake/sources/placement.h"

#include "bake/sources/brain_extent.h"
#include "bake/sources/registration.h"
#include "bake/sources/spaces.h"
#include "formats/bundle/subject.h"

enum { MOST_SAMPLES = 50000 };

static const float LEAST_FIT = 0.5f;
static const float LEAST_FIT_UNMASKED = 0.2f; /* such an image is mostly air and skull */
static const float OVERRULING_LEAD = 0.15f;   /* of one space's score, against the grid's guess */
static const float TELLING_LEAD = 0.03f;      /* the same, with no guess */
static const float NEGLIGIBLE_MM = 3;

/* An input in its own space. */
typedef struct {
    const Image *image; /* NULL for points */
    LIST(Vec3) samples; /* of where it has data */
    bool is_unmasked;   /* it has data everywhere, or nowhere, so only its grid says anything */
} Source;

/* What the bundle knows. */
typedef struct {
    BrainExtent brain;
    bool has_mni, has_anatomy;
    Affine world_from_mni; /* the identity, if it is not known */
    Grid anatomy;
} World;

typedef struct {
    Space space;
    Affine world_from_source;
    float inside;  /* the share of the data that lies in the brain */
    float covered; /* the share of the brain that has data */
} Candidate;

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
    for (size_t i = 0; i < source->samples.count; i++)
        inside += brain_extent_contains(&world->brain,
                                        affine_point(&world_from_source, source->samples.items[i]));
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
    return !(fit_of(candidate) < (world->brain.is_one_hemisphere ? least / 4 : least));
}

static float dice_of(const Candidate *candidate) {
    return 2 * candidate->inside * candidate->covered /
           max_float(candidate->inside + candidate->covered, 1e-6f);
}

/* How much better MNI fits. A whole brain's mask must match in both directions, or the space that
 * shrinks it would always win. */
static float lead_of_mni(const Source *source, const Candidate *own, const Candidate *mni) {
    bool is_whole_brain = !source->is_unmasked && max_float(own->covered, mni->covered) > 0.6f;
    return is_whole_brain ? dice_of(mni) - dice_of(own) : fit_of(mni) - fit_of(own);
}

static float mean_distance_mm(const Source *source, const Candidate *a, const Candidate *b) {
    double sum = 0;
    for (size_t i = 0; i < source->samples.count; i++)
        sum += vec3_distance(affine_point(&a->world_from_source, source->samples.items[i]),
                             affine_point(&b->world_from_source, source->samples.items[i]));
    return (float)(sum / (double)source->samples.count);
}

/* ---- Deciding ---- */

static Space guess_from_grid(const World *world, const Source *source) {
    if (!source->image) return SPACE_AUTO;
    const Grid *grid = &source->image->volume.grid;
    if (spaces_image_suggests_mni(source->image)) return SPACE_MNI;
    bool is_native = spaces_grid_is_oblique(grid) ||
                     (world->has_anatomy && spaces_share_lattice(grid, &world->anatomy));
    return is_native ? SPACE_SUBJECT : SPACE_AUTO;
}

static const char *space_name(Space space) {
    return space == SPACE_MNI ? "MNI space" : "the subject's space";
}

static Candidate choose_of_two(const PlacementTask *task, const Source *source, Space guess,
                               const Candidate *own, const Candidate *mni) {
    float lead = lead_of_mni(source, own, mni), apart_mm = mean_distance_mm(source, own, mni);
    float needed = guess == SPACE_MNI       ? -OVERRULING_LEAD
                   : guess == SPACE_SUBJECT ? OVERRULING_LEAD
                                            : 0;
    bool is_open = guess == SPACE_AUTO && fabsf(lead) < TELLING_LEAD;
    Candidate chosen = lead > needed + (is_open && source->image ? TELLING_LEAD : 0) ? *mni : *own;
    if (is_open && apart_mm > NEGLIGIBLE_MM)
        log_warning(task->log,
                    "%s fits the subject's space and MNI's equally well, and they lie %.0f mm "
                    "apart; %s was taken, so give --space if that is wrong",
                    task->role, (double)apart_mm, space_name(chosen.space));
    return chosen;
}

static bool fail_to_fit(const PlacementTask *task, const World *world, const Candidate *own,
                        const Candidate *mni, Error *error) {
    if (!world->has_mni)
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

static bool decide(const PlacementTask *task, const World *world, const Source *source,
                   Candidate *chosen, Error *error) {
    Space guess = guess_from_grid(world, source);
    Candidate own = measure(world, source, SPACE_SUBJECT, affine_identity());
    Candidate mni = measure(world, source, SPACE_MNI, world->world_from_mni);
    if (isnan(own.inside)) {
        *chosen = guess == SPACE_MNI ? mni : own;
        return true;
    }
    bool own_fits = fits(world, source, &own),
         mni_fits = world->has_mni && fits(world, source, &mni);
    if (!own_fits && !mni_fits) return fail_to_fit(task, world, &own, &mni, error);
    *chosen = own_fits && mni_fits ? choose_of_two(task, source, guess, &own, &mni)
              : own_fits           ? own
                                   : mni;

    if (guess == SPACE_MNI && !world->has_mni)
        log_warning(
            task->log,
            "%s looks normalised, but the subject has no transform to MNI space, so it "
            "was laid on as it is; give --to-mni FILE, or --to-mni identity if that is right",
            task->role);
    else if (guess != SPACE_AUTO && guess != chosen->space &&
             mean_distance_mm(source, &own, &mni) > NEGLIGIBLE_MM)
        log_warning(task->log,
                    "%s has a grid typical of %s, but fits the brain better in %s; give --space "
                    "if that is wrong",
                    task->role, space_name(guess), space_name(chosen->space));
    log_assumed(task->log, "%s is in %s: %.0f%% of it lies in the brain%s", task->role,
                space_name(chosen->space), 100.0 * chosen->inside,
                chosen->space == SPACE_MNI ? ", placed by an affine map only" : "");
    return true;
}

/* ---- Placing ---- */

static bool get_world(Arena *arena, Bundle *bundle, World *world, Error *error) {
    const Affine *mni_from_world;
    if (!brain_extent_find(arena, bundle, &world->brain, error) ||
        !subject_get_mni(bundle, &mni_from_world, error))
        return false;
    world->has_mni = mni_from_world != NULL;
    world->world_from_mni = affine_inverse(world->has_mni ? *mni_from_world : affine_identity());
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
    } else if (space == SPACE_MNI && !world->has_mni && world->brain.inside.values) {
        return fail(error,
                    "%s: is in MNI space, but the subject has no transform to that; give --to-mni "
                    "FILE, or --to-mni identity",
                    task->path);
    } else {
        *chosen = measure(world, source, space,
                          space == SPACE_MNI ? world->world_from_mni : affine_identity());
    }
    if (!fits(world, source, chosen))
        log_warning(task->log, "only %.0f%% of %s lies in the brain where %s puts it",
                    100.0 * chosen->inside, task->role,
                    task->options->registration ? "--register" : "--space");
    return true;
}

static bool place(const PlacementTask *task, const Source *source, Placement *placement,
                  Error *error) {
    SCRATCH(scratch);
    World world;
    Candidate chosen;
    bool is_told = task->options->registration || task->options->space != SPACE_AUTO;
    if (!get_world(&scratch, task->bundle, &world, error) ||
        !(is_told ? place_as_told : decide)(task, &world, source, &chosen, error))
        return false;
    *placement = (Placement){chosen.space, chosen.world_from_source, .overlap = chosen.inside};
    return true;
}

bool placement_of_image(const PlacementTask *task, const Image *image, Placement *placement,
                        Error *error) {
    SCRATCH(scratch);
    Source source = source_of_image(&scratch, image);
    spaces_log_image(task->log, task->role, image);
    if (!place(task, &source, placement, error)) return false;
    Grid *grid = &placement->grid;
    *grid = image->volume.grid;
    grid->world_from_voxel = affine_multiply(placement->world_from_source, grid->world_from_voxel);
    return affine_is_valid(grid->world_from_voxel) ||
           fail(error, "%s: its matrix and its transform together are broken; check both",
                task->path);
}

bool placement_of_points(const PlacementTask *task, const Vec3 *points, size_t count,
                         Placement *placement, Error *error) {
    SCRATCH(scratch);
    Source source = {0};
    for (size_t i = 0; i < count; i += 1 + count / MOST_SAMPLES)
        list_push(&scratch, &source.samples, points[i]);
    return place(task, &source, placement, error);
}

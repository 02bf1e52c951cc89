/* The steps of a bake, in the order that they run. Each reads its sources, runs stages on them and
 * puts the results in the bundle. A step learns what earlier ones made from the bundle alone, so
 * those after step_cortex also work on a bundle that is being added to, with an empty subject. */
#pragma once

#include "bake/sources/placement.h"
#include "bake/sources/subject.h"
#include "formats/bundle/bundle.h"

typedef struct {
    Arena *arena; /* lives until the bundle is saved */
    const Request *request;
    Subject subject; /* its volumes are freed before step_cortex */
    Bundle *bundle;
    Log *log;
    BrainExtent extent; /* for the steps of the inputs */
} Bake;

/* With no surfaces, an anatomy and an atlas: gives the subject surfaces and a segmentation. */
bool step_extract(Bake *bake, Error *error);

/* /regions but for its anchors, each hemisphere's region and border_mm, /labels, and the transform
 * to MNI space, which is checked against them. */
bool step_regions(Bake *bake, Error *error);

/* Each hemisphere's registered sphere, where the subject's folder has one. */
void step_spheres(Bake *bake);

/* /anatomy. step_regions runs it half way: /labels may mask it, and an atlas is placed by it. */
bool step_anatomy(Bake *bake, Error *error);

/* /atlases: the subject's own segmentation as parts. */
bool step_subject_atlas(Bake *bake, Error *error);

/* /context: the scalp, with --keep-head. */
bool step_head(Bake *bake, Error *error);

/* The rest of /cortex, and the anchors of /regions. */
bool step_cortex(Bake *bake, Error *error);

/* One for each kind of input; each adds its groups after those that the bundle has. */
bool step_maps(Bake *bake, const Input *input, Error *error); /* --spm and --map */
bool step_feat(Bake *bake, const Input *input, Error *error);
bool step_series(Bake *bake, const Input *input, Error *error);
bool step_atlas(Bake *bake, const Input *input, Error *error);
bool step_tracts(Bake *bake, const Input *input, Error *error);
bool step_context(Bake *bake, const Input *input, Error *error);
bool step_points(Bake *bake, const Input *input, Error *error);
bool step_edges(Bake *bake, const Input *input, Error *error);

/* /solids and the midline. It comes last, since an atlas may stand in for the segmentation. */
bool step_hindbrain(Bake *bake, Error *error);

/* What placing this input needs. `role` names it in the log. */
static inline PlacementTask step_placing(const Bake *bake, const Input *input, const char *role) {
    return (PlacementTask){bake->bundle, bake->log, &input->options,
                           input->path,  role,      &bake->extent};
}

/* The title of an input that was given none: what it is, and after the first its number. A file's
 * name may be a person's, so it never serves. */
const char *step_untitled(Arena *arena, const char *what, size_t number);

/* Runs them all for a request, and saves the bundle. */
bool steps_run(const Request *request, Log *log, Error *error);

/* Reads and places every input as a bake would, without the long steps and without saving. */
bool steps_rehearse(const Request *request, Log *log, Error *error);

/* The cores that the system, OMP_NUM_THREADS and Slurm leave to this process. */
int steps_allowed_cores(void);

#include "bake/sources/subject.h"

#include "bake/sources/labels.h"
#include "bake/sources/spaces.h"
#include "bake/sources/subject_surfaces.h"
#include "bake/stages/solids/head_detection.h"

/* One file to read. Exactly one of its three destinations is set. */
typedef struct {
    const char *role, *path;
    Image *image;
    Surface *surface;
    SurfaceLabels *labels;
    Side side; /* of the labels */
    bool is_read;
    Error error;
} Reading;

typedef LIST(Reading) ReadingList;

typedef struct {
    Image anatomy, brain_mask, segmentation;
    HemisphereSources hemisphere[SIDE_COUNT];
} Sources;

static void add_reading(Arena *arena, ReadingList *readings, Reading reading) {
    if (reading.path) list_push(arena, readings, reading);
}

/* The volumes come first, since they take longest. */
static ReadingList list_readings(Arena *arena, const SubjectFiles *files, Sources *sources) {
    ReadingList list = {0};
    add_reading(arena, &list,
                (Reading){"segmentation", files->segmentation, &sources->segmentation});
    add_reading(arena, &list, (Reading){"anatomy", files->anatomy, &sources->anatomy});
    add_reading(arena, &list, (Reading){"brain mask", files->brain_mask, &sources->brain_mask});
    for (Side side = 0; side < SIDE_COUNT; side++) {
        const HemisphereFiles *paths = &files->hemisphere[side];
        HemisphereSources *into = &sources->hemisphere[side];
        for (SurfaceKind kind = 0; kind < SURFACE_KIND_COUNT; kind++) {
            const char *role =
                text_format(arena, "%s.%s", side_name(side), surface_kind_name(kind));
            add_reading(
                arena, &list,
                (Reading){role, surface_path(paths, kind), .surface = &into->surface[kind]});
        }
        const char *role = text_format(arena, "%s.annot", side_name(side));
        add_reading(arena, &list,
                    (Reading){role, paths->annot, .labels = &into->labels, .side = side});
    }
    return list;
}

static bool read_one(Arena *arena, Arena *voxels, Reading *reading) {
    if (reading->image) return image_read(voxels, reading->path, reading->image, &reading->error);
    if (reading->surface)
        return surface_read(arena, reading->path, reading->surface, &reading->error);
    return surface_labels_read(arena, reading->path, reading->side, reading->labels,
                               &reading->error);
}

static void log_reading(Log *log, const Reading *reading) {
    if (reading->image) {
        const int *size = reading->image->volume.grid.size;
        log_found(log, "%s: %s, %d x %d x %d voxels", reading->role, path_name(reading->path),
                  size[0], size[1], size[2]);
        spaces_log_image(log, reading->role, reading->image);
        return;
    }
    SCRATCH(scratch);
    log_input(log, reading->role, reading->path);
    TextList data = reading->surface ? reading->surface->data_files : reading->labels->data_files;
    for (size_t i = 0; i < data.count; i++)
        log_input(log, text_format(&scratch, "%s data", reading->role), data.items[i]);
    if (reading->surface) {
        log_found(log, "%s: %s, %u vertices", reading->role, path_name(reading->path),
                  reading->surface->vertex_count);
        return;
    }
    log_found(log, "%s: %s, %zu labels", reading->role, path_name(reading->path),
              reading->labels->table.count);
    if (reading->labels->ambiguous_name)
        log_warning(
            log,
            "%s gives several labels one colour, so their vertices all count as the first (%s)",
            reading->role, reading->labels->ambiguous_name);
}

/* Side by side; but reported in order, so that every run says the same. */
static bool read_all(Arena *arena, Arena *voxels, const SubjectFiles *files, Log *log,
                     Sources *sources, Error *error) {
    SCRATCH(scratch);
    ReadingList readings = list_readings(&scratch, files, sources);
#pragma omp parallel for schedule(dynamic)
    for (size_t i = 0; i < readings.count; i++)
        readings.items[i].is_read = read_one(arena, voxels, &readings.items[i]);
    for (size_t i = 0; i < readings.count; i++) {
        if (!readings.items[i].is_read) return fail(error, "%s", readings.items[i].error.message);
        log_reading(log, &readings.items[i]);
    }
    return true;
}

static bool take_segmentation(Arena *arena, const char *path, Image *image, bool keep_head,
                              Log *log, Subject *subject, Error *error) {
    LabelTable *labels = &subject->segmentation_labels;
    if (!path) return true;
    if (!labels_of_image(arena, path, image, labels, error)) return false;
    if (!keep_head && labels_remove_head(&image->volume, labels))
        log_assumed(log, "the segmentation's labels of the head were left out (see --keep-head)");
    subject->segmentation = image->volume;
    subject->segmentation_has_head = segmentation_is_a_head(&image->volume);
    if (subject->segmentation_has_head && !keep_head)
        log_warning(log, "the segmentation reaches over the head, so its labels may show a face; "
                         "give a --segmentation of the brain alone before sharing the bundle");
    LabelTable own = labels_within_image(arena, image);
    if (labels_take_names(arena, labels, &own) < labels->count) {
        LabelTable standard = labels_of_freesurfer(arena, log);
        labels_take_names(arena, labels, &standard);
    }
    size_t unnamed = labels_name_by_number(arena, labels);
    if (unnamed)
        log_assumed(
            log, "%zu of the segmentation's labels are in no colour table, and go by their numbers",
            unnamed);
    return true;
}

static void move_image(Affine transform, Image *image) {
    Grid *grid = &image->volume.grid;
    grid->world_from_voxel = affine_multiply(transform, grid->world_from_voxel);
}

/* A loose file is in the world already. */
static bool move_volumes(const Request *request, const SubjectFiles *files, Sources *sources,
                         Log *log, Subject *subject, Error *error) {
    Transform transform;
    subject->world_from_folder = affine_identity();
    if (!files->from_folder) return true;
    if (!transform_read(files->from_folder, &transform, error)) return false;
    log_input(log, "transform from FreeSurfer", files->from_folder);
    subject->world_from_folder = transform.target_from_source;
    move_image(subject->world_from_folder, &sources->brain_mask);
    if (!request->anatomy) move_image(subject->world_from_folder, &sources->anatomy);
    if (!request->segmentation) move_image(subject->world_from_folder, &sources->segmentation);
    return true;
}

static MniClues mni_clues(const Request *request, const SubjectFiles *files,
                          const Sources *sources) {
    const Image *image = files->anatomy ? &sources->anatomy : &sources->segmentation;
    return (MniClues){request->to_mni, files->to_mni ? files->to_mni : files->talairach,
                      image->volume.values && spaces_image_suggests_mni(image),
                      .is_in_talairach = spaces_image_is_in_talairach(image),
                      .is_binding = files->to_mni != NULL};
}

static void note_if_missing(TextBuilder *missing, const void *found, const char *side,
                            const char *name) {
    if (!found) text_append(missing, "%s%s%s", missing->text ? ", " : "", side, name);
}

static void log_missing(const SubjectFiles *files, const Subject *subject, Log *log) {
    SCRATCH(scratch);
    TextBuilder missing = {.arena = &scratch};
    for (Side side = 0; side < SIDE_COUNT; side++) {
        const HemisphereFiles *paths = &files->hemisphere[side];
        const char *prefix = side == SIDE_LEFT ? "lh." : "rh.";
        note_if_missing(&missing, paths->pial, prefix, "pial");
        note_if_missing(&missing, paths->white, prefix, "white");
        if (!paths->pial && !paths->white) continue;
        note_if_missing(&missing, paths->inflated, prefix, "inflated");
        note_if_missing(&missing, paths->annot, prefix, "annot");
    }
    note_if_missing(&missing, files->anatomy, "", "anatomy");
    note_if_missing(&missing, files->segmentation, "", "segmentation");
    note_if_missing(&missing,
                    subject->mni.asked || subject->mni.is_in_mni ? "" : subject->mni.found, "",
                    "transform to MNI");
    if (missing.text) log_found(log, "missing, and baked without: %s", missing.text);
}

static void free_voxels(void *voxels) {
    arena_free(voxels);
}

bool subject_load(Arena *arena, const Request *request, Log *log, Subject *subject, Error *error) {
    *subject = (Subject){.voxels = arena_new(arena, Arena)};
    arena_defer(arena, free_voxels, subject->voxels);
    SubjectFiles files;
    Sources sources = {0};
    if (!subject_files_find(arena, request, log, &files, error) ||
        !read_all(arena, subject->voxels, &files, log, &sources, error) ||
        !move_volumes(request, &files, &sources, log, subject, error) ||
        !take_segmentation(arena, files.segmentation, &sources.segmentation, request->keep_head,
                           log, subject, error))
        return false;

    subject->anatomy = sources.anatomy.volume;
    subject->brain_mask = sources.brain_mask.volume;
    subject->anatomy_is_stripped = files.anatomy_is_stripped ||
                                   ((request->anatomy || !files.folder) && files.anatomy &&
                                    !files.brain_mask && anatomy_looks_stripped(&subject->anatomy));
    subject->mni = mni_clues(request, &files, &sources);
    if (!subject_place_surfaces(request, &files, sources.hemisphere, log, subject, error))
        return false;
    if (files.folder || subject_has_surfaces(subject)) log_missing(&files, subject, log);
    return true;
}

bool subject_has_surfaces(const Subject *subject) {
    for (Side side = 0; side < SIDE_COUNT; side++)
        if (subject_outer_surface(&subject->hemisphere[side]).vertex_count) return true;
    return false;
}

void subject_free_volumes(Subject *subject) {
    arena_free(subject->voxels);
    subject->anatomy.values = subject->brain_mask.values = subject->segmentation.values = NULL;
}

void subject_put_tkr(const Subject *subject, Bundle *bundle) {
    if (subject->has_tkr)
        bundle_put_affine(bundle, subject->world_from_tkr, "/space/world_from_tkr");
}

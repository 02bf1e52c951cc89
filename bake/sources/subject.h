/* A subject's files, found, read and placed in world space: the subject's scanner RAS. */
#pragma once

#include "bake/log.h"
#include "bake/request.h"
#include "bake/sources/mni.h"
#include "common/volume.h"
#include "formats/label_table.h"

/* A surface that is absent has no vertices. One that has the same faces as the outer surface shares
 * their array. */
typedef struct {
    Mesh pial, white;
    Mesh inflated;         /* in no anatomical space */
    const char *flat_path; /* or NULL */

    /* From an .annot or a label GIFTI, else NULL: an entry of `labels` for each vertex, or -1. */
    const int32_t *vertex_entry;
    LabelTable labels;
} SubjectHemisphere;

/* The pial surface, or the white one where that is all. */
static inline Mesh subject_outer_surface(const SubjectHemisphere *hemisphere) {
    return hemisphere->pial.vertex_count ? hemisphere->pial : hemisphere->white;
}

/* A volume that is absent has no values. */
typedef struct {
    SubjectHemisphere hemisphere[SIDE_COUNT];

    Arena *voxels; /* holds the three volumes' values, so that they can be freed early */

    Volume anatomy;
    bool anatomy_is_stripped; /* false if it may hold the whole head */
    Volume brain_mask;        /* not 0 inside the brain; looked for only if the anatomy needs it */

    Volume segmentation;            /* 0, or n + 1 for entry n of segmentation_labels */
    LabelTable segmentation_labels; /* the labels that it holds */
    bool segmentation_has_head;     /* it reaches over the head, and may show the face */
    bool has_regions_of_atlas;      /* the first --atlas gave the segmentation, or the parcels */

    bool has_tkr;
    Affine world_from_tkr; /* from FreeSurfer's tkregister space, which register.dat starts in */

    Affine world_from_folder; /* from the space of the FreeSurfer folder's files */

    MniClues mni;
} Subject;

/* Reads what is there and logs what is missing. */
bool subject_load(Arena *arena, const Request *request, Log *log, Subject *subject, Error *error);

bool subject_has_surfaces(const Subject *subject);

/* Frees the values of the three volumes. */
void subject_free_volumes(Subject *subject);

/* Puts it in /space, if the subject has one. */
void subject_put_tkr(const Subject *subject, Bundle *bundle);

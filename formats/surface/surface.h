/* Surfaces and their labels, in FreeSurfer's formats or in GIFTI; each gzipped or not. The content
 * decides the format. */
#pragma once

#include "common/file.h"
#include "common/volume.h"
#include "formats/label_table.h"

typedef enum {
    COORDINATES_SCANNER,
    COORDINATES_TKR,

    /* A GIFTI file that does not say. Programs that move a surface keep its volume geometry. */
    COORDINATES_LIKELY_SCANNER,
    COORDINATES_LIKELY_TKR
} Coordinates;

/* As the file has it. There is a face, every index is in range and every position is finite. */
typedef struct {
    Vec3 *positions;
    Face *faces;
    uint32_t vertex_count, face_count;
    Coordinates coordinates;
    bool has_geometry;
    Grid geometry;       /* of the volume that the surface was made from */
    TextList data_files; /* those that a GIFTI file keeps its arrays in */
} Surface;

typedef struct {
    int32_t *vertex_entry; /* a place in `table`, or -1 for no label */
    uint32_t vertex_count;
    LabelTable table;

    /* An entry that vertices use and whose colour a later one repeats, else NULL. An .annot cannot
     * tell such entries apart. */
    const char *ambiguous_name;
    TextList data_files; /* as for a surface */
} SurfaceLabels;

bool surface_read(Arena *arena, const char *path, Surface *surface, Error *error);

/* Also reads a CIFTI .dlabel.nii, of which it takes that side of the first map. */
bool surface_labels_read(Arena *arena, const char *path, Side side, SurfaceLabels *labels,
                         Error *error);

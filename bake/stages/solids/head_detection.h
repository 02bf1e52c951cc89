/* Signs that a volume shows a head, and with it perhaps a face. */
#pragma once

#include "common/arena.h"
#include "common/volume.h"

/* Whether an anatomy shows a brain alone on a background of 0. In doubt it says no. */
bool anatomy_looks_stripped(const Volume *anatomy);

/* A volume of any contrast, on a coarser grid: 1 where it stands out from the air around it. Both
 * are all 0 for a volume without air, such as unmasked noise. */
typedef struct {
    LabelVolume tissue; /* all of it, with every label */
    LabelVolume bright; /* without what is as dark as bone */
} Silhouette;

Silhouette silhouette_of_volume(Arena *arena, const Volume *volume);

/* Whether it encloses more than any brain, or has a scalp: a shell around a solid inside. */
bool silhouette_is_a_head(const Silhouette *silhouette);

/* The same for the voxels that are not 0. */
bool segmentation_is_a_head(const Volume *segmentation);

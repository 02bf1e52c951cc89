/* Volumes of labels, and FreeSurfer's names for their numbers. */
#pragma once

#include "bake/log.h"
#include "formats/image/image.h"

/* Gives an entry without a name for each id but 0 that an image holds, in rising order, and changes
 * its values in place: entry n becomes n + 1, since a float cannot hold every id. NaN counts as 0.
 * Refuses an image that is not one of labels. */
bool labels_of_image(Arena *arena, const char *path, Image *image, LabelTable *present,
                     Error *error);

/* Drops from such a volume and its table each entry n without is_kept[n], and closes the gaps. */
void labels_keep(Volume *volume, LabelTable *present, const bool *is_kept);

/* The names that an image holds itself: MRIcroGL's list, Workbench's or AFNI's table, or an MGH
 * file's. Empty if it has none that can be read. */
LabelTable labels_within_image(Arena *arena, const Image *image);

/* Whether the ids look like FreeSurfer's. */
bool labels_have_freesurfer_landmarks(const LabelTable *present);

/* Clears the labels that lie outside the brain, and would show the face, from such a volume and
 * from its table. Returns how many there were. */
size_t labels_remove_head(Volume *volume, LabelTable *present);

/* The path of $FREESURFER_HOME's table, or NULL. */
const char *labels_find_freesurfer_table(Arena *arena);

/* That table, else the built-in one. */
LabelTable labels_of_freesurfer(Arena *arena, Log *log);

/* Gives each entry without a name a copy of the name and colour that `names` has for its id.
 * Returns how many it named. */
size_t labels_take_names(Arena *arena, LabelTable *table, const LabelTable *names);

/* Calls each entry still without a name "Region 17". Returns how many there were. */
size_t labels_name_by_number(Arena *arena, LabelTable *table);

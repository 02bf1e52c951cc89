/* The regions that clip a volume, between the text of its look and a tick for each. */
#pragma once

#include "formats/bundle/atlas.h"
#include "view/scene/settings/volumes.h"

typedef struct {
    Atlas atlas;     /* the subject's own labels have no `id` */
    bool *is_chosen; /* for each of its regions */
} RegionChoice;

/* A word is a region's name, in any case, or else its number in the atlas's source. */
bool region_choice_read(Arena *arena, Bundle *bundle, const VolumeLook *look, RegionChoice *choice,
                        Error *error);

/* The text that reads as this choice. */
const char *region_choice_text(Arena *arena, const RegionChoice *choice);

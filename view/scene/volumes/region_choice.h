/* The regions that clip a volume, between the text of its look and a tick for each. */
#pragma once

#include "formats/bundle/atlas.h"
#include "view/scene/settings/volumes.h"

typedef struct {
    Atlas atlas;
    bool *is_chosen; /* for each of its regions */
} RegionChoice;

/* Each word names regions, as region_names_mark takes it. */
bool region_choice_read(Arena *arena, Bundle *bundle, const VolumeLook *look, RegionChoice *choice,
                        Error *error);

/* The text that reads as this choice. */
const char *region_choice_text(Arena *arena, const RegionChoice *choice);

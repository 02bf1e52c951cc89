/* The bundle's things as they are shown, as far as the plan or more than one layer needs them: the
 * subject, and the anatomy, the maps and the series. */
#pragma once

#include "view/content/shown_volume.h"

typedef struct {
    Arena *arena;
    Subject subject;
    size_t map_count, series_count; /* in the bundle */

    /* The maps in rising order, and then the series. */
    const ShownVolume *maps[MOST_SHOWN_VOLUMES];
    size_t count;
    int series;       /* the number of the one that is shown, or SERIES_NONE */
    int selected_map; /* the one that the setting `area` is about, or -1 if no map is shown */
    const ShownVolume *anatomy; /* there while it is shown in space or on the slices */

    /* With one hemisphere shown, what lies beyond this plane is hidden. */
    bool has_hidden_side;
    Plane hidden_side;

    ShownVolume **kept; /* the series, the anatomy, and then each map; NULL until first shown */
    unsigned last_serial;
} Content;

bool content_open(Arena *arena, Bundle *bundle, Content *content, Error *error);

/* The settings' maps must have been chosen, and be in the bundle. Cheap if little changed. */
bool content_update_maps(Content *content, const Settings *settings, int series, bool is_on_white,
                         Error *error);

/* With MODE_AUTO, it is not needed. */
bool content_update_anatomy(Content *content, const Settings *settings, int mode, Error *error);

/* Around the anatomy, or else the maps. */
Box content_bounds(const Content *content);

/* NULL unless that map, or VOLUME_SERIES, is shown. */
const ShownVolume *content_find(const Content *content, int id);

/* The one that the setting `area` is about; NULL if no map is shown. */
const ShownVolume *content_selected(const Content *content);

/* Whether the point is on the side of a hidden hemisphere. */
bool content_hides(const Content *content, Vec3 point);

/* Whether a row of the map's areas passes its rule, and is not hidden. */
bool content_shows_area(const Content *content, const ShownVolume *map, size_t area);

/* Of the maps and the hemispheres that are shown; false if nothing passes the threshold. */
bool content_strongest_peak(const Content *content, Vec3 *peak);

/* Whether every map is on vertices or regions, and the point is not in one of their deep parts. A
 * cut through it would then show nothing that the surface does not. */
bool content_is_on_cortex(const Content *content, Vec3 point);

/* The watershed areas of the maps, as the user meets them. */
typedef struct {
    int map, row; /* a row of 0 is no area */
    float value;
    Vec3 peak;
    uint32_t voxels, cluster_voxels; /* the latter is 0 if it is not known */
    float volume_mm3;                /* of its voxels, in the subject */
    size_t region;
    float area_mm2, cluster_mm2; /* 0 unless it is on vertices */
} Area;

typedef LIST(Area) AreaList;

Area areas_selected(const Content *content);

/* Those of the selected map that pass its rule and are not hidden: the positive ones from
 * the strongest down, and then the negative ones. */
AreaList areas_in_sight(Arena *arena, const Content *content);

/* The table of the maps that are shown, under their rules. Its format is that of the file's ending:
 * .html, .tex, or else TSV. */
bool content_save_table(const Content *content, const char *path, Error *error);

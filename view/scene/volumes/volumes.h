/* The anatomy, the maps and the series that are shown. */
#pragma once

#include "view/scene/scene.h"
#include "view/scene/volumes/shown_volume.h"

typedef struct Volumes {
    size_t map_count, series_count; /* in the bundle */
    bool has_anatomy;

    /* The maps in rising order, and then the series: one bar of the legend each. */
    const ShownVolume *maps[MOST_SHOWN_VOLUMES];
    size_t count;
    int series; /* the number of the one that is shown, or SERIES_NONE */

    /* It is there while it is shown in space or on the slices. */
    const ShownVolume *anatomy;
    bool shows_anatomy;

    /* With one hemisphere shown, what lies beyond this plane is hidden. */
    bool has_hidden_side;
    Plane hidden_side;

    /* From 1 down to 0 as the cortex inflates, and so leaves the volumes' places. */
    float presence;

    ShownVolume **kept; /* the series, the anatomy, and then each map; NULL until first shown */
    unsigned last_serial;
    AreaChoice last_area; /* as of the last update, like the next */
    Vec3 last_crosshair;
} Volumes;

/* Called once, and then by each scene_update before the bounds and the cut are brought up to date.
 */
bool volumes_open(Scene *scene, Error *error);
bool volumes_update(Scene *scene, Error *error);

/* Whether an iso-surface of the anatomy stands in place of the cortex. */
bool volumes_replace_cortex(const Scene *scene);

/* What to frame when no cortex is shown. */
Box volumes_bounds(const Scene *scene);

/* Of the maps and the hemispheres that are shown; false if nothing passes the threshold. */
bool volumes_strongest_peak(const Scene *scene, Vec3 *peak);

/* The number of the map that the setting `area` is about, or -1 if no map is shown. */
int volumes_selected_map(const Scene *scene);

/* NULL unless that map, or VOLUME_SERIES, is shown. */
const ShownVolume *volumes_find(const Scene *scene, int id);

/* Whether the point is on the side of a hidden hemisphere. */
bool volumes_hide(const Scene *scene, Vec3 point);

/* How much of the activation just behind the cortex is drawn as if it were in front, and the
 * depth at which that help has faded out. */
float volumes_shine_through(const Scene *scene);
float volumes_shine_reach_mm(const Scene *scene);

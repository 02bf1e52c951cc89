/* One volume as it is shown: the anatomy, a map, or a series' frame. */
#pragma once

#include "view/content/bricks.h"
#include "view/content/color_scale.h"
#include "view/content/masks.h"
#include "view/content/rule.h"
#include "view/content/subject.h"

/* Its serial is new whenever its voxels are, so that the renderer knows when to upload. It has no
 * voxels when it is not in use. */
typedef struct {
    Mask mask;
    unsigned serial;
    Arena arena;
} KeptMask;

typedef struct {
    int id;       /* a map's number, VOLUME_ANATOMY or VOLUME_SERIES */
    MapInfo info; /* as it was baked, but for its title, which is its heading */
    MapRule rule;
    Series series;        /* of VOLUME_SERIES alone */
    VolumeLook look;      /* each "auto" is decided, but for atlas, threshold and extent */
    float negative_level; /* the size of the negative iso-surface's value */
    ColorScale scale;
    ShownSites sites;
    float absorption_per_mm; /* where its colours end, and beyond */
    float share_in_air;      /* of that absorption, away from the cut */
    float paint_opacity;     /* 1, unless its look has an opacity of its own */

    /* What is drawn under the rule in force, with a serial that is new whenever that is. The
     * anatomy has `bytes` in place of the steps. */
    DrawnVolume drawn;
    const uint8_t *bytes;
    unsigned serial;
    Box extent; /* in world space; a series' holds all its frames */

    float voxel_mm3; /* of a map's own voxels, in world space */

    KeptMask regions;   /* that clip it */
    KeptMask selection; /* the area that stays in colour */

    ShownBricks bricks;

    /* What the above were made from, and their memory. */
    struct {
        DrawnVolume baked;
        int series, frame, area;
        unsigned area_serial;
        const char *regions;
        float atlas;
        LeastShown least;
        unsigned brick_serial;
        Arena voxels, bricks;
    } made;
} ShownVolume;

/* How the volume stands among the others. */
typedef struct {
    const Subject *subject;
    const Settings *settings;
    int series;        /* the one that is shown */
    size_t color_rank; /* how many maps and series come before it */
    bool is_on_white;
    int anatomy_mode;
    int area; /* its selected area, or 0 */
    unsigned *last_serial;
} VolumePlace;

/* Its memory goes with the arena. */
ShownVolume *shown_volume_create(Arena *arena, int id);

/* Gets and makes only what has changed. */
bool shown_volume_update(ShownVolume *volume, const VolumePlace *place, Error *error);

static inline bool shown_volume_is_on_sites(const ShownVolume *volume) {
    return volume->info.site_kind != SITES_GRID;
}

/* Per millimetre; 0 for a clear value. */
float volume_absorption(const ShownVolume *volume, float value);

/* The size of the iso-surface's value, for the sign of this one. */
static inline float volume_level(const ShownVolume *volume, float value) {
    return value < 0 ? volume->negative_level : volume->look.level;
}

/* A hash of all that its colours and its absorption depend on. */
uint64_t volume_fingerprint(const ShownVolume *volume, uint64_t seed);

/* The shortest edge of its voxels. */
float shown_volume_voxel_mm(const ShownVolume *volume);

/* The value at a point in world space as it is drawn: trilinear, and 0 outside. */
typedef struct {
    const ShownVolume *volume;
    Affine voxel_from_world, mask_from_world;
} VolumeSampler;

VolumeSampler shown_volume_sampler(const ShownVolume *volume);
float sampler_value(const VolumeSampler *sampler, Vec3 point);

/* How much of the volume its regions leave at a point, from 0 to 1. */
float sampler_kept(const VolumeSampler *sampler, Vec3 point);

/* The types of the settings that choose maps and give volumes their looks. */
#pragma once

#include "common/statistics/threshold.h"
#include "shaders/shared.h"
#include "view/settings/ramp.h"

/* A volume is named by its map's number, or by one of these. */
enum { VOLUME_ANATOMY = -1, VOLUME_SERIES = -2 };

enum { SERIES_NONE = -1, SERIES_AUTO = -2 };

/* This many fit in 32 texture units beside all else; with 16, nine fit beside a cut cortex. */
enum { MOST_SHOWN_MAPS = 12, MOST_SHOWN_VOLUMES = MOST_SHOWN_MAPS + 2 };

/* The maps are in rising order. For "auto", the plan fills them in. */
typedef struct {
    bool is_auto;
    int maps[MOST_SHOWN_MAPS];
    int count;
} MapChoice;

typedef struct {
    int area; /* a row of the map's areas; 0 for none */
    int map;  /* negative for the first map that is shown */
} AreaChoice;

typedef enum { SIGNS_BOTH, SIGNS_POSITIVE, SIGNS_NEGATIVE } VolumeSigns;
typedef enum { CLIP_KEEP, CLIP_REMOVE } RegionClip;
typedef enum { SWITCH_AUTO, SWITCH_ON, SWITCH_OFF } AutoSwitch;

/* The rows of volume_look_table say what each field means. NaN is "auto". */
typedef struct {
    int volume;
    int mode; /* one of the MODE constants */
    float opacity, level;
    int oversampling;
    int signs; /* a VolumeSigns */
    Threshold threshold, extent;
    float min, max, negative_threshold, negative_max;
    Ramp colors, negative_colors;
    int cut;     /* an AutoSwitch */
    float atlas; /* auto is the subject's own labels */
    const char *regions;
    int clip; /* a RegionClip */
} VolumeLook;

typedef LIST(VolumeLook) VolumeLookList;

extern const OptionTable volume_look_table;

extern const OptionType option_live_threshold,
    option_live_extent;                 /* Threshold; both may be "auto" */
extern const OptionType option_maps;    /* MapChoice */
extern const OptionType option_series;  /* int: a number, SERIES_NONE or SERIES_AUTO */
extern const OptionType option_area;    /* AreaChoice */
extern const OptionType option_volumes; /* VolumeLookList: each use changes one volume's look */

/* A volume's look: the default one if it has none of its own. */
VolumeLook volume_look_get(const VolumeLookList *looks, int volume);

/* Makes a new list, so that copies of the settings keep the old one. */
void volume_look_set(VolumeLookList *looks, const VolumeLook *look, Arena *arena);

bool map_choice_has(const MapChoice *choice, int map);

/* Shows or hides one map; false if there is no room for another. */
bool map_choice_set(MapChoice *choice, int map, bool is_shown);

/* Chooses the quality of frames that are drawn while the scene moves: as high as the measured
 * frame times allow, so that a fast machine loses nothing. */
#pragma once

#include "view/ui/picture.h"

enum { PACE_MEMORY = 3 };

/* Start from {0}. */
typedef struct {
    float seconds_per_work[PACE_MEMORY]; /* of the latest frames */
    int frame_count;
} Pace;

void pace_record(Pace *pace, Quality quality, float seconds);

/* Never better than `full`. */
Quality pace_while_moving(const Pace *pace, Quality full);

/* The next step from `drawn` towards `full`, once the scene is at rest. */
Quality pace_refined(const Pace *pace, Quality drawn, Quality full);

/* In how many bands to refine, so that the user is never kept waiting for long. */
int pace_band_count(const Pace *pace, Quality quality);

static inline bool quality_equal(Quality a, Quality b) {
    return a.resolution == b.resolution && a.is_drag == b.is_drag;
}

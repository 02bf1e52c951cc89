/* Carries labels between the cortex's vertices and a volume, both ways. */
#pragma once

#include "common/arena.h"
#include "common/volume.h"

/* The grey matter: a column from each inner vertex to the outer one of the same number. Where there
 * is one surface only, it is both. */
typedef struct {
    Mesh outer;
    const Vec3 *inner;
} Ribbon;

static inline Vec3 ribbon_point(const Ribbon *ribbon, uint32_t vertex, float height) {
    return vec3_mix(ribbon->inner[vertex], ribbon->outer.positions[vertex], height);
}

enum { RIBBON_ABSTAIN = UINT16_MAX };

typedef struct {
    const uint16_t *vote; /* for each label, the region that it stands for, or RIBBON_ABSTAIN */
    float reach_mm;       /* how far to look when the column itself meets no vote */
} RibbonVotes;

/* Each vertex's region: the one most met along its column, else the nearest, else 0. */
uint16_t *ribbon_read_labels(Arena *arena, const Ribbon *ribbon, const LabelVolume *labels,
                             RibbonVotes votes);

/* A label takes a voxel from one of a lower rank. Only those up to RANK_PARCEL give way at all. */
typedef enum {
    RANK_EMPTY,
    RANK_BARE_CORTEX,
    RANK_BORDERING, /* white matter, which gives up one layer of voxels */
    RANK_PARCEL,
    RANK_FIXED
} LabelRank;

typedef struct {
    Grid grid;
    uint16_t *values;
    const uint8_t *rank; /* a LabelRank for each label */
    uint8_t *nearness;   /* for each voxel, 0 at first: how near its paint came to its centre */
} Canvas;

/* Gives each voxel that the ribbon touches the region of the column nearest to its centre. Columns
 * of region 0 paint `bare_cortex`, and only into empty voxels. */
void ribbon_paint(const Ribbon *ribbon, const uint16_t *region, uint16_t bare_cortex,
                  Canvas *canvas);

/* Spreads the cortex by `rounds` voxels, so that no point of it falls on another label. */
void ribbon_dilate(Canvas *canvas, int rounds);

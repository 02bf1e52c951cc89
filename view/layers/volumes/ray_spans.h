/* Where along their rays the samples of a frame can meet anything. */
#pragma once

#include "view/gpu/volume_textures.h"

enum { SPANS_PER_TILE = 3 };

/* Step n ends at the depth n * step_mm. A span runs from its first step up to, not including, its
 * end; its first step meets nothing, and only gives the next a value to start from. Spans that are
 * not needed start and end where the last one ends. The layout of two RGBA32F texels. */
typedef struct {
    struct {
        float first, end;
    } spans[SPANS_PER_TILE];
    float first_of_maps; /* before this step there is only the anatomy */
    float is_used;       /* 0 if the tile's rays meet nothing */
} TileSpans;

typedef struct {
    int tile_size; /* in samples */
    int columns, rows;
    const TileSpans *tiles; /* from the bottom left of the frame's buffers */
    SampleRect used;        /* around the tiles that are; without width if none is */
    float step_mm;
    int map_stride; /* 2 if the maps are sampled once for two of the anatomy's steps; else 1 */

    /* Each ray may take its steps up to one early, so that one ends exactly on the cut's plane. */
    bool follows_plane;
} RaySpans;

RaySpans ray_spans_find(Arena *arena, const Frame *frame, const VolumeSet *volumes);

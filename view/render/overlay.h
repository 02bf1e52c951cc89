/* The last pass: flat triangles over the picture, for the legend, the labels and the panel. */
#pragma once

#include <stdint.h>

#include "common/arena.h"
#include "common/error.h"

typedef struct {
    float x, y; /* in pixels from the top left of the whole picture */
    float u, v;
    uint8_t color[4];
} OverlayVertex;

typedef struct {
    const void *rgba;
    int width, height;
} OverlayImage;

typedef struct {
    const OverlayImage *image; /* what u and v look up; NULL for the glyphs */
    float clip[4];             /* left, top, right, bottom */
    const OverlayVertex *vertices;
    const uint16_t *indices;
    uint32_t vertex_count, index_count;
} OverlayBatch;

typedef struct {
    const OverlayBatch *batches;
    size_t batch_count;
    const uint8_t *glyphs; /* their coverage */
    int glyphs_width, glyphs_height;
    bool glyphs_are_new;
} Overlay;

typedef struct OverlayPass OverlayPass;

/* A pass keeps the glyphs of one series of overlays. */
struct Programs;
OverlayPass *overlay_pass_create(Arena *arena, struct Programs *programs);

/* The part of the whole picture that the bound framebuffer holds, in pixels from the top left. */
typedef struct {
    int x, y, width, height;
} Tile;

/* Blends over the bound framebuffer, whose alpha is premultiplied. */
bool overlay_pass_draw(OverlayPass *pass, const Overlay *overlay, Tile tile, Error *error);

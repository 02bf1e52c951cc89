/* Draws a scene. It needs a current OpenGL 3.3 context for as long as its arena lives. */
#pragma once

#include "view/scene/scene.h"

typedef struct Renderer Renderer;

/* One drawing of the picture, or of a tile of it. */
typedef struct {
    int width, height; /* of the whole picture, in pixels */
    struct {
        int x, y, width, height; /* from the top left; all 0 for the whole picture */
    } tile;
    float resolution; /* samples along a pixel: 1 to 4 in whole steps, or less than 1 */
    bool is_drag;     /* coarser meshes and longer steps */
} Shot;

/* The renderer belongs to this scene, which must outlive it. */
Renderer *renderer_create(Arena *arena, const Scene *scene);

/* The shot that the settings `antialias` and `detail` ask for. */
Shot renderer_shot(const Settings *settings, int width, int height);

/* The widest tile to ask for at this resolution, in pixels. */
int renderer_tile_limit(float resolution);

/* Draws into buffers of the renderer's own, and leaves one of them bound. */
bool renderer_draw(Renderer *renderer, Shot shot, Error *error);

/* Copies the last drawing, with premultiplied alpha, to the framebuffer that is bound, with its
 * bottom left corner at (x, y). It is cheap, and may be repeated. */
bool renderer_present(Renderer *renderer, int x, int y, Error *error);

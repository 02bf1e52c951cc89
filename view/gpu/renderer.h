/* Draws a plan. It needs a current OpenGL context for as long as its arena lives. */
#pragma once

#include "view/gpu/frame.h"

typedef struct Renderer Renderer;

/* One drawing of the picture, or of a tile of it. */
typedef struct {
    int width, height; /* of the whole picture, in pixels */
    struct {
        int x, y, width, height; /* from the top left; all 0 for the whole picture */
    } tile;
    float resolution; /* samples along a pixel: 1 to 4 in whole steps, or less than 1 */
    bool is_drag;     /* coarser meshes and longer steps */
    bool is_transparent;
} Shot;

/* The last pass puts the cels together in the picture. */
typedef struct {
    bool (*draw)(void *state, Frame *frame, Error *error);
    void *state;
} Pass;

typedef LIST(Pass) PassList;

/* All must outlive it. The watch may be NULL. */
Renderer *renderer_create(Arena *arena, const Plan *plan, const Content *content, PassList passes,
                          Watch *watch);
Programs *renderer_programs(Renderer *renderer);

/* The shot that the settings `antialias` and `detail` ask for. */
Shot renderer_shot(const Plan *plan, int width, int height);

/* The widest tile to ask for at this resolution, in pixels. */
int renderer_tile_limit(float resolution);

/* Draws into buffers of the renderer's own, and leaves one of them bound. */
bool renderer_draw(Renderer *renderer, Shot shot, Error *error);

/* Copies the last drawing, with premultiplied alpha, to the framebuffer that is bound, with its
 * bottom left corner at (x, y). That must hold the background, or a drawing of the same scene. */
bool renderer_present(Renderer *renderer, int x, int y, Error *error);

/* Framebuffers that hold finished pixels, with premultiplied alpha. */
typedef struct Screen Screen;

/* One in memory, and the window's own. */
Screen *screen_create(Arena *arena);
Screen *screen_of_window(Arena *arena);

/* Gives it a size, fills it with a colour or with nothing, and binds it. */
void screen_begin(Screen *screen, int width, int height, Vec3 color, bool is_opaque);
void screen_bind(const Screen *screen);

/* Into the top left of `to`, which is left bound. */
void screen_copy(const Screen *from, const Screen *to);

/* From the top row down, with alpha no longer premultiplied. `row_size` is in bytes. */
void screen_read(const Screen *screen, uint8_t *rgba, size_t row_size);

/* Fills a part of one in memory, from the bottom row up, with no shader. */
void screen_write(const Screen *screen, SampleRect part, const void *rgba);

/* Returns once all that was asked for has been drawn. */
void screen_wait(void);

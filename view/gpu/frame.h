/* What the passes share while one frame is drawn.
 *
 * Each kind of surface is drawn on a cel of its own, as in an animated film, and the cels are put
 * together by their depths. A pass draws geometry into the G-buffer (frame_begin_gbuffer) and has
 * it styled into the cel (frame_style), or draws on the cel itself (frame_begin_cel). A pass sets
 * the GL state that it needs after one of the frame_begin calls, which reset it.
 *
 * A "sample" is a pixel of the frame's own buffers, which may be finer or coarser than the
 * picture's and may cover only a tile of it. shaders/gpu/frame.glsl has the same facts. */
#pragma once

#include <cglm/types-struct.h>

#include "view/gpu/program.h"
#include "view/plan/plan.h"

/* In samples from the bottom left, as OpenGL counts. */
typedef struct {
    int x, y, width, height;
} SampleRect;

/* One with no width counts as empty. */
SampleRect sample_rect_union(SampleRect a, SampleRect b);

/* What a cel is in the picture, which says how ink treats it. At equal depths the earlier is in
 * front. */
typedef enum {
    CEL_LINES,
    CEL_BODY,       /* the cortex with its caps, or the anatomy's surface */
    CEL_SHELL,      /* what is cut away */
    CEL_STRUCTURES, /* pieces of the brain itself */
    CEL_OBJECTS,    /* other things within it */
    CEL_SKIN
} CelRole;

/* A style's shader leaves out the code for what a cel cannot hold. */
typedef struct {
    CelRole role;
    float opacity;
    bool has_unbaked; /* MATERIAL_UNBAKED */
    bool has_cuts, cuts_show_anatomy;
    bool is_inside; /* the brain, so that ink darkens it to be told from that */
    bool
        is_picture; /* nothing else is drawn, so it starts as the background; for frame_begin_cel */
    int pattern_count; /* if its parts are to be hatched each in its own way */
} CelSpec;

/* The nearest surface of one kind of thing. Its depth is 1 and its colour 0 where it has none. */
typedef struct {
    CelSpec spec;
    GLuint color;       /* RGBA8, premultiplied */
    GLuint depth;       /* with a stencil; depth_at in frame.glsl reads it */
    SampleRect covered; /* the whole tile, unless its pass narrows it before the style */
    SampleRect made_for;
} Cel;

enum { MOST_CELS = 12 };

typedef struct {
    const Plan *plan;
    const Settings *settings; /* the plan's */
    const Content *content;
    const Subject *subject; /* the content's */
    Arena *arena;           /* lives as long as the renderer: for what passes keep */
    Programs *programs;
    Watch *watch; /* to ask before each part of a long drawing; may be NULL */

    Camera camera;    /* of the whole picture, in samples */
    SampleRect tile;  /* what the buffers cover of that */
    float line_scale; /* samples per pixel of a picture whose shorter side is 1000 */
    float tolerance;  /* how many samples a simplified outline may be off */
    bool is_drag;
    bool traces_edges; /* the cortex is drawn directly */
    int subpixel_bits; /* to which the driver rounds the corners of faces */

    Cel cels[MOST_CELS];
    int cel_count;
    GLuint gbuffer_color, gbuffer_normal; /* see shaders/gpu/material.glsl */
    GLuint picture;                       /* RGBA8, premultiplied */
    bool is_transparent;                  /* where nothing is drawn */
    SampleRect drawn;                     /* the rest of the picture is background */

    struct FrameBuffers *buffers;
    struct SubjectTextures *textures;
    struct Ink *ink;
    struct EdgeBuffers *edges;
} Frame;

/* Sizes the buffers for the tile, forgets the cels and hands the frame's facts to the shaders. */
void frame_begin(Frame *frame);

/* Of the camera and the tile. */
mat4s frame_clip_from_world(const Frame *frame);

/* No blending, tests, masks or culling. */
void frame_reset_state(void);

/* Each takes a new cel, binds and clears its target, and turns on the depth test and the culling of
 * back faces. */
Cel *frame_begin_gbuffer(Frame *frame, CelSpec spec);
Cel *frame_begin_cel(Frame *frame, CelSpec spec);

/* The macros with which gbuffer_write styles a sample at once, on a cel of frame_begin_cel. That
 * spares a screen pass, but leaves the outlines to edges.h. The style is the illustrative one. */
const char *frame_direct_macros(Arena *arena, const Frame *frame, const Cel *cel);

/* Binds a cel's colour alone, and puts a copy of it in the G-buffer's. */
void frame_begin_retouching(Frame *frame, const Cel *cel);

/* Of the illustrative style's lines, in samples. */
float frame_outline_width(const Frame *frame);
float frame_rim_width(const Frame *frame);

/* Turns the G-buffer into the cel's colour, in the plan's medium. See style.c. */
bool frame_style(Frame *frame, const Cel *cel, Error *error);

/* For a pass with a style of its own: uses a screen shader that includes silhouette.glsl. */
bool frame_use_outlines(const Frame *frame, const Cel *cel, const char *shader, Program *program,
                        Error *error);

/* Binds a cel's colour alone, cleared, so that its depth can be read while it is written.
 * The scissor is set to what it covers. */
void frame_begin_cel_color(Frame *frame, const Cel *cel);

/* Sets the uniforms of gbuffer_read.glsl. */
void frame_bind_gbuffer(const Frame *frame, const Cel *cel, const Program *program);

/* Binds the picture; and fills it with the background. */
void frame_bind_picture(Frame *frame);
void frame_begin_picture(Frame *frame);

/* Fills it with a cel that is the picture already. */
void frame_copy_to_picture(Frame *frame, const Cel *cel);

/* The macros and the textures of cels.glsl, which puts the cels together. */
void frame_cel_macros(const Frame *frame, TextBuilder *macros);
void frame_bind_cels(const Frame *frame, const Program *program);

/* Runs the program in use, whose vertex shader is screen.vert, on every sample. */
void frame_draw_screen(const Frame *frame);

/* Draws from the bound buffer of 32-bit indices; false if the watch has stopped. */
bool frame_draw_faces(const Frame *frame, size_t first, size_t count);

/* The samples of the tile that a sphere can cover; its width is 0 if there are none. */
SampleRect frame_rect_of(const Frame *frame, Sphere sphere);

/* What the passes share while one frame is drawn.
 *
 * A pass draws geometry into the G-buffer (frame_begin_gbuffer) and has it styled into a layer
 * (style_layer), or draws a layer itself (frame_begin_layer). The volume pass comes last, and puts
 * the layers, the volumes and the background together. A pass sets the GL state that it needs
 * after one of the frame_begin calls, which reset it.
 *
 * A "sample" is a pixel of the frame's own buffers, which may be finer or coarser than the
 * picture's and may cover only a tile of it. shaders/frame.glsl has the same facts for the GPU. */
#pragma once

#include "view/render/program.h"
#include "view/scene/scene.h"

/* Where depths are equal, the earlier is in front. */
typedef enum {
    LAYER_FIBERS,
    LAYER_CORTEX,  /* with its caps; or what stands in its place */
    LAYER_SHELL,   /* what is cut away */
    LAYER_PARTS,   /* of an atlas */
    LAYER_CONTEXT, /* objects such as a tumour */
    LAYER_HEAD,    /* the scalp */
    LAYER_COUNT
} LayerName;

/* In samples from the bottom left, as OpenGL counts. */
typedef struct {
    int x, y, width, height;
} SampleRect;

/* One with no width counts as empty. */
SampleRect sample_rect_union(SampleRect a, SampleRect b);

/* The nearest surface of one kind of thing. Its depth is 1 and its colour 0 where it has none. */
typedef struct {
    bool is_drawn;      /* in this frame */
    GLuint color;       /* RGBA8, premultiplied */
    GLuint depth;       /* with a stencil; depth_at in frame.glsl reads it */
    SampleRect covered; /* the whole tile, unless its pass narrows it before the style */
} Layer;

typedef struct Frame {
    const Scene *scene;
    Arena *arena; /* lives as long as the renderer: for what passes keep */
    Programs *programs;
    struct SubjectTextures *subject;

    Camera camera;    /* of the whole picture, in samples */
    SampleRect tile;  /* what the buffers cover of that */
    float line_scale; /* samples per pixel of a picture whose shorter side is 1000 */
    float tolerance;  /* how many samples a simplified outline may be off */
    bool is_drag;

    Layer layers[LAYER_COUNT];
    GLuint gbuffer_color, gbuffer_normal; /* see shaders/gbuffer.glsl */
    GLuint picture;                       /* RGBA8, premultiplied */

    struct FrameBuffers *buffers;
    struct Ink *ink;
} Frame;

/* One step of the pipeline; renderer.c lists them. Its state starts zeroed, and is kept. */
typedef struct {
    size_t state_size;
    bool (*draw)(void *state, Frame *frame, Error *error);
} Pass;

/* Sizes the buffers for the tile, forgets the layers and hands the frame's facts to the shaders. */
void frame_begin(Frame *frame);

/* No blending, tests, masks or culling. */
void frame_reset_state(void);

/* Each binds its target and resets the state. The first two clear it, and turn on
 * the depth test and the culling of back faces. */
void frame_begin_gbuffer(Frame *frame, LayerName layer);
void frame_begin_layer(Frame *frame, LayerName layer);
void frame_begin_picture(Frame *frame);

/* Binds a layer's colour alone, cleared, so that its depth can be read while it is written.
 * The scissor is set to what it covers. */
void frame_begin_layer_color(Frame *frame, LayerName layer);

/* Sets the uniforms of shaders/gbuffer_read.glsl. */
void frame_bind_gbuffer(const Frame *frame, LayerName layer, const Program *program);

/* Runs the program in use, whose vertex shader is screen.vert, on every sample. */
void frame_draw_screen(const Frame *frame);

/* The samples of the tile that a sphere can cover; its width is 0 if there are none. */
SampleRect frame_rect_of(const Frame *frame, Sphere sphere);

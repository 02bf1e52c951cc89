/* OpenGL objects that belong to an arena, which must be freed while their context is current.
 *
 * The renderer keeps to what OpenGL 3.3 shares with OpenGL ES 3.0, which is WebGL2. What it takes
 * from 3.3 alone stands behind the functions here, each with its fallback. */
#pragma once

#include <glad/gl.h>

#include "common/arena.h"
#include "common/error.h"
#include "common/volume.h"

enum { GPU_MOST_TEXTURES = 47 }; /* at once: all the units that OpenGL 3.3 promises but a spare */

static inline bool gpu_is_es(void) {
    return !GLAD_GL_VERSION_3_3;
}

int gpu_limit(GLenum name);

/* For a context that has just been made. */
void gpu_start(void);

/* Whether a vertex shader's gl_ClipDistance[0] clips. It cannot in ES, where a fragment shader
 * must discard instead. */
void gpu_clip_by_distance(bool is_on);

/* The nearest size, in samples, that the driver draws points at. */
float gpu_point_size(float wanted);

/* Of the bound framebuffer; a texture of 0 takes it off. */
void gpu_attach(GLenum attachment, GLuint texture);

GLuint gpu_vertex_array(Arena *arena);
GLuint gpu_framebuffer(Arena *arena);

/* Left bound to `target`. `data` may point into a bundle's mapping, or be NULL with a size of 0. */
GLuint gpu_buffer(Arena *arena, GLenum target, const void *data, size_t size);

/* Gives a buffer new contents, making it first if `*buffer` is 0. */
void gpu_buffer_set(Arena *arena, GLuint *buffer, GLenum target, const void *data, size_t size);

/* Feeds an attribute of the bound vertex array from the bound buffer, as floats. */
void gpu_attribute(GLuint location, int floats, size_t stride, size_t offset);

/* Feeds it from a new buffer that holds nothing else: `floats` for each of `count` vertices. */
void gpu_attribute_array(Arena *arena, GLuint location, int floats, const void *data, size_t count);

/* As gpu_attribute from GL_BYTE or GL_UNSIGNED_BYTE, which the shader sees as shares of 1. */
void gpu_attribute_bytes(GLuint location, int bytes, GLenum type, size_t stride, size_t offset);

enum { GPU_SIGNED_SHORTS = 0x8F98 }; /* the format R16_SNORM, which ES lacks and holds as floats */

typedef struct {
    int size[3];      /* a third size of 0 makes it two-dimensional */
    GLenum format;    /* a sized one from the table in gpu.c, which also gives the type of `data` */
    bool is_smooth;   /* linear filtering */
    const void *data; /* or NULL */
} TextureSpec;

/* Clamped at its edges, and left bound. */
GLuint gpu_texture(Arena *arena, TextureSpec spec);

/* Gives a texture new contents and size, making it first if `*texture` is 0. */
void gpu_texture_set(Arena *arena, GLuint *texture, TextureSpec spec);

/* A volume's values; fails if the driver cannot hold a texture of that size. */
bool gpu_volume(Arena *arena, const Grid *grid, TextureSpec spec, GLuint *texture, Error *error);

/* From world space to the texture coordinates of a volume. */
Affine gpu_texture_from_world(const Grid *grid);

/* The variables that make the system draw with Mesa's software renderer. */
const char *gpu_software_advice(void);

/* Fails if the driver has refused anything since the last check, for the picture is then wrong. */
bool gpu_check(Error *error);

/* Shader programs, each compiled when it is first used. */
#pragma once

#include "view/gpu/watch.h"

typedef struct Programs Programs;

/* Files under shaders/, by their names alone. In them `#include` brings another in, once. */
typedef struct {
    const char *vertex, *fragment;
    const char *macros; /* such as "CUT=1 LAYERS=2", or NULL */
} ProgramSpec;

/* The program in use. */
typedef struct {
    GLuint name;

    /* The location of each texture unit's sampler. Asking a browser would wait for all drawing. */
    const GLint *samplers;
    int sampler_count;
} Program;

/* The binding point of the uniform block in shaders/gpu/frame.glsl. */
enum { FRAME_BLOCK_BINDING = 0 };

Programs *programs_create(Arena *arena, Watch *watch);

/* A page has the driver compile what its first picture needs while it unpacks the data. The first
 * function lists the programs that have been used, a line each; the second starts on such a list;
 * and the third adopts what has been begun. */
void programs_print(const Programs *programs);
Programs *programs_begin(Arena *arena, const char *printed);
void programs_take_over(Programs *programs, Programs *begun);

/* Fails only if the driver refuses the shaders, or the watch has stopped. */
bool program_use(Programs *programs, ProgramSpec spec, Program *program, Error *error);

/* A uniform that the compiler has removed is passed over. */
void program_set_int(const Program *program, const char *name, int value);
void program_set_float(const Program *program, const char *name, float value);
void program_set_vec2(const Program *program, const char *name, float x, float y);
void program_set_vec3(const Program *program, const char *name, Vec3 value);
void program_set_vec4(const Program *program, const char *name, Vec3 xyz, float w);
void program_set_affine(const Program *program, const char *name, Affine value); /* a mat4 */

/* `target` is GL_TEXTURE_2D or GL_TEXTURE_3D. The binding lasts until another program is used. */
void program_set_texture(const Program *program, const char *name, GLenum target, GLuint texture);

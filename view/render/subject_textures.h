/* The textures of the subject that several passes read. Each goes to the GPU once, when it is first
 * asked for. The bundle must have the volume that is asked for. */
#pragma once

#include "view/render/frame.h"

typedef struct SubjectTextures SubjectTextures;

SubjectTextures *subject_textures_create(Arena *arena);

/* The anatomy's bytes, filtered linearly. */
bool subject_textures_anatomy(const Frame *frame, GLuint *texture, Error *error);

/* Each sets the uniforms of its shader: anatomy.glsl, labels.glsl and regions.glsl. */
bool subject_textures_bind_anatomy(const Frame *frame, const Program *program, Error *error);
bool subject_textures_bind_labels(const Frame *frame, const Program *program, Error *error);
void subject_textures_bind_regions(const Frame *frame, const Program *program);

/* The textures of the subject that several passes read. Each goes to the GPU once, when it is first
 * asked for. The bundle must have the volume that is asked for. */
#pragma once

#include "view/gpu/frame.h"

struct SubjectTextures *textures_create(Arena *arena);

/* The anatomy's bytes, filtered linearly. */
bool textures_anatomy(const Frame *frame, GLuint *texture, Error *error);

/* Each sets the uniforms of its shader: anatomy.glsl, labels.glsl and regions.glsl. */
bool textures_bind_anatomy(const Frame *frame, const Program *program, Error *error);
bool textures_bind_labels(const Frame *frame, const Program *program, Error *error);
void textures_bind_regions(const Frame *frame, const Program *program);

/* Those of paint.glsl. */
void textures_bind_paint(const Frame *frame, const ColorScale *scale, const Program *program);

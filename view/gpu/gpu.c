#include "view/gpu/gpu.h"

#include <assert.h>
#include <string.h>

int gpu_limit(GLenum name) {
    GLint limit = 0;
    glGetIntegerv(name, &limit);
    return limit;
}

/* Dithering is on by default, and a driver that honours it would tint the G-buffer's tags. */
void gpu_start(void) {
    glDisable(GL_DITHER);
    if (!gpu_is_es()) glEnable(GL_PROGRAM_POINT_SIZE);
}

void gpu_clip_by_distance(bool is_on) {
    if (!gpu_is_es()) (is_on ? glEnable : glDisable)(GL_CLIP_DISTANCE0);
}

float gpu_point_size(float wanted) {
    GLfloat range[2] = {1, 1};
    glGetFloatv(gpu_is_es() ? GL_ALIASED_POINT_SIZE_RANGE : GL_POINT_SIZE_RANGE, range);
    return clamp_float(wanted, range[0], range[1]);
}

void gpu_attach(GLenum attachment, GLuint texture) {
    glFramebufferTexture2D(GL_FRAMEBUFFER, attachment, GL_TEXTURE_2D, texture, 0);
}

typedef struct {
    GLuint name;
    void (*delete)(GLsizei, const GLuint *);
} Owned;

static void release(void *resource) {
    const Owned *owned = resource;
    owned->delete (1, &owned->name);
}

static GLuint create(Arena *arena, void (*generate)(GLsizei, GLuint *),
                     void (*delete)(GLsizei, const GLuint *)) {
    Owned *owned = arena_new(arena, Owned);
    owned->delete = delete;
    generate(1, &owned->name);
    arena_defer(arena, release, owned);
    return owned->name;
}

GLuint gpu_vertex_array(Arena *arena) {
    return create(arena, glGenVertexArrays, glDeleteVertexArrays);
}

GLuint gpu_framebuffer(Arena *arena) {
    return create(arena, glGenFramebuffers, glDeleteFramebuffers);
}

void gpu_buffer_set(Arena *arena, GLuint *buffer, GLenum target, const void *data, size_t size) {
    if (!*buffer) *buffer = create(arena, glGenBuffers, glDeleteBuffers);
    glBindBuffer(target, *buffer);
    glBufferData(target, (GLsizeiptr)size, data, GL_STATIC_DRAW);
}

GLuint gpu_buffer(Arena *arena, GLenum target, const void *data, size_t size) {
    GLuint buffer = 0;
    gpu_buffer_set(arena, &buffer, target, data, size);
    return buffer;
}

void gpu_attribute(GLuint location, int floats, size_t stride, size_t offset) {
    glEnableVertexAttribArray(location);
    glVertexAttribPointer(location, floats, GL_FLOAT, GL_FALSE, (GLsizei)stride, (void *)offset);
}

void gpu_attribute_array(Arena *arena, GLuint location, int floats, const void *data,
                         size_t count) {
    gpu_buffer(arena, GL_ARRAY_BUFFER, data, sizeof(float) * (size_t)floats * count);
    gpu_attribute(location, floats, 0, 0);
}

void gpu_attribute_bytes(GLuint location, int bytes, GLenum type, size_t stride, size_t offset) {
    glEnableVertexAttribArray(location);
    glVertexAttribPointer(location, bytes, type, GL_TRUE, (GLsizei)stride, (void *)offset);
}

static const struct {
    GLenum format, channels, type;
} formats[] = {
    {GL_R8, GL_RED, GL_UNSIGNED_BYTE},
    {GL_RGBA8, GL_RGBA, GL_UNSIGNED_BYTE},
    {GPU_SIGNED_SHORTS, GL_RED, GL_SHORT},
    {GL_R16UI, GL_RED_INTEGER, GL_UNSIGNED_SHORT},
    {GL_R32F, GL_RED, GL_FLOAT},
    {GL_RG32F, GL_RG, GL_FLOAT},
    {GL_RGBA32F, GL_RGBA, GL_FLOAT},
    {GL_DEPTH24_STENCIL8, GL_DEPTH_STENCIL, GL_UNSIGNED_INT_24_8},
};

void gpu_texture_set(Arena *arena, GLuint *texture, TextureSpec spec) {
    if (!*texture) *texture = create(arena, glGenTextures, glDeleteTextures);
    size_t row = 0;
    while (row + 1 < COUNT_OF(formats) && formats[row].format != spec.format) row++;
    assert(formats[row].format == spec.format);
    GLenum target = spec.size[2] ? GL_TEXTURE_3D : GL_TEXTURE_2D;
    glBindTexture(target, *texture);
    glPixelStorei(GL_UNPACK_ALIGNMENT, 1);
    if (target == GL_TEXTURE_3D)
        glTexImage3D(target, 0, (GLint)spec.format, spec.size[0], spec.size[1], spec.size[2], 0,
                     formats[row].channels, formats[row].type, spec.data);
    else
        glTexImage2D(target, 0, (GLint)spec.format, spec.size[0], spec.size[1], 0,
                     formats[row].channels, formats[row].type, spec.data);
    glTexParameteri(target, GL_TEXTURE_MIN_FILTER, spec.is_smooth ? GL_LINEAR : GL_NEAREST);
    glTexParameteri(target, GL_TEXTURE_MAG_FILTER, spec.is_smooth ? GL_LINEAR : GL_NEAREST);
    glTexParameteri(target, GL_TEXTURE_WRAP_S, GL_CLAMP_TO_EDGE);
    glTexParameteri(target, GL_TEXTURE_WRAP_T, GL_CLAMP_TO_EDGE);
    glTexParameteri(target, GL_TEXTURE_WRAP_R, GL_CLAMP_TO_EDGE);
}

GLuint gpu_texture(Arena *arena, TextureSpec spec) {
    GLuint texture = 0;
    gpu_texture_set(arena, &texture, spec);
    return texture;
}

bool gpu_volume(Arena *arena, const Grid *grid, TextureSpec spec, GLuint *texture, Error *error) {
    SCRATCH(scratch);
    int largest = gpu_limit(GL_MAX_3D_TEXTURE_SIZE);
    for (int axis = 0; axis < 3; axis++) {
        if (grid->size[axis] > largest)
            return fail(error,
                        "a volume is %d voxels wide, and this graphics driver holds %d; "
                        "bake it at a coarser resolution",
                        grid->size[axis], largest);
        spec.size[axis] = grid->size[axis];
    }
    if (spec.format == GPU_SIGNED_SHORTS && gpu_is_es()) {
        const int16_t *shorts = spec.data;
        float *shares = arena_array(&scratch, float, grid_count(grid));
        for (size_t i = 0; i < grid_count(grid); i++) shares[i] = shorts[i] / (float)INT16_MAX;
        spec.format = GL_R32F;
        spec.data = shares;
    }
    *texture = gpu_texture(arena, spec);
    return true;
}

Affine gpu_texture_from_world(const Grid *grid) {
    Vec3 texel = vec3_of(1.0f / grid->size[0], 1.0f / grid->size[1], 1.0f / grid->size[2]);
    return affine_multiply(affine_scale_and_shift(texel, vec3_scale(texel, 0.5f)),
                           affine_inverse(grid->world_from_voxel));
}

/* NVIDIA's driver ignores Mesa's variable, so there the window must be led to Mesa first. */
const char *gpu_software_advice(void) {
    if (gpu_is_es()) return "reloading the page, or another browser";
    const char *vendor = (const char *)glGetString(GL_VENDOR);
    return vendor && strstr(vendor, "NVIDIA")
               ? "__GLX_VENDOR_LIBRARY_NAME=mesa LIBGL_ALWAYS_SOFTWARE=1"
               : "LIBGL_ALWAYS_SOFTWARE=1";
}

bool gpu_check(Error *error) {
    GLenum code = glGetError();
    if (code == GL_OUT_OF_MEMORY)
        return fail(error, "the graphics driver ran out of memory; lower --antialias or the size");
    return code == GL_NO_ERROR ||
           fail(error, "the graphics driver refused to draw (OpenGL error 0x%04x); try %s", code,
                gpu_software_advice());
}

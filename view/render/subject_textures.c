#include "view/render/subject_textures.h"

#include "common/count.h"
#include "view/scene/subject.h"

enum { MOST_REGIONS = 65536 };

struct SubjectTextures {
    GLuint anatomy, labels, palette;
    float color_strength; /* that the palette was made for */
};

SubjectTextures *subject_textures_create(Arena *arena) {
    return arena_new(arena, SubjectTextures);
}

static bool upload_once(const Frame *frame, const Grid *grid, TextureSpec spec, GLuint *texture,
                        Error *error) {
    return *texture || gpu_volume(frame->arena, grid, spec, texture, error);
}

bool subject_textures_anatomy(const Frame *frame, GLuint *texture, Error *error) {
    Anatomy anatomy;
    if (!subject_anatomy(frame->scene, &anatomy, error)) return false;
    TextureSpec spec = {.format = GL_R8, .is_smooth = true, .data = anatomy.image.values};
    if (!upload_once(frame, &anatomy.image.grid, spec, &frame->subject->anatomy, error))
        return false;
    *texture = frame->subject->anatomy;
    return true;
}

bool subject_textures_bind_anatomy(const Frame *frame, const Program *program, Error *error) {
    Anatomy anatomy;
    GLuint texture;
    if (!subject_anatomy(frame->scene, &anatomy, error) ||
        !subject_textures_anatomy(frame, &texture, error))
        return false;
    program_set_texture(program, "anatomy", GL_TEXTURE_3D, texture);
    program_set_affine(program, "anatomy_from_world", gpu_texture_from_world(&anatomy.image.grid));
    program_set_float(program, "anatomy_white", anatomy.white / UINT8_MAX);
    return true;
}

bool subject_textures_bind_labels(const Frame *frame, const Program *program, Error *error) {
    LabelVolume labels;
    if (!subject_get_labels(frame->scene->bundle, &labels, error)) return false;
    TextureSpec spec = {.format = GL_R16UI, .data = labels.values};
    if (!upload_once(frame, &labels.grid, spec, &frame->subject->labels, error)) return false;
    program_set_texture(program, "labels", GL_TEXTURE_3D, frame->subject->labels);
    program_set_affine(program, "label_voxel_from_world",
                       affine_inverse(labels.grid.world_from_voxel));
    return true;
}

/* Each region's colour as drawn, with its matter as alpha. */
static void fill_palette(SubjectTextures *textures, const Frame *frame) {
    SCRATCH(scratch);
    const Scene *scene = frame->scene;
    size_t count = min_size(scene->regions.count, MOST_REGIONS);
    size_t rows = count / LIST_ROW_LENGTH + 1;
    uint8_t(*texels)[4] = arena_alloc(&scratch, rows * LIST_ROW_LENGTH, sizeof *texels);
    for (size_t row = 0; row < count; row++) {
        Vec3 color = scene_region_color(scene, row);
        for (int c = 0; c < 3; c++) texels[row][c] = (uint8_t)lroundf(255 * color.raw[c]);
        texels[row][3] = subject_matter(scene->regions.kind[row]);
    }
    gpu_texture_set(frame->arena, &textures->palette,
                    (TextureSpec){{LIST_ROW_LENGTH, (int)rows}, GL_RGBA8, .data = texels});
    textures->color_strength = scene->settings.color_strength;
}

void subject_textures_bind_regions(const Frame *frame, const Program *program) {
    SubjectTextures *textures = frame->subject;
    if (!textures->palette || textures->color_strength != frame->scene->settings.color_strength)
        fill_palette(textures, frame);
    program_set_texture(program, "region_palette", GL_TEXTURE_2D, textures->palette);
}

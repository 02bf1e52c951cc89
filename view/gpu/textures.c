#include "view/gpu/textures.h"

#include "common/count.h"

enum { MOST_REGIONS = 65536 };

typedef struct SubjectTextures {
    GLuint anatomy, labels, palette, ramps;
    float color_strength; /* that the palette was made for */
} SubjectTextures;

SubjectTextures *textures_create(Arena *arena) {
    return arena_new(arena, SubjectTextures);
}

static bool upload_once(const Frame *frame, const Grid *grid, TextureSpec spec, GLuint *texture,
                        Error *error) {
    return *texture || gpu_volume(frame->arena, grid, spec, texture, error);
}

bool textures_anatomy(const Frame *frame, GLuint *texture, Error *error) {
    Anatomy anatomy;
    if (!subject_anatomy(frame->subject, &anatomy, error)) return false;
    TextureSpec spec = {.format = GL_R8, .is_smooth = true, .data = anatomy.image.values};
    if (!upload_once(frame, &anatomy.image.grid, spec, &frame->textures->anatomy, error))
        return false;
    *texture = frame->textures->anatomy;
    return true;
}

bool textures_bind_anatomy(const Frame *frame, const Program *program, Error *error) {
    Anatomy anatomy;
    GLuint texture;
    if (!subject_anatomy(frame->subject, &anatomy, error) ||
        !textures_anatomy(frame, &texture, error))
        return false;
    program_set_texture(program, "anatomy", GL_TEXTURE_3D, texture);
    program_set_affine(program, "anatomy_from_world", gpu_texture_from_world(&anatomy.image.grid));
    program_set_float(program, "anatomy_white", anatomy.white / UINT8_MAX);
    return true;
}

bool textures_bind_labels(const Frame *frame, const Program *program, Error *error) {
    LabelVolume labels;
    if (!subject_get_labels(frame->subject->bundle, &labels, error)) return false;
    TextureSpec spec = {.format = GL_R16UI, .data = labels.values};
    if (!upload_once(frame, &labels.grid, spec, &frame->textures->labels, error)) return false;
    program_set_texture(program, "labels", GL_TEXTURE_3D, frame->textures->labels);
    program_set_affine(program, "label_voxel_from_world",
                       affine_inverse(labels.grid.world_from_voxel));
    return true;
}

static void set_color(uint8_t *texel, Vec3 color) {
    for (int c = 0; c < 3; c++) texel[c] = (uint8_t)(255 * color.raw[c] + 0.5f);
}

/* Each region's colour as drawn, with its matter as alpha. */
static void fill_palette(SubjectTextures *textures, const Frame *frame) {
    SCRATCH(scratch);
    size_t count = min_size(frame->subject->regions.count, MOST_REGIONS);
    size_t rows = count / LIST_ROW_LENGTH + 1;
    uint8_t(*texels)[4] = arena_alloc(&scratch, rows * LIST_ROW_LENGTH, sizeof *texels);
    for (size_t row = 0; row < count; row++) {
        const Vec3 unlabelled = {{0.74f, 0.72f, 0.70f}};
        Vec3 color =
            row ? region_color(frame->subject->regions.color[row], frame->settings->color_strength)
                : unlabelled;
        set_color(texels[row], color);
        texels[row][3] = subject_region_matter(frame->subject, row);
    }
    gpu_texture_set(frame->arena, &textures->palette,
                    (TextureSpec){{LIST_ROW_LENGTH, (int)rows}, GL_RGBA8, .data = texels});
    textures->color_strength = frame->settings->color_strength;
}

void textures_bind_regions(const Frame *frame, const Program *program) {
    SubjectTextures *textures = frame->textures;
    if (!textures->palette || textures->color_strength != frame->settings->color_strength)
        fill_palette(textures, frame);
    program_set_texture(program, "region_palette", GL_TEXTURE_2D, textures->palette);
}

void textures_bind_paint(const Frame *frame, const ColorScale *scale, const Program *program) {
    const ColorRun *runs[] = {&scale->rising, &scale->falling};
    const char *names[] = {"rising_run", "falling_run"};
    uint8_t texels[2][RAMP_TEXELS][4] = {0};
    for (int n = 0; n < 2; n++) {
        program_set_vec3(program, names[n], vec3_of(runs[n]->from, runs[n]->to, runs[n]->is_shown));
        for (int i = 0; (runs[n]->is_shown || scale->has_categories) && i < RAMP_TEXELS; i++) {
            Vec3 color = scale->has_categories ? category_color(i / (RAMP_TEXELS / CATEGORY_COUNT))
                                               : ramp_at(&runs[n]->ramp, (i + 0.5f) / RAMP_TEXELS);
            set_color(texels[n][i], color);
        }
    }
    gpu_texture_set(frame->arena, &frame->textures->ramps,
                    (TextureSpec){{RAMP_TEXELS, 2}, GL_RGBA8, .data = texels});
    program_set_texture(program, "paint_ramps", GL_TEXTURE_2D, frame->textures->ramps);
    program_set_int(program, "has_threshold", scale->has_threshold);
    program_set_int(program, "has_categories", scale->has_categories);
}

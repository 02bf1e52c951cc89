/* Svetachov 2010, section 3.2, fixes the planes in the world. Here they turn with the camera, so
 * that no view looks along their normal and sees the rings of a contour map. As in the paper, their
 * distance follows the zoom, so the lines' spacing on screen holds. */
#include "view/render/ink_hatching.h"

#include "view/scene/context.h"

/* Against the settings' hatching: in degrees, and as a factor of the spacing. */
typedef struct {
    float turn, stretch;
} Hatching;

static const Hatching brain_hatching = {0, 1}, head_hatching = {-50, 1.2f};
static const Hatching object_hatchings[] = {{-85, 0.75f}, {40, 1.0f},  {-45, 0.7f},  {-110, 1.3f},
                                            {20, 0.65f},  {-65, 1.4f}, {-25, 1.15f}, {55, 0.8f}};

/* The planes lean into the picture, so that lines climb over a gyrus. They lean the way that crowds
 * the lines on its shaded side and parts them on the lit one. */
static const struct {
    float turn, lean;
} line_layers[3] = {{0, -0.38f}, {-57, -0.3f}, {52, -0.25f}};

int ink_hatching_count(const Frame *frame, LayerName layer) {
    if (layer != LAYER_CONTEXT) return 1;
    return clamp_int(frame->scene->context->count, 1, COUNT_OF(object_hatchings));
}

static void set_row(Affine *affine, int row, Vec3 slope, Vec3 origin) {
    for (int axis = 0; axis < 3; axis++) affine->m[row][axis] = slope.raw[axis];
    affine->m[row][3] = -vec3_dot(slope, origin);
}

static void bind_one(const Frame *frame, int index, float degrees, float spacing,
                     const Program *program) {
    SCRATCH(scratch);
    const Camera *camera = &frame->camera;
    Sphere bounds = frame->scene->bounds;
    float lines_per_mm = 1 / (spacing * camera->mm_per_pixel);
    float bend = sqrtf(0.5f * frame->scene->settings.hatch_bend * lines_per_mm / bounds.radius);

    Affine across_from_world = affine_identity(), along_from_world = affine_identity();
    for (int row = 0; row < 3; row++) {
        float angle = radians_of(degrees + line_layers[row].turn);
        Vec3 along = vec3_step(vec3_scale(camera->right, cosf(angle)), camera->up, sinf(angle));
        Vec3 across =
            vec3_step(vec3_cross(along, camera->forward), camera->forward, line_layers[row].lean);
        set_row(&across_from_world, row, vec3_scale(across, lines_per_mm), bounds.center);
        set_row(&along_from_world, row, vec3_scale(along, bend), bounds.center);
    }
    const char *name = text_format(&scratch, "hatchings[%d]", index);
    program_set_affine(program, text_format(&scratch, "%s.across_from_world", name),
                       across_from_world);
    program_set_affine(program, text_format(&scratch, "%s.along_from_world", name),
                       along_from_world);
    program_set_float(program, text_format(&scratch, "%s.spacing", name), spacing);
}

void ink_hatching_bind(const Frame *frame, LayerName layer, float scale, const Program *program) {
    const Settings *settings = &frame->scene->settings;
    program_set_float(program, "hatch_width", settings->hatch_width * scale);
    for (int index = 0; index < ink_hatching_count(frame, layer); index++) {
        Hatching hatching = layer == LAYER_CONTEXT ? object_hatchings[index]
                            : layer == LAYER_HEAD  ? head_hatching
                                                   : brain_hatching;
        bind_one(frame, index, settings->hatch_angle + hatching.turn,
                 settings->hatch_spacing * hatching.stretch * scale, program);
    }
}

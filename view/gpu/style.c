/* The styles. Each is one screen pass that turns the G-buffer into a cel: illustrative.frag, or
 * ink.frag, for which most of this file chooses the pen. */
#include "view/gpu/embedded.h"
#include "view/gpu/frame.h"
#include "view/gpu/stipple.h"

/* ---- Hatching ----
 *
 * Svetachov 2010, section 3.2, fixes the planes in the world. Here they turn with the camera, so
 * that no view looks along their normal and sees the rings of a contour map. As in the paper, their
 * distance follows the zoom, so the lines' spacing on screen holds. */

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

/* A cel's parts take its hatchings in turn. */
static int hatching_count(const Cel *cel) {
    return clamp_int(cel->spec.pattern_count, 1, COUNT_OF(object_hatchings));
}

static void set_row(Affine *affine, int row, Vec3 slope, Vec3 origin) {
    for (int axis = 0; axis < 3; axis++) affine->m[row][axis] = slope.raw[axis];
    affine->m[row][3] = -vec3_dot(slope, origin);
}

static void bind_hatching(const Frame *frame, int index, float degrees, float spacing,
                          const Program *program) {
    SCRATCH(scratch);
    const Camera *camera = &frame->camera;
    Sphere bounds = frame->plan->bounds;
    float lines_per_mm = 1 / (spacing * camera->mm_per_pixel);
    float bend = sqrtf(0.5f * frame->settings->hatch_bend * lines_per_mm / bounds.radius);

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

/* `scale` is the samples in a unit of the settings' spacing and width. */
static void bind_hatchings(const Frame *frame, const Cel *cel, float scale,
                           const Program *program) {
    const Settings *settings = frame->settings;
    program_set_float(program, "hatch_width", settings->hatch_width * scale);
    for (int index = 0; index < hatching_count(cel); index++) {
        Hatching hatching = cel->spec.role == CEL_OBJECTS ? object_hatchings[index]
                            : cel->spec.role == CEL_SKIN  ? head_hatching
                                                          : brain_hatching;
        bind_hatching(frame, index, settings->hatch_angle + hatching.turn,
                      settings->hatch_spacing * hatching.stretch * scale, program);
    }
}

/* ---- Stipple ---- */

typedef struct {
    int count; /* that the textures are made for */
    GLuint points, nearest;
} InkStipple;

enum { LEVELS = 3 };

static const float level_share = 0.62f; /* of the points of the level before */
static const float cells_per_spacing = 7;
static const float dots_along_tile = 16; /* at zoom 1 */

/* In mean spacings. A dot on a slanted face is drawn out, but never farther than this. */
static const float dot_reach = 0.7f;

/* Fills a raster of side * side cells over the square with the nearest of the first `count` points.
 * A cell that is farther from all of them than a dot can reach may name any. */
static void find_nearest(const StipplePoint *points, int count, int side, uint16_t *nearest) {
    SCRATCH(scratch);
    float *least = arena_array(&scratch, float, (size_t)side *side);
    for (int cell = 0; cell < side * side; cell++) least[cell] = INFINITY, nearest[cell] = 0;
    int reach = (int)ceilf(dot_reach * side / sqrtf(count));
    for (int i = 0; i < count; i++) {
        StipplePoint point = points[i];
        for (int up = -reach; up <= reach; up++)
            for (int right = -reach; right <= reach; right++) {
                int cell = stipple_cell(point, side, right, up), row = cell / side;
                StipplePoint middle = {{(cell % side + 0.5f) / side, (row + 0.5f) / side}};
                float found = stipple_distance_squared(point, middle);
                if (found < least[cell]) least[cell] = found, nearest[cell] = (uint16_t)i;
            }
    }
}

static void upload_stipple(InkStipple *stipple, Arena *arena, int count) {
    SCRATCH(scratch);
    stipple->count = count;
    const StipplePoint *points = (const StipplePoint *)embedded_find("stipple.bin")->data;
    int rows = (count + LIST_ROW_LENGTH - 1) / LIST_ROW_LENGTH;
    gpu_texture_set(arena, &stipple->points,
                    (TextureSpec){{LIST_ROW_LENGTH, rows}, GL_RG32F, .data = points});

    int side = (int)ceilf(cells_per_spacing * sqrtf(count));
    size_t cells = (size_t)side * side;
    uint16_t *nearest = arena_array(&scratch, uint16_t, cells * LEVELS);
    for (int level = 0; level < LEVELS; level++)
        find_nearest(points, (int)ceilf(count * powf(level_share, level)), side,
                     nearest + level * cells);
    gpu_texture_set(arena, &stipple->nearest,
                    (TextureSpec){{side, side, LEVELS}, GL_R16UI, .data = nearest});
}

/* Sets the uniforms for dots that are `spacing` samples apart. */
static void bind_stipple(InkStipple *stipple, const Frame *frame, float spacing,
                         const Program *program) {
    const Settings *settings = frame->settings;

    /* The tile keeps its size in the world, also where the dots are wider apart than was asked, as
     * in a coarse frame. Only when it would hold too many points, or too few, is another laid. */
    float asked = settings->stipple_spacing * frame->line_scale;
    float along = dots_along_tile * frame->camera.zoom * (asked / spacing);
    while (along * along > STIPPLE_POINTS) along /= dots_along_tile;
    while (along < 1) along *= dots_along_tile;
    int count = (int)ceilf(along * along);
    if (count != stipple->count) upload_stipple(stipple, frame->arena, count);

    program_set_texture(program, "stipple_points", GL_TEXTURE_2D, stipple->points);
    program_set_texture(program, "stipple_nearest", GL_TEXTURE_3D, stipple->nearest);
    program_set_float(program, "stipple_count", count);
    program_set_float(program, "stipple_tile_mm", along * spacing * frame->camera.mm_per_pixel);
    program_set_float(program, "stipple_level_share", level_share);
    program_set_float(program, "stipple_spacing", spacing);
    program_set_float(program, "stipple_radius", 0.5f * settings->stipple_size * spacing);
}

/* ---- The pen ---- */

/* In pixels of a reference picture. */
static const float outline_width = 2.2f, halo_reach = 11;

/* Finer patterns than this, in samples, would turn to grey, so small pictures get a broader pen. */
static const float finest_hatching = 3.5f, finest_stipple = 3;

/* Ink has no half-tones: up to the first opacity only the marks hide what is behind a surface. */
static const float clear_opacity = 0.5f, solid_opacity = 0.85f;

/* An object is told by its hatching, so even its lit side is this dark. */
static const float least_object_darkness = 0.3f;

typedef struct Ink {
    InkStipple stipple;
    float white_matter_brightness; /* as a cut shows it; 0 until it is needed */
} Ink;

static float paper_opacity(float opacity) {
    return clamp_float((opacity - clear_opacity) / (solid_opacity - clear_opacity), 0, 1);
}

/* Whether the marks of a cel thin out near an earlier one: near fibres and objects, and near any
 * that is seen through it. A see-through object may be a skull around all, and counts as little as
 * skin. */
static bool makes_room(const Cel *cel, const Cel *other) {
    CelSpec spec = other->spec;
    if (spec.role == CEL_OBJECTS) return paper_opacity(spec.opacity) > 0;
    if (spec.role == CEL_SKIN || spec.opacity == 0) return false;
    return spec.role == CEL_LINES || paper_opacity(cel->spec.opacity) < 1;
}

static float outline_samples(const Frame *frame) {
    return outline_width * frame->settings->line_width * frame->line_scale;
}

static const char *macros_for(Arena *arena, const Frame *frame, const Cel *cel, int focus_count) {
    const float wide_samples = 3;
    int hatchings = hatching_count(cel);
    return text_format(
        arena, "CUTS=%d BORDERS=%d UNBAKED=%d HATCHINGS=%d FOCUS=%d WIDE_LINES=%d DRAG=%d",
        cel->spec.has_cuts, cel->spec.has_cuts || hatchings > 1, cel->spec.has_unbaked, hatchings,
        focus_count, outline_samples(frame) >= wide_samples, frame->is_drag);
}

static void set_pen(const Frame *frame, const Cel *cel, const Program *program) {
    const Settings *settings = frame->settings;
    bool is_sharp = settings->antialias == 1 && !frame->is_drag;
    program_set_float(program, "sharpness", is_sharp ? 1e9f : 1);
    program_set_float(program, "shading", settings->hatch_shading);
    program_set_float(program, "least_darkness", cel->spec.is_inside ? least_object_darkness : 0);
    program_set_float(program, "outline_width", outline_samples(frame));
    program_set_float(program, "halo_reach", halo_reach * frame->line_scale);
    program_set_float(program, "ink_gray", settings->ink_gray);
    program_set_float(program, "strength", min_float(cel->spec.opacity / solid_opacity, 1));
    program_set_float(program, "paper_opacity", paper_opacity(cel->spec.opacity));
    program_set_int(program, "has_ventricles", cel->spec.role == CEL_BODY);
}

/* The middle third of the image holds no fat, so its brightest tissue is white matter. */
static int white_matter_value(const ByteVolume *anatomy) {
    const float brighter_share = 0.15f;
    const int *size = anatomy->grid.size;
    size_t voxels_of[256] = {0}, total = 0;
    for (int k = size[2] / 3; k < size[2] - size[2] / 3; k++)
        for (int j = size[1] / 3; j < size[1] - size[1] / 3; j++)
            for (int i = size[0] / 3; i < size[0] - size[0] / 3; i++, total++)
                voxels_of[anatomy->values[grid_index(&anatomy->grid, i, j, k)]]++;
    size_t brighter = 0;
    int value = 255;
    while (value > 1 && (brighter += voxels_of[value]) <= brighter_share * (total - voxels_of[0]))
        value--;
    return value;
}

static bool measure_anatomy(Frame *frame, Error *error) {
    if (frame->ink->white_matter_brightness > 0) return true;
    Anatomy anatomy;
    if (!subject_anatomy(frame->subject, &anatomy, error)) return false;
    if (anatomy.image.values)
        frame->ink->white_matter_brightness =
            min_float(white_matter_value(&anatomy.image) / anatomy.white, 1);
    return true;
}

static void set_patterns(Frame *frame, const Cel *cel, const Program *program) {
    const Settings *settings = frame->settings;
    float scale = max_float(frame->line_scale, finest_hatching / settings->hatch_spacing);
    bind_hatchings(frame, cel, scale, program);
    if (!cel->spec.has_cuts) return;
    program_set_float(program, "white_matter_brightness",
                      max_float(frame->ink->white_matter_brightness, 1 / 255.0f));
    float spacing = max_float(settings->stipple_spacing * frame->line_scale, finest_stipple);
    bind_stipple(&frame->ink->stipple, frame, spacing, program);
}

static bool use_ink(Frame *frame, const Cel *cel, Program *program, Error *error) {
    SCRATCH(scratch);
    if (!frame->ink) frame->ink = arena_new(frame->arena, Ink);
    if (cel->spec.cuts_show_anatomy && !measure_anatomy(frame, error)) return false;
    GLuint focus[MOST_FOCUS];
    int focus_count = 0;
    for (const Cel *other = frame->cels; other < cel && focus_count < MOST_FOCUS; other++)
        if (makes_room(cel, other)) focus[focus_count++] = other->depth;
    ProgramSpec spec = {"screen.vert", "ink.frag", macros_for(&scratch, frame, cel, focus_count)};
    if (!program_use(frame->programs, spec, program, error)) return false;
    set_pen(frame, cel, program);
    set_patterns(frame, cel, program);
    for (int i = 0; i < focus_count; i++)
        program_set_texture(program, text_format(&scratch, "focus_depth[%d]", i), GL_TEXTURE_2D,
                            focus[i]);
    return true;
}

/* ---- Either style ---- */

/* The widths are in pixels of a reference picture. */
float frame_outline_width(const Frame *frame) {
    return 1.3f * frame->settings->line_width * frame->line_scale;
}

float frame_rim_width(const Frame *frame) {
    return 1.5f * frame->settings->line_width * frame->line_scale;
}

const char *frame_direct_macros(Arena *arena, const Frame *frame, const Cel *cel) {
    return text_format(arena, " DIRECT=%d HAS_FOG=%d HAS_POINT=%d",
                       cel->spec.role == CEL_SHELL ? DIRECT_SHELL : DIRECT_BODY,
                       frame->settings->fog > 0, vec3_is_finite(frame->settings->point));
}

bool frame_use_outlines(const Frame *frame, const Cel *cel, const char *shader, Program *program,
                        Error *error) {
    SCRATCH(scratch);
    float width = frame_outline_width(frame);
    const char *macros =
        text_format(&scratch, "WIDE_LINES=%d UNBAKED=%d", width >= 1.5f, cel->spec.has_unbaked);
    if (!program_use(frame->programs, (ProgramSpec){"screen.vert", shader, macros}, program, error))
        return false;
    program_set_float(program, "outline_width", width);
    program_set_float(program, "opacity", cel->spec.opacity);
    return true;
}

bool frame_style(Frame *frame, const Cel *cel, Error *error) {
    bool is_hatched = frame->plan->medium.is_hatched;
    frame_begin_cel_color(frame, cel);
    if (is_hatched && cel->spec.opacity == 0) return true;
    Program program;
    if (is_hatched ? !use_ink(frame, cel, &program, error)
                   : !frame_use_outlines(frame, cel, "illustrative.frag", &program, error))
        return false;
    frame_bind_gbuffer(frame, cel, &program);
    frame_draw_screen(frame);
    return true;
}

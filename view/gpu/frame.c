#include "view/gpu/frame.h"

#include <assert.h>
#include <cglm/struct/mat4.h>

#include "common/count.h"

/* A target is made when it is first used, and resized when it is used at another size. */
typedef struct FrameBuffers {
    GLuint uniforms, no_vertices, framebuffer;
    GLuint ranks; /* the depths of a retouching */
    SampleRect picture_size, color_size, normal_size, rank_size;
} FrameBuffers;

/* The block Frame of shaders/gpu/frame.glsl, in its std140 layout. */
typedef struct {
    mat4s clip_from_world;
    vec4s sample_origin, sample_right, sample_up;
    vec4s sight, forward, target;
    vec4s depth_mapping;
    vec4s tile, scales;
    vec4s cut_plane, cut_corner[3], cut_sphere;
    vec4s background, bounds, surface_point;
    vec4s key_light, halfway_to_light;
} FrameBlock;

/* The row that gives slope . (point - target) + constant. */
static vec4s row_from_target(const Camera *camera, Vec3 slope, float constant) {
    return glms_vec4(slope, constant - vec3_dot(slope, camera->target));
}

/* One of clip space's x and y, for a tile whose middle is `middle` samples from the picture's. */
static vec4s clip_row(const Camera *camera, Vec3 axis, float middle, int size) {
    Vec3 slope = vec3_step(vec3_scale(axis, 1 / camera->mm_per_pixel), camera->forward,
                           -middle * camera->convergence);
    return row_from_target(camera, vec3_scale(slope, 2.0f / size), -2 * middle / size);
}

/* Clip space's z is x times the depth, plus y. */
static vec2s clip_z_from_depth(const Camera *camera) {
    float near_w = camera_spread(camera, camera->near), far_w = camera_spread(camera, camera->far);
    float slope = (far_w + near_w) / (camera->far - camera->near);
    return (vec2s){{slope, far_w - slope * camera->far}};
}

mat4s frame_clip_from_world(const Frame *frame) {
    const Camera *camera = &frame->camera;
    SampleRect tile = frame->tile;
    float left = tile.x - 0.5f * camera->width, bottom = tile.y - 0.5f * camera->height;
    Vec3 across = vec3_step(camera->right, camera->forward, camera->parallax);
    vec2s z = clip_z_from_depth(camera);
    mat4s rows;
    rows.col[0] = clip_row(camera, across, left + 0.5f * tile.width, tile.width);
    rows.col[1] = clip_row(camera, camera->up, bottom + 0.5f * tile.height, tile.height);
    rows.col[2] = row_from_target(camera, vec3_scale(camera->forward, z.x), z.y);
    rows.col[3] = row_from_target(camera, vec3_scale(camera->forward, camera->convergence), 1);
    return glms_mat4_transpose(rows);
}

static void set_camera(FrameBlock *block, const Camera *camera, SampleRect tile) {
    float left = tile.x - 0.5f * camera->width, bottom = tile.y - 0.5f * camera->height;
    vec2s z = clip_z_from_depth(camera);
    block->depth_mapping = (vec4s){{z.x, z.y, camera->far, 0}};

    Vec3 right = vec3_scale(camera->right, camera->mm_per_pixel);
    Vec3 up = vec3_scale(camera->up, camera->mm_per_pixel);
    block->sample_right = glms_vec4(right, 0);
    block->sample_up = glms_vec4(up, 0);
    block->sample_origin = glms_vec4(vec3_step(vec3_scale(right, left), up, bottom), 0);
    block->sight = glms_vec4(vec3_step(camera->forward, camera->right, -camera->parallax), 0);
    block->forward = glms_vec4(camera->forward, camera->convergence);
    block->target = glms_vec4(camera->target, 0);
    block->tile = (vec4s){{tile.x, tile.y, tile.width, tile.height}};
}

/* A part that is off removes nothing within any scene. */
static void set_cut(FrameBlock *block, const Cut *cut) {
    const float far_mm = 1e6f;
    const vec4s no_plane = {.w = far_mm};
    block->cut_plane = cut->has_plane ? glms_vec4(cut->plane.normal, cut->plane.offset) : no_plane;
    for (int i = 0; i < 3; i++)
        block->cut_corner[i] =
            cut->has_corner ? glms_vec4(cut->corner[i].normal, cut->corner[i].offset) : no_plane;
    block->cut_sphere =
        glms_vec4(cut->sphere.center, cut->has_sphere ? cut->sphere.radius : -far_mm);
}

/* From over the viewer's left shoulder, as in an anatomical plate. */
static void set_light(FrameBlock *block, const Camera *camera) {
    Vec3 across = vec3_step(vec3_scale(camera->up, 0.62f), camera->right, -0.42f);
    Vec3 light = vec3_unit(vec3_step(across, camera->forward, -0.66f));
    block->key_light = glms_vec4(light, 0);
    block->halfway_to_light = glms_vec4(vec3_unit(vec3_sub(light, camera->forward)), 0);
}

static void upload_block(const Frame *frame) {
    const Settings *settings = frame->settings;
    FrameBlock block = {
        .clip_from_world = frame_clip_from_world(frame),
        .scales = {{frame->camera.mm_per_pixel, frame->line_scale, settings->fog,
                    frame->plan->medium.is_light}},
        .background = glms_vec4(frame->plan->medium.paper, !frame->is_transparent),
        .bounds = glms_vec4(frame->plan->bounds.center, frame->plan->bounds.radius),
    };
    if (vec3_is_finite(settings->point))
        block.surface_point = glms_vec4(settings->point, settings->point_radius);
    set_camera(&block, &frame->camera, frame->tile);
    set_cut(&block, &frame->plan->cut);
    set_light(&block, &frame->camera);

    glBindBufferBase(GL_UNIFORM_BUFFER, FRAME_BLOCK_BINDING, frame->buffers->uniforms);
    glBufferData(GL_UNIFORM_BUFFER, sizeof block, &block, GL_STREAM_DRAW);
}

void frame_begin(Frame *frame) {
    if (!frame->buffers) {
        frame->subpixel_bits = clamp_int(gpu_limit(GL_SUBPIXEL_BITS), 4, 12);
        frame->buffers = arena_new(frame->arena, FrameBuffers);
        frame->buffers->uniforms = gpu_buffer(frame->arena, GL_UNIFORM_BUFFER, NULL, 0);
        frame->buffers->no_vertices = gpu_vertex_array(frame->arena);
        frame->buffers->framebuffer = gpu_framebuffer(frame->arena);
    }
    frame->cel_count = 0;
    upload_block(frame);
}

/* Notes the tile's size, and tells whether it is new. */
static bool needs_resizing(const Frame *frame, SampleRect *size) {
    SampleRect old = *size;
    *size = frame->tile;
    return old.width != size->width || old.height != size->height;
}

static void resize(const Frame *frame, GLuint *texture, GLenum format) {
    /* Only the picture is ever stretched, when it has fewer samples than pixels. */
    TextureSpec spec = {
        {frame->tile.width, frame->tile.height}, format, .is_smooth = texture == &frame->picture};
    gpu_texture_set(frame->arena, texture, spec);
}

static Cel *take_cel(Frame *frame, CelSpec spec) {
    assert(frame->cel_count < MOST_CELS);
    Cel *cel = &frame->cels[frame->cel_count++];
    if (needs_resizing(frame, &cel->made_for)) {
        resize(frame, &cel->color, GL_RGBA8);
        resize(frame, &cel->depth, GL_DEPTH24_STENCIL8);
    }
    cel->spec = spec;
    cel->covered = (SampleRect){0, 0, frame->tile.width, frame->tile.height};
    return cel;
}

void frame_reset_state(void) {
    glDisable(GL_DEPTH_TEST);
    glDisable(GL_CULL_FACE);
    glDisable(GL_BLEND);
    glDisable(GL_STENCIL_TEST);
    glDisable(GL_SCISSOR_TEST);
    glBlendEquation(GL_FUNC_ADD);
    glColorMask(GL_TRUE, GL_TRUE, GL_TRUE, GL_TRUE);
    glDepthMask(GL_TRUE);
    glDepthFunc(GL_LESS);
    glStencilMask(0xff);
    glCullFace(GL_BACK);
}

static void bind(const Frame *frame, GLuint color, GLuint second_color, GLuint depth) {
    glBindFramebuffer(GL_FRAMEBUFFER, frame->buffers->framebuffer);
    gpu_attach(GL_COLOR_ATTACHMENT0, color);
    gpu_attach(GL_COLOR_ATTACHMENT1, second_color);
    gpu_attach(GL_DEPTH_STENCIL_ATTACHMENT, depth);
    glDrawBuffers(second_color ? 2 : 1, (GLenum[]){GL_COLOR_ATTACHMENT0, GL_COLOR_ATTACHMENT1});
    glViewport(0, 0, frame->tile.width, frame->tile.height);
    frame_reset_state();
    if (!depth) return;
    glEnable(GL_DEPTH_TEST);
    glEnable(GL_CULL_FACE);
}

static void clear(void) {
    glClearColor(0, 0, 0, 0);
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT);
}

static void clear_to_background(const Frame *frame) {
    Vec3 color = vec3_scale(frame->plan->medium.paper, !frame->is_transparent);
    glClearColor(color.x, color.y, color.z, !frame->is_transparent);
    glClear(GL_COLOR_BUFFER_BIT);
}

Cel *frame_begin_gbuffer(Frame *frame, CelSpec spec) {
    Cel *cel = take_cel(frame, spec);
    if (needs_resizing(frame, &frame->buffers->color_size))
        resize(frame, &frame->gbuffer_color, GL_RGBA8);
    if (needs_resizing(frame, &frame->buffers->normal_size))
        resize(frame, &frame->gbuffer_normal, GL_RGBA8);
    bind(frame, frame->gbuffer_color, frame->gbuffer_normal, cel->depth);
    clear();
    return cel;
}

Cel *frame_begin_cel(Frame *frame, CelSpec spec) {
    Cel *cel = take_cel(frame, spec);
    bind(frame, cel->color, 0, cel->depth);
    clear();
    if (spec.is_picture) clear_to_background(frame);
    return cel;
}

void frame_begin_cel_color(Frame *frame, const Cel *cel) {
    bind(frame, cel->color, 0, 0);
    clear();
    glEnable(GL_SCISSOR_TEST);
    glScissor(cel->covered.x, cel->covered.y, cel->covered.width, cel->covered.height);
}

static void copy_from_target(GLuint texture, SampleRect rect) {
    glBindTexture(GL_TEXTURE_2D, texture);
    glCopyTexSubImage2D(GL_TEXTURE_2D, 0, rect.x, rect.y, rect.x, rect.y, rect.width, rect.height);
}

void frame_begin_retouching(Frame *frame, const Cel *cel) {
    if (needs_resizing(frame, &frame->buffers->color_size))
        resize(frame, &frame->gbuffer_color, GL_RGBA8);
    if (needs_resizing(frame, &frame->buffers->rank_size))
        resize(frame, &frame->buffers->ranks, GL_DEPTH24_STENCIL8);
    bind(frame, cel->color, 0, frame->buffers->ranks);
    glDisable(GL_CULL_FACE);
    glClear(GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT);
    copy_from_target(frame->gbuffer_color, cel->covered);
}

void frame_bind_picture(Frame *frame) {
    if (needs_resizing(frame, &frame->buffers->picture_size))
        resize(frame, &frame->picture, GL_RGBA8);
    bind(frame, frame->picture, 0, 0);
}

void frame_bind_gbuffer(const Frame *frame, const Cel *cel, const Program *program) {
    program_set_texture(program, "gbuffer_color", GL_TEXTURE_2D, frame->gbuffer_color);
    program_set_texture(program, "gbuffer_normal", GL_TEXTURE_2D, frame->gbuffer_normal);
    program_set_texture(program, "gbuffer_depth", GL_TEXTURE_2D, cel->depth);
}

void frame_begin_picture(Frame *frame) {
    frame_bind_picture(frame);
    clear_to_background(frame);
}

void frame_copy_to_picture(Frame *frame, const Cel *cel) {
    frame_begin_picture(frame);
    bind(frame, cel->color, 0, 0);
    copy_from_target(frame->picture, frame->drawn = cel->covered);
}

/* The shaders have the cels in the order of their roles. */
static int slot_of(const Frame *frame, const Cel *cel) {
    int slot = 0;
    for (const Cel *other = frame->cels; other < frame->cels + frame->cel_count; other++)
        slot +=
            other->spec.role == cel->spec.role ? other < cel : other->spec.role < cel->spec.role;
    return slot;
}

void frame_cel_macros(const Frame *frame, TextBuilder *macros) {
    int body = -1;
    text_append(macros, " EACH_CEL(DO)=");
    for (int n = 0; n < frame->cel_count; n++) {
        text_append(macros, "DO(%d)", n);
        if (frame->cels[n].spec.role == CEL_BODY) body = slot_of(frame, &frame->cels[n]);
    }
    text_append(macros, " CELS=%d BODY=%d", frame->cel_count, body);
}

void frame_bind_cels(const Frame *frame, const Program *program) {
    SCRATCH(scratch);
    for (const Cel *cel = frame->cels; cel < frame->cels + frame->cel_count; cel++) {
        int slot = slot_of(frame, cel);
        program_set_texture(program, text_format(&scratch, "cel_color[%d]", slot), GL_TEXTURE_2D,
                            cel->color);
        program_set_texture(program, text_format(&scratch, "cel_depth[%d]", slot), GL_TEXTURE_2D,
                            cel->depth);
    }
}

void frame_draw_screen(const Frame *frame) {
    glBindVertexArray(frame->buffers->no_vertices);
    watch_draw_screen(frame->watch);
}

/* A software renderer computes vertices on this thread, and fills faces on others, but only once it
 * is told to. Short batches keep all of them busy, and reuse the same memory: Chromium's heap would
 * take a page fault for every 4 KB of a long one. */
bool frame_draw_faces(const Frame *frame, size_t first, size_t count) {
    enum { BATCH = 4096, WORK_PER_FACE = 8 };
    for (size_t end = first + count; first < end; first += count) {
        count = min_size(end - first, BATCH);
        if (!watch_goes_on(frame->watch, WORK_PER_FACE * count)) return false;
        glDrawElements(GL_TRIANGLES, (GLsizei)(3 * count), GL_UNSIGNED_INT,
                       (const void *)(first * sizeof(Face)));
        if (count > BATCH / 4) glFlush();
    }
    return true;
}

SampleRect sample_rect_union(SampleRect a, SampleRect b) {
    if (a.width == 0 || b.width == 0) return a.width ? a : b;
    int left = a.x < b.x ? a.x : b.x, bottom = a.y < b.y ? a.y : b.y;
    int right = a.x + a.width > b.x + b.width ? a.x + a.width : b.x + b.width;
    int top = a.y + a.height > b.y + b.height ? a.y + a.height : b.y + b.height;
    return (SampleRect){left, bottom, right - left, top - bottom};
}

SampleRect frame_rect_of(const Frame *frame, Sphere sphere) {
    const Camera *camera = &frame->camera;
    SampleRect tile = frame->tile;
    ScreenPoint middle = camera_project(camera, sphere.center);
    float spread = camera_spread(camera, middle.depth - sphere.radius);
    if (spread <= 0) return (SampleRect){0, 0, tile.width, tile.height};

    /* Off the axis a sphere's image stretches, by at most the slope of the line of sight. */
    float x = middle.x - 0.5f * camera->width, y = 0.5f * camera->height - middle.y;
    float slope =
        hypotf(x, y) * camera->mm_per_pixel * camera->convergence + fabsf(camera->parallax);
    float reach = sphere.radius * sqrtf(1 + slope * slope) / (camera->mm_per_pixel * spread) + 1;
    x = middle.x - tile.x, y = camera->height - middle.y - tile.y;
    int left = (int)clamp_float(x - reach, 0, tile.width);
    int bottom = (int)clamp_float(y - reach, 0, tile.height);
    SampleRect rect = {left, bottom, (int)clamp_float(x + reach + 1, 0, tile.width) - left,
                       (int)clamp_float(y + reach + 1, 0, tile.height) - bottom};
    return rect.width > 0 && rect.height > 0 ? rect : (SampleRect){0};
}

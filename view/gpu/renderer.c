#include "view/gpu/renderer.h"

#include <string.h>

#include "view/gpu/textures.h"

static const float drag_resolution = 0.5f;
static const float drag_tolerance = 3;    /* in samples */
static const float reference_side = 1000; /* the picture size at which line widths are given */
static const float eye_parallax = 0.025f; /* each eye looks in by about 1.4 degrees */

enum { TILE_LIMIT_SAMPLES = 3072 };

struct Renderer {
    Frame frame;
    PassList passes;
    GLuint left_eye; /* with an anaglyph, the frame's picture is the right eye's */
    bool is_anaglyph;
    GLuint source; /* a framebuffer to copy the picture from */
    Shot shot;
    SampleRect wanted; /* the shot's tile within the frame's, in samples */
};

Renderer *renderer_create(Arena *arena, const Plan *plan, const Content *content, PassList passes,
                          Watch *watch) {
    Renderer *renderer = arena_new(arena, Renderer);
    renderer->frame = (Frame){plan,    &plan->settings,
                              content, &content->subject,
                              arena,   programs_create(arena, watch),
                              watch,   .textures = textures_create(arena)};
    renderer->passes = passes;
    return renderer;
}

Programs *renderer_programs(Renderer *renderer) {
    return renderer->frame.programs;
}

Shot renderer_shot(const Plan *plan, int width, int height) {
    bool is_drag = plan->settings.detail == DETAIL_DRAG;
    return (Shot){width, height,
                  .resolution = is_drag ? drag_resolution : plan_samples(plan, width, height),
                  .is_drag = is_drag};
}

int renderer_tile_limit(float resolution) {
    return (int)(TILE_LIMIT_SAMPLES / max_float(resolution, 1));
}

static int in_samples(Shot shot, int pixels) {
    return (int)ceilf(pixels * shot.resolution);
}

static void aim(Renderer *renderer, Shot shot) {
    Frame *frame = &renderer->frame;
    int width = in_samples(shot, shot.width), height = in_samples(shot, shot.height);
    frame->camera = plan_camera(frame->plan, width, height);
    frame->line_scale = min_float(width, height) / reference_side;
    frame->is_drag = shot.is_drag;
    frame->traces_edges = frame->plan->can_trace_edges &&
                          (shot.is_drag || frame->settings->antialias == ANTIALIAS_AUTO);
    frame->is_transparent = shot.is_transparent;
    bool is_sparse = frame->traces_edges && shot.resolution == 1;
    frame->tolerance = shot.is_drag ? drag_tolerance : is_sparse ? 0.5f : 1;

    SampleRect wanted = {in_samples(shot, shot.tile.x),
                         in_samples(shot, shot.height - shot.tile.y - shot.tile.height),
                         in_samples(shot, shot.tile.width), in_samples(shot, shot.tile.height)};
    int overlap = 2 * (int)ceilf(0.5f * TILE_OVERLAP * frame->line_scale);
    int left = clamp_int(wanted.x - overlap, 0, width);
    int bottom = clamp_int(wanted.y - overlap, 0, height);
    frame->tile =
        (SampleRect){left, bottom, clamp_int(wanted.x + wanted.width + overlap, 0, width) - left,
                     clamp_int(wanted.y + wanted.height + overlap, 0, height) - bottom};
    renderer->wanted =
        (SampleRect){wanted.x - left, wanted.y - bottom, wanted.width, wanted.height};
    renderer->shot = shot;
}

static bool draw_eye(Renderer *renderer, float parallax, Error *error) {
    renderer->frame.camera.parallax = parallax;
    frame_begin(&renderer->frame);
    for (size_t i = 0; i < renderer->passes.count; i++) {
        const Pass *pass = &renderer->passes.items[i];
        if (!pass->draw(pass->state, &renderer->frame, error)) return false;
    }
    return gpu_check(error);
}

static void keep_left_eye(Renderer *renderer) {
    Frame *frame = &renderer->frame;
    if (!renderer->left_eye)
        renderer->left_eye = gpu_texture(frame->arena, (TextureSpec){{1, 1}, GL_RGBA8, true});
    frame_bind_picture(frame);
    glBindTexture(GL_TEXTURE_2D, renderer->left_eye);
    glCopyTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 0, 0, frame->tile.width, frame->tile.height, 0);
}

bool renderer_draw(Renderer *renderer, Shot shot, Error *error) {
    if (!shot.tile.width) shot.tile.width = shot.width, shot.tile.height = shot.height;
    aim(renderer, shot);
    renderer->is_anaglyph = renderer->frame.settings->anaglyph;
    if (!renderer->is_anaglyph) return draw_eye(renderer, 0, error);
    if (!draw_eye(renderer, -eye_parallax, error)) return false;
    keep_left_eye(renderer);
    return draw_eye(renderer, eye_parallax, error);
}

/* On a transparent background, a nearly opaque cortex should not let the page through. */
static float solid_alpha(const Frame *frame) {
    const float nearly_opaque = 0.75f, opacity = frame->settings->cortex_opacity;
    return frame->is_transparent && opacity >= nearly_opaque ? opacity - 1 / 255.0f : 1;
}

/* Stretching is slow, and the screen holds the background already. */
static void confine_to_drawn(const Renderer *renderer, int x, int y) {
    Shot shot = renderer->shot;
    SampleRect drawn = renderer->frame.drawn, wanted = renderer->wanted;
    glEnable(GL_SCISSOR_TEST);
    float across = (float)shot.tile.width / wanted.width,
          up = (float)shot.tile.height / wanted.height;
    glScissor(x + (int)(across * (drawn.x - wanted.x - 1)),
              y + (int)(up * (drawn.y - wanted.y - 1)), (int)(across * (drawn.width + 3)),
              (int)(up * (drawn.height + 3)));
}

/* Without supersampling, stereo or a change of alpha, the driver's own copy does all that
 * resolve.frag would, and a software renderer does it faster. */
static void copy_picture(Renderer *renderer, int x, int y) {
    SampleRect from = renderer->wanted;
    if (!renderer->source) renderer->source = gpu_framebuffer(renderer->frame.arena);
    int bound = gpu_limit(GL_READ_FRAMEBUFFER_BINDING);
    glBindFramebuffer(GL_READ_FRAMEBUFFER, renderer->source);
    glFramebufferTexture2D(GL_READ_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D,
                           renderer->frame.picture, 0);
    Shot shot = renderer->shot;
    if (shot.resolution < 1) confine_to_drawn(renderer, x, y);
    glBlitFramebuffer(from.x, from.y, from.x + from.width, from.y + from.height, x, y,
                      x + shot.tile.width, y + shot.tile.height, GL_COLOR_BUFFER_BIT,
                      shot.resolution < 1 ? GL_LINEAR : GL_NEAREST);
    glDisable(GL_SCISSOR_TEST);
    glBindFramebuffer(GL_READ_FRAMEBUFFER, (GLuint)bound);
}

static bool resolve_picture(Renderer *renderer, int x, int y, Error *error) {
    SCRATCH(scratch);
    const Frame *frame = &renderer->frame;
    Shot shot = renderer->shot;
    SampleRect wanted = renderer->wanted;
    const char *macros = text_format(&scratch, "SAMPLES=%d ANAGLYPH=%d", (int)shot.resolution,
                                     renderer->is_anaglyph);
    Program program;
    if (!program_use(frame->programs, (ProgramSpec){"screen.vert", "resolve.frag", macros},
                     &program, error))
        return false;
    program_set_texture(&program, "picture", GL_TEXTURE_2D, frame->picture);
    program_set_texture(&program, "left_eye", GL_TEXTURE_2D, renderer->left_eye);
    program_set_vec2(&program, "first_pixel", x, y);
    program_set_vec2(&program, "first_sample", wanted.x, wanted.y);
    program_set_vec2(&program, "samples_per_pixel", (float)wanted.width / shot.tile.width,
                     (float)wanted.height / shot.tile.height);
    program_set_float(&program, "solid_alpha", solid_alpha(frame));
    frame_draw_screen(frame);
    return true;
}

bool renderer_present(Renderer *renderer, int x, int y, Error *error) {
    Shot shot = renderer->shot;
    glViewport(x, y, shot.tile.width, shot.tile.height);
    frame_reset_state();
    if (shot.resolution > 1 || renderer->is_anaglyph || solid_alpha(&renderer->frame) < 1)
        return resolve_picture(renderer, x, y, error);
    copy_picture(renderer, x, y);
    return true;
}

/* ---- Screens ---- */

struct Screen {
    Arena *arena;
    GLuint framebuffer, color; /* 0 for the window */
    int width, height;
};

Screen *screen_of_window(Arena *arena) {
    return arena_new(arena, Screen);
}

Screen *screen_create(Arena *arena) {
    Screen *screen = arena_new(arena, Screen);
    *screen = (Screen){arena, gpu_framebuffer(arena)};
    return screen;
}

void screen_bind(const Screen *screen) {
    glBindFramebuffer(GL_FRAMEBUFFER, screen->framebuffer);
    glViewport(0, 0, screen->width, screen->height);
    frame_reset_state();
}

void screen_begin(Screen *screen, int width, int height, Vec3 color, bool is_opaque) {
    bool is_resized = width != screen->width || height != screen->height;
    screen->width = width;
    screen->height = height;
    screen_bind(screen);
    if (is_resized && screen->framebuffer) {
        gpu_texture_set(screen->arena, &screen->color, (TextureSpec){{width, height}, GL_RGBA8});
        gpu_attach(GL_COLOR_ATTACHMENT0, screen->color);
    }
    color = vec3_scale(color, is_opaque);
    glClearColor(color.x, color.y, color.z, is_opaque);
    glClear(GL_COLOR_BUFFER_BIT);
}

void screen_copy(const Screen *from, const Screen *to) {
    screen_bind(to);
    glBindFramebuffer(GL_READ_FRAMEBUFFER, from->framebuffer);
    glBlitFramebuffer(0, 0, from->width, from->height, 0, to->height - from->height, from->width,
                      to->height, GL_COLOR_BUFFER_BIT, GL_NEAREST);
}

static void divide_by_alpha(uint8_t *rgba, int count) {
    for (uint8_t *pixel = rgba; pixel < rgba + 4 * count; pixel += 4) {
        int alpha = pixel[3];
        if (alpha == 0 || alpha == 255) continue;
        for (int channel = 0; channel < 3; channel++)
            pixel[channel] = clamp_int((255 * pixel[channel] + alpha / 2) / alpha, 0, 255);
    }
}

void screen_read(const Screen *screen, uint8_t *rgba, size_t row_size) {
    SCRATCH(scratch);
    size_t tight_size = 4 * (size_t)screen->width;
    uint8_t *upside_down = arena_alloc(&scratch, screen->height, tight_size);
    screen_bind(screen);
    glReadPixels(0, 0, screen->width, screen->height, GL_RGBA, GL_UNSIGNED_BYTE, upside_down);
    divide_by_alpha(upside_down, screen->width * screen->height);
    for (int row = 0; row < screen->height; row++)
        memcpy(rgba + row * row_size, upside_down + (screen->height - 1 - row) * tight_size,
               tight_size);
}

void screen_write(const Screen *screen, SampleRect part, const void *rgba) {
    glBindTexture(GL_TEXTURE_2D, screen->color);
    glTexSubImage2D(GL_TEXTURE_2D, 0, part.x, part.y, part.width, part.height, GL_RGBA,
                    GL_UNSIGNED_BYTE, rgba);
}

void screen_wait(void) {
    glFinish();
}

#include "view/render/screen.h"

#include <string.h>

#include "view/render/frame.h"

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

void screen_wait(void) {
    glFinish();
}

#include <glad/gl.h>
#include <string.h>

#include "common/clock.h"
#include "formats/png.h"
#include "view/platform/egl.h"
#include "view/render/gpu.h"
#include "view/render/renderer.h"

typedef struct {
    const char *png, *size;
    int benchmark;
} Command;

static const Option command_rows[] = {
    {"png", &option_path, offsetof(Command, png), NULL, "Draw to this file"},
    {"size", &option_text, offsetof(Command, size), "1024x1024", "The picture's size"},
    {"benchmark", &option_integer, offsetof(Command, benchmark), "0", "Frames", .high = 1000},
};

static bool run(Arena *arena, TextList words, Error *error) {
    Command command;
    Settings settings = {0};
    OptionTarget targets[] = {{{command_rows, COUNT_OF(command_rows)}, &command},
                              settings_target(&settings)};
    options_reset(targets[0], arena);
    options_reset(targets[1], arena);
    TextList operands = {0};
    if (!options_parse(targets, 2, words, &operands, arena, error)) return false;
    int width, height;
    if (operands.count != 1 || sscanf(command.size, "%dx%d", &width, &height) != 2)
        return fail_usage(error, "usage: view BUNDLE --png FILE");
    Scene *scene = arena_new(arena, Scene);
    if (!scene_open(arena, operands.items[0], &settings, scene, error) || !egl_open(arena, error))
        return false;
    Renderer *renderer = renderer_create(arena, scene);
    GLuint framebuffer = gpu_framebuffer(arena);
    GLuint color = gpu_texture(arena, (TextureSpec){{width, height}, GL_RGBA8});
    double start = 0;
    for (int i = 0; i <= command.benchmark; i++) {
        if (!renderer_draw(renderer, renderer_shot(&scene->settings, width, height), error))
            return false;
        glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
        glFramebufferTexture(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, color, 0);
        if (!renderer_present(renderer, 0, 0, error)) return false;
        glFinish();
        if (!i) start = clock_seconds();
        scene->settings.camera.yaw += 360.0f / (command.benchmark + 1e-3f);
    }
    if (command.benchmark) printf("%.1f\n", 1000 * (clock_seconds() - start) / command.benchmark);
    if (!command.png) return true;
    uint8_t *rgba = arena_array(arena, uint8_t, (size_t)4 * width * height);
    for (int row = 0; row < height; row++)
        glReadPixels(0, height - 1 - row, width, 1, GL_RGBA, GL_UNSIGNED_BYTE,
                     rgba + (size_t)4 * width * row);
    return png_save(command.png, (PngPicture){rgba, width, height, PNG_RGB}, error);
}

int main(int count, char **words) {
    SCRATCH(arena);
    Error error;
    TextList list = {(const char **)words + 1, (size_t)count - 1, 0};
    return run(&arena, list, &error) ? STATUS_DONE : error_report(&error, "view");
}

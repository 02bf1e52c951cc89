#include "view/render/part_guides.h"

#include "shaders/layers/parts/parts.h"
#include "view/scene/palette.h"
#include "view/scene/parts/parts_guides.h"

/* Lengths are in pixels of a reference picture. */
typedef struct {
    Vec3 color;
    float opacity, hidden_opacity, width, dash;
} Pen;

static void upload(PartGuides *guides, const Frame *frame, GuideList lines) {
    if (!guides->vertex_array) {
        guides->vertex_array = gpu_vertex_array(frame->arena);
        glBindVertexArray(guides->vertex_array);
        guides->buffer = gpu_buffer(frame->arena, GL_ARRAY_BUFFER, NULL, 0);
        gpu_attribute(ATTRIBUTE_POSITION, 3, sizeof(Guide), offsetof(Guide, segment.from));
        gpu_attribute(ATTRIBUTE_GUIDE_END, 3, sizeof(Guide), offsetof(Guide, segment.to));
        gpu_attribute(ATTRIBUTE_GUIDE_START_MM, 1, sizeof(Guide), offsetof(Guide, start_mm));
        for (GLuint location = 0; location <= ATTRIBUTE_GUIDE_START_MM; location++)
            glVertexAttribDivisor(location, 1);
    }
    glBindVertexArray(guides->vertex_array);
    gpu_buffer_set(frame->arena, &guides->buffer, GL_ARRAY_BUFFER, lines.items,
                   lines.count * sizeof(Guide));
}

static bool draw_lines(PartGuides *guides, const Frame *frame, GuideList lines, Pen pen,
                       Error *error) {
    if (lines.count == 0) return true;
    Program program;
    if (!program_use(frame->programs, (ProgramSpec){"guide.vert", "guide.frag"}, &program, error))
        return false;

    /* A line thinner than a sample is drawn paler. */
    float width = pen.width * frame->line_scale, weight = clamp_float(width, 0.6f, 1);
    program_set_texture(&program, "gbuffer_depth", GL_TEXTURE_2D, frame->layers[LAYER_PARTS].depth);
    program_set_float(&program, "width", max_float(width, 1));
    program_set_vec4(&program, "color", pen.color, weight * pen.opacity);
    program_set_float(&program, "hidden_opacity", weight * pen.hidden_opacity);
    program_set_float(&program, "dash_mm",
                      pen.dash * frame->line_scale * frame->camera.mm_per_pixel);
    upload(guides, frame, lines);
    glEnable(GL_BLEND);
    glBlendFunc(GL_ONE, GL_ONE_MINUS_SRC_ALPHA);
    glDrawArraysInstanced(GL_TRIANGLE_STRIP, 0, 4, (GLsizei)lines.count);
    return true;
}

bool part_guides_draw(PartGuides *guides, const Frame *frame, Error *error) {
    SCRATCH(scratch);
    const Scene *scene = frame->scene;
    bool is_light = palette_is_light(&scene->settings);
    Pen center = {.opacity = 0.8f, .width = 1.1f, .dash = 22};
    Pen box = {.opacity = 1, .hidden_opacity = 0.22f, .width = 1.6f};
    if (scene->settings.style == STYLE_INK) {
        center.opacity = 1;
        box.hidden_opacity = 0;
    } else {
        center.color = is_light ? vec3_of(0.2f, 0.2f, 0.22f) : vec3_of(0.85f, 0.86f, 0.9f);
        box.color = is_light ? vec3_of(0.1f, 0.4f, 0.8f) : vec3_of(0.44f, 0.66f, 0.94f);
    }
    return (!scene->settings.center_lines ||
            draw_lines(guides, frame, parts_center_lines(&scratch, scene->parts), center, error)) &&
           draw_lines(guides, frame, parts_selection_boxes(&scratch, scene->parts), box, error);
}

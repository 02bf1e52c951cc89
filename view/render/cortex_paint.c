#include "view/render/cortex_paint.h"

#include "formats/bundle/maps.h"
#include "view/render/cortex_mesh.h"
#include "view/scene/volumes/volumes.h"

enum { RAMP_TEXELS = 64 };

size_t cortex_paint_count(const Scene *scene) {
    const Volumes *volumes = scene->volumes;
    size_t count = 0;
    while (count < volumes->count && volumes->maps[count]->id >= 0) count++;
    return scene->settings.inflate > 0 ? count : 0;
}

static void bind_transfer(CortexPaint *paint, const Frame *frame, const Transfer *transfer,
                          Program *program) {
    const TransferHalf *halves[] = {&transfer->positive, &transfer->negative};
    const char *names[] = {"positive_bounds", "negative_bounds"};
    struct {
        Vec3 color;
        float alpha;
    } texels[2][RAMP_TEXELS] = {0};
    for (int sign = 0; sign < 2; sign++) {
        const TransferHalf *half = halves[sign];
        program_set_vec3(program, names[sign], vec3_of(half->low, half->high, half->is_shown));
        for (int i = 0; half->is_shown && i < RAMP_TEXELS; i++)
            texels[sign][i].color = ramp_at(&half->ramp, (i + 0.5f) / RAMP_TEXELS);
    }
    gpu_texture_set(frame->arena, &paint->ramps,
                    (TextureSpec){{RAMP_TEXELS, 2}, GL_RGBA32F, .is_smooth = true, .data = texels});
    program_set_texture(program, "paint_ramps", GL_TEXTURE_2D, paint->ramps);
}

bool cortex_paint_bind(CortexPaint *paint, const Frame *frame, Side side, size_t rank,
                       Program *program, Error *error) {
    const Scene *scene = frame->scene;
    const ShownVolume *map = scene->volumes->maps[rank];
    GLuint *buffer = &paint->values[side][rank].buffer;
    if (!*buffer || paint->values[side][rank].id != map->id) {
        const float *values;
        if (!maps_get_on_cortex(scene->bundle, (size_t)map->id, side, &values, error)) return false;
        gpu_buffer_set(frame->arena, buffer, GL_ARRAY_BUFFER, values,
                       scene->hemisphere[side].surface.vertex_count * sizeof *values);
        paint->values[side][rank].id = map->id;
    }
    glBindBuffer(GL_ARRAY_BUFFER, *buffer);
    gpu_attribute(ATTRIBUTE_PAINT, 1, 0, 0);
    bind_transfer(paint, frame, &map->transfer, program);
    program_set_float(program, "paint_strength", 1 - scene->volumes->presence);
    return true;
}

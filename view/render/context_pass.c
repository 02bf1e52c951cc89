/* The context objects, which stay whole so that they stand out of the cut, and the scalp, which is
 * opened by it. Each has a layer, so that a tumour shows through both scalp and cortex. */
#include "view/render/passes.h"
#include "view/render/style.h"
#include "view/scene/context.h"

/* A vertex array for each object, made when it is first shown. */
typedef struct {
    GLuint *vertex_arrays;
} ContextPass;

static GLuint upload(Arena *arena, const ContextSurface *surface) {
    const Mesh *mesh = &surface->mesh;
    GLuint vertex_array = gpu_vertex_array(arena);
    glBindVertexArray(vertex_array);
    gpu_attribute_array(arena, ATTRIBUTE_POSITION, 3, mesh->positions, mesh->vertex_count);
    gpu_attribute_array(arena, ATTRIBUTE_NORMAL, 3, surface->normals, mesh->vertex_count);
    gpu_attribute_array(arena, ATTRIBUTE_VISIBILITY, 1, surface->ambient_visibility,
                        mesh->vertex_count);
    gpu_buffer(arena, GL_ELEMENT_ARRAY_BUFFER, mesh->faces, mesh->face_count * sizeof(Face));
    return vertex_array;
}

static bool begin(Frame *frame, LayerName layer, bool is_cut, Program *program, Error *error) {
    frame_begin_gbuffer(frame, layer);
    ProgramSpec spec = {"object.vert", "object.frag", is_cut ? "CUT=1" : "CUT=0"};
    return program_use(frame->programs, spec, program, error);
}

static void draw_object(const Frame *frame, const Program *program, const ContextObject *object,
                        GLuint *vertex_array) {
    if (!*vertex_array) *vertex_array = upload(frame->arena, &object->surface);
    program_set_vec3(program, "color", object->color);
    glBindVertexArray(*vertex_array);
    glDrawElements(GL_TRIANGLES, 3 * (GLsizei)object->surface.mesh.face_count, GL_UNSIGNED_INT,
                   NULL);
}

static bool draw_objects(void *state, Frame *frame, Error *error) {
    ContextPass *pass = state;
    const Context *context = frame->scene->context;
    float opacity = frame->scene->settings.context_opacity;
    if (!context_objects_are_shown(frame->scene) || opacity == 0) return true;
    if (!pass->vertex_arrays)
        pass->vertex_arrays = arena_array(frame->arena, GLuint, context->count);
    Program program;
    if (!begin(frame, LAYER_CONTEXT, false, &program, error)) return false;
    for (int number = 0; number < context->count; number++) {
        if (!context->objects[number].is_shown) continue;
        program_set_int(&program, "part", number);
        draw_object(frame, &program, &context->objects[number], &pass->vertex_arrays[number]);
    }
    return style_layer(frame, LAYER_CONTEXT, opacity, error);
}

static bool draw_head(void *vertex_array, Frame *frame, Error *error) {
    const Scene *scene = frame->scene;
    if (!scene->context->head.is_shown || scene->settings.head_opacity == 0) return true;
    Program program;
    if (!begin(frame, LAYER_HEAD, cut_is_on(&scene->cut), &program, error)) return false;
    if (cut_is_on(&scene->cut)) glDisable(GL_CULL_FACE);
    program_set_int(&program, "part", 0);
    draw_object(frame, &program, &scene->context->head, vertex_array);
    return style_layer(frame, LAYER_HEAD, scene->settings.head_opacity, error);
}

const Pass context_pass = {sizeof(ContextPass), draw_objects};
const Pass head_pass = {sizeof(GLuint), draw_head};

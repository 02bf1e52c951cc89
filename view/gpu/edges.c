/* Antialiasing by geometry (Persson, "Geometric post-process anti-aliasing", 2011). A thin quad
 * lies over each edge, and its samples mix the colours of the two sides by how far they are from
 * it. The same quad draws the outline, whose width is then exact. Unlike the paper, the shader
 * first checks an edge against the cel's depths, since it may be hidden or cut away.
 *
 * Cost: that of the samples along the edges, a tenth of the picture. */
#include "view/gpu/edges.h"

#include <cglm/struct/mat4.h>

typedef struct {
    float x, y, depth, distance; /* the last in samples, positive outside */
    float outward_x, outward_y;
    float rim_from, rim_to; /* as distances */
} EdgeVertex;

typedef LIST(EdgeVertex) EdgeVertices;

typedef struct EdgeBuffers {
    GLuint vertex_array, vertices, faces;
    size_t quad_count; /* that `faces` serves */
} EdgeBuffers;

/* The neighbours of a shorter edge cover it, unless it spans most of a sample. */
static const float shortest_mm = 0.14f;

/* The style's own outline is measured in four directions, so on average it is a little narrower
 * than it was asked to be. This one matches it. */
static float outline_width_of(const Frame *frame, const EdgeSet *set) {
    return set->kind == EDGE_SEAM ? 0 : 0.96f * frame_outline_width(frame);
}

/* A rim lies in its plane, so it narrows where the plane is foreshortened across it. */
static float rim_width_of(const Frame *frame, const EdgeSet *set, Vec3 along, float length) {
    if (set->kind != EDGE_RIM && set->kind != EDGE_FREE_RIM) return 0;
    const Camera *camera = &frame->camera;
    float facing = fabsf(vec3_dot(set->plane.normal, camera->forward));
    float deep = along.z / camera->mm_per_pixel;
    float share = facing * sqrtf(length * length + deep * deep) / length;
    return frame_rim_width(frame) * min_float(share, 1);
}

static void add_quad(Arena *arena, const Frame *frame, const EdgeSet *set, ScreenEdge edge,
                     EdgeVertices *vertices) {
    Vec3 along = vec3_sub(edge.to, edge.from);
    float length = sqrtf(along.x * along.x + along.y * along.y);
    if (length < min_float(0.7f, shortest_mm / frame->camera.mm_per_pixel)) return;
    float rim = rim_width_of(frame, set, along, length);
    float rim_from = set->kind == EDGE_RIM ? -0.5f * rim : 0, rim_to = rim_from + rim;
    float width = outline_width_of(frame, set);
    float inside = max_float(width - (set->kind == EDGE_RIM ? rim_to : 0), -rim_from),
          x = along.x / length, y = along.y / length;
    float overhang = 0.15f * (0.5f + max_float(inside, rim_to)); /* closes the joints of a bend */
    for (int corner = 0; corner < 4; corner++) {
        Vec3 end = corner & 1 ? edge.to : edge.from;
        float on = corner & 1 ? overhang : -overhang;
        float out = corner & 2 ? rim_to + 0.5f : -inside - 0.5f;
        list_push(arena, vertices,
                  (EdgeVertex){end.x + on * x + out * y, end.y + on * y - out * x, end.z, out, y,
                               -x, rim_from, rim_to});
    }
}

static void upload(Frame *frame, EdgeVertices vertices) {
    if (!frame->edges) {
        frame->edges = arena_new(frame->arena, EdgeBuffers);
        frame->edges->vertex_array = gpu_vertex_array(frame->arena);
    }
    EdgeBuffers *buffers = frame->edges;
    glBindVertexArray(buffers->vertex_array);
    gpu_buffer_set(frame->arena, &buffers->vertices, GL_ARRAY_BUFFER, vertices.items,
                   vertices.count * sizeof(EdgeVertex));
    gpu_attribute(ATTRIBUTE_POSITION, 4, sizeof(EdgeVertex), 0);
    gpu_attribute(ATTRIBUTE_NORMAL, 4, sizeof(EdgeVertex), offsetof(EdgeVertex, outward_x));
    if (4 * buffers->quad_count >= vertices.count) return;

    SCRATCH(scratch);
    buffers->quad_count = vertices.count / 2; /* twice as many as are needed now */
    Face *faces = arena_array(&scratch, Face, 2 * buffers->quad_count);
    for (uint32_t quad = 0, v = 0; quad < buffers->quad_count; quad++, v += 4) {
        faces[2 * quad] = (Face){{v, v + 1, v + 2}};
        faces[2 * quad + 1] = (Face){{v + 2, v + 1, v + 3}};
    }
    gpu_buffer_set(frame->arena, &buffers->faces, GL_ELEMENT_ARRAY_BUFFER, faces,
                   2 * buffers->quad_count * sizeof(Face));
}

/* Its product with a sample's place, its depth as the buffer holds it, and 1, is the distance from
 * the plane over the perspective's spread. */
static vec4s plane_on_screen(const Frame *frame, Plane plane) {
    mat4s world_from_clip = glms_mat4_inv(frame_clip_from_world(frame));
    vec4s row = glms_mat4_mulv(glms_mat4_transpose(world_from_clip),
                               glms_vec4(plane.normal, -plane.offset));
    return (vec4s){{2 * row.x / frame->tile.width, 2 * row.y / frame->tile.height, 2 * row.z,
                    row.w - row.x - row.y - row.z}};
}

bool edges_draw(Frame *frame, const Cel *cel, const Cel *body, EdgeSets sets, Error *error) {
    SCRATCH(scratch);
    EdgeVertices vertices = {0};
    size_t *starts = arena_array(&scratch, size_t, sets.count + 1); /* in faces */
    for (size_t s = 0; s < sets.count; s++) {
        for (size_t n = 0; n < sets.items[s].edges.count; n++)
            add_quad(&scratch, frame, &sets.items[s], sets.items[s].edges.items[n], &vertices);
        starts[s + 1] = vertices.count / 2;
    }
    if (vertices.count == 0) return true;
    upload(frame, vertices);

    Program program;
    ProgramSpec spec = {"edge.vert", "edge.frag"};
    frame_begin_retouching(frame, cel);
    if (!program_use(frame->programs, spec, &program, error)) return false;
    frame_bind_gbuffer(frame, cel, &program);
    program_set_texture(&program, "body_depth", GL_TEXTURE_2D, body->depth);
    program_set_float(&program, "opacity", cel->spec.opacity);
    for (size_t s = 0; s < sets.count; s++) {
        const EdgeSet *set = &sets.items[s];
        program_set_int(&program, "kind", set->kind);
        program_set_float(&program, "outline_width", outline_width_of(frame, set));
        vec4s plane = plane_on_screen(frame, set->plane);
        program_set_vec4(&program, "plane", glms_vec3(plane), plane.w);
        frame_draw_faces(frame, starts[s], starts[s + 1] - starts[s]);
    }
    return true;
}

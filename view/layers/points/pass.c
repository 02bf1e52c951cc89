/* Each ball and each rod is one quad that faces the eye, shaded as if it were round. They are drawn
 * straight on their cel, so that their colours stay those of the legend in every style. */
#include "shaders/layers/points/points.h"
#include "view/layers/points/points.h"

/* While the picture is dragged, only the strongest rods are drawn, up to this length in all. */
static const float drag_rods_mm = 25000;

/* More are then drawn as flat dots, of one vertex each. */
enum { MOST_DRAG_BALLS = 1000 };

typedef enum { SHAPE_BALL, SHAPE_ROD, SHAPE_DOT } BallShape;

typedef struct {
    Vec3 place, other_end;
    float radius_mm;
    Color color;
    uint8_t corner;
} Vertex;

typedef struct PointBuffers {
    uint64_t placing;
    GLuint vertex_array, vertices, indices;
    size_t drag_rods;
} PointBuffers;

/* The indices are of the balls' quads, then of the rods', and then of one vertex for each ball. */
static void upload(const Points *points, Arena *arena, PointBuffers *buffers) {
    static const uint32_t corners[6] = {0, 1, 2, 2, 1, 3};
    SCRATCH(scratch);
    size_t ball_count = points->balls.count, count = ball_count + points->rods.count;
    Vertex *vertices = arena_array(&scratch, Vertex, 4 * count);
    uint32_t *indices = arena_array(&scratch, uint32_t, 6 * count + ball_count);
    const Spot *spots = points->spots.items;
    for (size_t i = 0; i < 4 * ball_count; i++) {
        const Ball *ball = &points->balls.items[i / 4];
        vertices[i] =
            (Vertex){spots[i / 4].place, .radius_mm = ball->radius_mm, ball->color, i % 4};
    }
    float length_mm = 0;
    buffers->drag_rods = 0;
    for (size_t i = 0; i < points->rods.count; i++) {
        const Rod *rod = &points->rods.items[i];
        Vec3 ends[2] = {spots[rod->balls[0]].place, spots[rod->balls[1]].place};
        for (uint8_t corner = 0; corner < 4; corner++)
            vertices[4 * (ball_count + i) + corner] = (Vertex){
                ends[corner / 2], ends[1 - corner / 2], rod->radius_mm, rod->color, corner};
        length_mm += vec3_distance(ends[0], ends[1]) + 1;
        buffers->drag_rods += length_mm <= drag_rods_mm;
    }
    for (size_t i = 0; i < 6 * count; i++) indices[i] = (uint32_t)(i / 6 * 4) + corners[i % 6];
    for (size_t i = 0; i < ball_count; i++) indices[6 * count + i] = (uint32_t)(4 * i);

    glBindVertexArray(buffers->vertex_array);
    gpu_buffer_set(arena, &buffers->vertices, GL_ARRAY_BUFFER, vertices,
                   4 * count * sizeof *vertices);
    gpu_attribute(ATTRIBUTE_POSITION, 3, sizeof(Vertex), offsetof(Vertex, place));
    gpu_attribute(ATTRIBUTE_OTHER_END, 3, sizeof(Vertex), offsetof(Vertex, other_end));
    gpu_attribute(ATTRIBUTE_RADIUS, 1, sizeof(Vertex), offsetof(Vertex, radius_mm));
    gpu_attribute_bytes(ATTRIBUTE_COLOR_AND_CORNER, 4, GL_UNSIGNED_BYTE, sizeof(Vertex),
                        offsetof(Vertex, color));
    gpu_buffer_set(arena, &buffers->indices, GL_ELEMENT_ARRAY_BUFFER, indices,
                   (6 * count + ball_count) * sizeof *indices);
    buffers->placing = points->placing;
}

static bool draw_shapes(const Points *points, const Frame *frame, BallShape shape,
                        size_t first_quad, size_t count, Error *error) {
    if (!count) return true;
    SCRATCH(scratch);
    Program program;
    ProgramSpec shaders = {
        "ball.vert", "ball.frag",
        text_format(&scratch, "ROD=%d INK=%d", shape == SHAPE_ROD, frame->plan->medium.is_hatched)};
    if (shape == SHAPE_DOT) shaders = (ProgramSpec){"dot.vert", "dot.frag"};
    if (!program_use(frame->programs, shaders, &program, error)) return false;
    program_set_float(&program, "reach_mm", points->reach_mm);
    if (shape == SHAPE_DOT)
        glDrawElements(GL_POINTS, (GLsizei)count, GL_UNSIGNED_INT,
                       (const void *)(2 * first_quad * sizeof(Face)));
    else
        frame_draw_faces(frame, 2 * first_quad, 2 * count);
    return true;
}

bool points_draw(void *state, Frame *frame, Error *error) {
    Points *points = state;
    if (!points->balls.count) return true;
    if (!points->buffers) {
        points->buffers = arena_new(frame->arena, PointBuffers);
        points->buffers->vertex_array = gpu_vertex_array(frame->arena);
    }
    PointBuffers *buffers = points->buffers;
    if (buffers->placing != points->placing) upload(points, frame->arena, buffers);
    frame_begin_cel(frame, (CelSpec){CEL_OBJECTS, 1, .is_inside = true});
    glDisable(GL_CULL_FACE);
    glBindVertexArray(buffers->vertex_array);
    size_t balls = points->balls.count, rods = points->rods.count;
    bool are_dots = frame->is_drag && balls > MOST_DRAG_BALLS;
    return draw_shapes(points, frame, are_dots ? SHAPE_DOT : SHAPE_BALL,
                       are_dots ? balls + rods : 0, balls, error) &&
           draw_shapes(points, frame, SHAPE_ROD, balls, frame->is_drag ? buffers->drag_rods : rods,
                       error);
}

/* The lines that explain an exploded view. */
#include "shaders/layers/parts/parts.h"
#include "view/layers/parts/parts.h"

/* In world space: the layout of a vertex of guide.vert. */
typedef struct {
    Segment segment;
    float start_mm; /* along its line */
} Guide;

typedef LIST(Guide) GuideList;

/* A centre line is the path of the centre as its pose is blended in, so a fan's is an arc. */
static void trace(Arena *arena, GuideList *guides, Affine world_from_parent, Pose pose,
                  Vec3 center) {
    const int arc_steps = 24;
    int steps = pose_turns(pose) ? arc_steps : 1;
    Vec3 from = affine_point(&world_from_parent, center);
    float along_mm = 0;
    for (int step = 1; step <= steps; step++) {
        Pose partway = pose_mix(POSE_AT_REST, pose, (float)step / (float)steps);
        Affine moved = affine_multiply(world_from_parent, pose_matrix(partway));
        Vec3 to = affine_point(&moved, center);
        if (vec3_distance(from, to) > 0.01f)
            list_push(arena, guides, (Guide){{from, to}, along_mm});
        along_mm += vec3_distance(from, to);
        from = to;
    }
}

/* Slabs hang on one line, which runs from each one's centre to the next's. */
static void thread_slabs(Arena *arena, GuideList *guides, const Parts *parts, const Stack *stack) {
    Affine world_from_node = parts->nodes[stack->node].world_from_source;
    Vec3 from = {0};
    float along_mm = 0;
    for (int slab = 0; slab < stack->slabs.count; slab++) {
        Affine moved = affine_multiply(world_from_node,
                                       pose_matrix(slabs_pose(&stack->slabs, &stack->look, slab)));
        Vec3 center = slabs_shape(&stack->slabs, slab).center, to = affine_point(&moved, center);
        if (slab > 0) list_push(arena, guides, (Guide){{from, to}, along_mm});
        if (slab > 0) along_mm += vec3_distance(from, to);
        from = to;
        if (slab + 1 != stack->look.pick) continue;
        moved = affine_multiply(world_from_node, pose_matrix(stack->movement[slab].now));
        list_push(arena, guides, (Guide){{to, affine_point(&moved, center)}});
    }
}

/* The way that each shown node's and slab's centre has come. */
static GuideList parts_center_lines(Arena *arena, const Parts *parts) {
    GuideList guides = {0};
    for (uint32_t node = 1; node < parts->hierarchy.node_count; node++)
        if (parts->nodes[node].is_shown && !parts->nodes[node].is_fixed)
            trace(arena, &guides, parts->nodes[parts->hierarchy.parent[node]].world_from_source,
                  parts->nodes[node].movement.now, box_center(parts->hierarchy.bounds[node]));
    for (size_t s = 0; s < parts->stacks.count; s++)
        thread_slabs(arena, &guides, parts, &parts->stacks.items[s]);
    return guides;
}

/* The edges of the selected nodes' boxes. */
static GuideList parts_selection_boxes(Arena *arena, const Parts *parts) {
    GuideList guides = {0};
    for (uint32_t node = 0; node < parts->hierarchy.node_count; node++) {
        const PartNode *own = &parts->nodes[node];
        for (int n = 0; own->is_selected && own->is_shown && n < BOX_EDGES; n++) {
            Segment edge = box_edge(own->bounds, n);
            list_push(arena, &guides,
                      (Guide){{affine_point(&own->world_from_source, edge.from),
                               affine_point(&own->world_from_source, edge.to)}});
        }
    }
    return guides;
}

/* ---- Drawing ---- */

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

static bool draw_lines(PartGuides *guides, const Frame *frame, const Cel *cel, GuideList lines,
                       Pen pen, Error *error) {
    if (lines.count == 0) return true;
    Program program;
    if (!program_use(frame->programs, (ProgramSpec){"guide.vert", "guide.frag"}, &program, error))
        return false;

    /* A line thinner than a sample is drawn paler. */
    float width = pen.width * frame->line_scale, weight = clamp_float(width, 0.6f, 1);
    program_set_texture(&program, "gbuffer_depth", GL_TEXTURE_2D, cel->depth);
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

bool parts_draw_guides(const Parts *parts, PartGuides *guides, const Frame *frame, const Cel *cel,
                       Error *error) {
    SCRATCH(scratch);
    bool is_light = frame->plan->medium.is_light;
    Pen center = {.opacity = 0.8f, .width = 1.1f, .dash = 22};
    Pen box = {.opacity = 1, .hidden_opacity = 0.22f, .width = 1.6f};
    if (!frame->plan->medium.has_half_tones) {
        center.opacity = 1;
        box.hidden_opacity = 0;
    } else {
        center.color = is_light ? vec3_of(0.2f, 0.2f, 0.22f) : vec3_of(0.85f, 0.86f, 0.9f);
        box.color = is_light ? vec3_of(0.1f, 0.4f, 0.8f) : vec3_of(0.44f, 0.66f, 0.94f);
    }
    return (!parts->settings->center_lines ||
            draw_lines(guides, frame, cel, parts_center_lines(&scratch, parts), center, error)) &&
           draw_lines(guides, frame, cel, parts_selection_boxes(&scratch, parts), box, error);
}

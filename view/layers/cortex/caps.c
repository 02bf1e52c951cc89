/* Jainek 2007, chapter 6. The paper tells grey from white matter by the first face behind the
 * plane, which leaves holes where the pial surface passes through itself. Here the stencil counts
 * each surface's winding number, and the cap is painted where that is not 0. The solid is capped in
 * the same way, on the cut and where it ends at the midline. */
#include "view/gpu/textures.h"
#include "view/layers/cortex/cap_shapes.h"
#include "view/layers/cortex/cortex.h"

/* In the stencil, where no winding number comes near it. */
enum { BESIDE_BRIDGE = 0x80 };

/* All that a face's shapes depend on. */
typedef struct {
    Plane plane;
    Sphere sphere;
    float tolerance_mm;
    int hemisphere;
    const Solid *solid;
} FaceKey;

typedef struct {
    FaceKey key;
    Arena arena; /* of the shapes */
    CapShapes shapes;
    GLuint vertex_array, buffer;
} CapFace;

struct Caps {
    const CortexSettings *settings;
    CapSources sources;
    CapFace planes[CUT_MAX_PLANES], sphere, before_sphere, midline;
    VolumeSet painted;
    VolumeTextures textures;
    Piece *piece;
};

Caps *caps_create(Arena *arena) {
    return arena_new(arena, Caps);
}

static bool load(Caps *caps, const Frame *frame, Error *error) {
    for (Side side = 0; side < SIDE_COUNT; side++)
        for (Boundary boundary = 0; boundary < BOUNDARY_COUNT; boundary++) {
            const KdTree *tree = NULL;
            if (frame->plan->shows_cortex[side] && cut_is_on(&frame->plan->cut) &&
                !subject_tree(frame->subject, side, boundary, &tree, error))
                return false;
            caps->sources.tree[side][boundary] = tree ? *tree : (KdTree){0};
        }
    caps->sources.solid = frame->plan->solid ? frame->plan->solid->mesh : (Mesh){0};
    caps->sources.region_kinds = frame->subject->regions.kind;
    return subject_get_labels(frame->subject->bundle, &caps->sources.labels, error);
}

/* The arena for a face's next shapes. */
static Arena *emptied(CapFace *face, const Frame *frame) {
    if (!face->vertex_array) {
        face->vertex_array = gpu_vertex_array(frame->arena);
        arena_adopt(frame->arena, &face->arena);
    }
    arena_free(&face->arena);
    return &face->arena;
}

static void upload(CapFace *face, const Frame *frame, CapShapes shapes) {
    glBindVertexArray(face->vertex_array);
    gpu_buffer_set(frame->arena, &face->buffer, GL_ARRAY_BUFFER, shapes.vertices.items,
                   shapes.vertices.count * sizeof(CapVertex));
    gpu_attribute(ATTRIBUTE_POSITION, 3, sizeof(CapVertex), offsetof(CapVertex, position));
    gpu_attribute(ATTRIBUTE_NORMAL, 3, sizeof(CapVertex), offsetof(CapVertex, outward));
    face->shapes = shapes;
}

/* Adds to what the stencil holds. */
static bool count_winding(const Frame *frame, Run run, bool is_sphere, Error *error) {
    Program program;
    ProgramSpec spec = {"cap.vert", "winding.frag", is_sphere ? "SPHERE=1" : "SPHERE=0"};
    if (!program_use(frame->programs, spec, &program, error)) return false;
    glColorMask(GL_FALSE, GL_FALSE, GL_FALSE, GL_FALSE);
    glDisable(GL_DEPTH_TEST);
    glDisable(GL_CULL_FACE);
    glStencilFunc(GL_ALWAYS, 0, 0xff);
    glStencilOpSeparate(GL_FRONT, GL_KEEP, GL_KEEP, GL_INCR_WRAP);
    glStencilOpSeparate(GL_BACK, GL_KEEP, GL_KEEP, GL_DECR_WRAP);
    glDrawArrays(GL_TRIANGLES, run.first, run.count);
    glStencilOp(GL_KEEP, GL_KEEP, GL_KEEP);
    glColorMask(GL_TRUE, GL_TRUE, GL_TRUE, GL_TRUE);
    glEnable(GL_DEPTH_TEST);
    glEnable(GL_CULL_FACE);
    return true;
}

static int face_kind(const Caps *caps, const Frame *frame, const CapFace *face) {
    if (face == &caps->midline) return FACE_MIDLINE;
    return cut_kind(&frame->plan->cut) == CUT_BY_PLANE ? FACE_ALONE : FACE_OF_SEVERAL;
}

static bool use_tissue(Caps *caps, const Frame *frame, const CapFace *face, int tissue,
                       bool of_solid, Program *program, Error *error) {
    SCRATCH(scratch);
    const CortexSettings *settings = caps->settings;
    const Plan *plan = frame->plan;
    bool is_rim = tissue == TISSUE_RIM;
    bool has_anatomy = !is_rim && frame->subject->has_anatomy && settings->cap_anatomy > 0;
    int label_quality = is_rim || !caps->sources.labels.values ? LABELS_NONE
                        : frame->is_drag                       ? LABELS_NEAREST
                                                               : LABELS_SMOOTH;
    VolumeSet painted = is_rim ? (VolumeSet){0} : caps->painted;
    TextBuilder macros = {.arena = &scratch};
    text_append(&macros, "TISSUE=%d LABELS=%d DEEP=%d IMAGE=%d FACE=%d HALF=%d FADE=%d", tissue,
                label_quality, settings->cap_deep || plan->medium.outlines_cuts, has_anatomy,
                face_kind(caps, frame, face),
                of_solid && plan->halves_solid && face != &caps->midline,
                frame->settings->below_threshold == BELOW_FADE);
    volume_macros(&macros, frame, &painted);
    if (frame->traces_edges)
        text_append(&macros, "%s", frame_direct_macros(&scratch, frame, caps->piece->cel));
    if (!program_use(frame->programs, (ProgramSpec){"cap.vert", "cap.frag", macros.text}, program,
                     error))
        return false;
    textures_bind_regions(frame, program);
    program_set_float(program, "opacity", caps->piece->cel->spec.opacity);
    program_set_vec3(program, "plane_normal", face->key.plane.normal);
    program_set_vec4(program, "solid_end", plan->solid_end.normal, plan->solid_end.offset);
    program_set_int(program, "shows_regions", frame->settings->cortex_color == CORTEX_REGIONS);
    program_set_float(program, "anatomy_share", settings->cap_anatomy);
    return (label_quality == LABELS_NONE || textures_bind_labels(frame, program, error)) &&
           (!has_anatomy || textures_bind_anatomy(frame, program, error)) &&
           (!painted.count ||
            volume_textures_bind(&caps->textures, frame, &painted, program, error));
}

/* White matter goes first; the others then fail the depth test there, being on the same cover. The
 * stencil is left with all that is capped. */
static bool fill(Caps *caps, const Frame *frame, const CapFace *face, Error *error) {
    bool is_sphere = face == &caps->sphere;
    const CapFace *counted = is_sphere ? &caps->before_sphere : face;
    enum { WHITE, GRAY, SOLID, FILL_COUNT };
    const Run windings[FILL_COUNT] = {counted->shapes.winding[BOUNDARY_WHITE],
                                      counted->shapes.winding[BOUNDARY_OUTER],
                                      counted->shapes.solid_winding};
    glClear(GL_STENCIL_BUFFER_BIT);
    for (int n = 0; n < FILL_COUNT; n++) {
        if (windings[n].count == 0) continue;
        Program program;
        glBindVertexArray(counted->vertex_array);
        if (!count_winding(frame, windings[n], is_sphere, error) ||
            !use_tissue(caps, frame, face, TISSUE_WITHIN, n == SOLID, &program, error))
            return false;
        glBindVertexArray(face->vertex_array);
        program_set_int(&program, "is_white", n == WHITE);
        glStencilFunc(GL_NOTEQUAL, 0, 0xff);
        glDrawArrays(GL_TRIANGLES, face->shapes.cover.first, face->shapes.cover.count);
    }
    glBindVertexArray(face->vertex_array);
    return true;
}

static void draw_strip(const Program *program, Run strip, float reach_mm) {
    program_set_float(program, "reach_mm", reach_mm);
    glDrawArrays(GL_TRIANGLE_STRIP, strip.first, strip.count);
}

static void draw_to_each_side(const Frame *frame, const Program *program, Run fringe,
                              float rim_mm) {
    float shift_mm = 0.8f * rim_mm;
    for (int side = 0; side < 4; side++) {
        Vec3 way = side < 2 ? frame->camera.right : frame->camera.up;
        program_set_vec3(program, "shift", vec3_scale(way, side % 2 ? shift_mm : -shift_mm));
        draw_strip(program, fringe, CAP_BRIDGE_REACH_MM);
    }
    program_set_vec3(program, "shift", (Vec3){0});
}

/* A bridge ends where its labels do, which only its shader knows. So its fringe is drawn again,
 * unseen and a little to each side, to mark the samples that lie just beyond it. */
static void mark_beside_bridge(const Frame *frame, const Program *program, Run fringe,
                               float rim_mm) {
    glStencilFunc(GL_EQUAL, BESIDE_BRIDGE, ~BESIDE_BRIDGE);
    glStencilOp(GL_KEEP, GL_KEEP, GL_REPLACE);
    glColorMask(GL_FALSE, GL_FALSE, GL_FALSE, GL_FALSE);
    glDisable(GL_DEPTH_TEST);
    draw_to_each_side(frame, program, fringe, rim_mm);
    glEnable(GL_DEPTH_TEST);
    glColorMask(GL_TRUE, GL_TRUE, GL_TRUE, GL_TRUE);
}

/* Without a solid, it joins the hemispheres across the gap between their medial walls, and then
 * counts as cap. */
static bool draw_bridge(Caps *caps, const Frame *frame, const CapFace *face, float rim_mm,
                        Error *error) {
    Run wall = face->shapes.medial_wall;
    if (wall.count == 0 || frame->plan->solid) return true;
    Program program;
    if (!use_tissue(caps, frame, face, TISSUE_BRIDGE, false, &program, error)) return false;
    glStencilFunc(GL_EQUAL, 0, 0xff);
    glStencilOp(GL_KEEP, GL_INCR, GL_INCR); /* also under white matter that juts out of the pial */
    draw_strip(&program, wall, CAP_BRIDGE_REACH_MM);
    mark_beside_bridge(frame, &program, face->shapes.fringe, rim_mm);
    glStencilOp(GL_KEEP, GL_KEEP, GL_KEEP);
    return true;
}

/* The medial wall and the solid have a rim only where no cap lies against them. */
static bool draw_rims(Caps *caps, const Frame *frame, const CapFace *face, float rim_mm,
                      Error *error) {
    Program program;
    if (!use_tissue(caps, frame, face, TISSUE_RIM, false, &program, error)) return false;
    glEnable(GL_POLYGON_OFFSET_FILL);
    glPolygonOffset(-1, -16);
    glStencilFunc(GL_ALWAYS, 0, 0xff);
    draw_strip(&program, face->shapes.rim, 0.5f * rim_mm);
    glStencilFunc(GL_EQUAL, 0, 0xff);
    draw_strip(&program, face->shapes.medial_wall, rim_mm);
    if (frame->plan->solid) {
        if (!use_tissue(caps, frame, face, TISSUE_RIM, true, &program, error)) return false;
        draw_strip(&program, face->shapes.solid_rim, rim_mm);
    } else {
        glStencilFunc(GL_EQUAL, BESIDE_BRIDGE, 0xff);
        draw_to_each_side(frame, &program, face->shapes.fringe, rim_mm);
    }
    glDisable(GL_POLYGON_OFFSET_FILL);
    return true;
}

static void trace(const Caps *caps, const CapFace *face, int kind, const SegmentList *segments) {
    EdgeSet set = {kind, face->key.plane};
    sight_trace_segments(caps->piece->sight, segments, &set.edges);
    list_push(caps->piece->arena, &caps->piece->edges, set);
}

static bool draw_face(Caps *caps, const Frame *frame, const CapFace *face, Error *error) {
    float rim_mm = frame_rim_width(frame) * frame->camera.mm_per_pixel;
    if (!fill(caps, frame, face, error)) return false;
    if (frame->traces_edges) {
        if (!frame->is_drag) trace(caps, face, EDGE_SEAM, &face->shapes.seams);
        trace(caps, face, EDGE_FREE_RIM, &face->shapes.walls);
        trace(caps, face, EDGE_RIM, &face->shapes.rims);
        return true;
    }
    glDisable(GL_CULL_FACE);
    if (!draw_bridge(caps, frame, face, rim_mm, error) ||
        !draw_rims(caps, frame, face, rim_mm, error))
        return false;
    glEnable(GL_CULL_FACE);
    return true;
}

/* Notes the key, and tells whether it is new. */
static bool is_stale(CapFace *face, FaceKey key) {
    FaceKey old = face->key;
    face->key = key;
    return vec3_distance(old.plane.normal, key.plane.normal) != 0 ||
           old.plane.offset != key.plane.offset ||
           vec3_distance(old.sphere.center, key.sphere.center) != 0 ||
           old.sphere.radius != key.sphere.radius || old.tolerance_mm != key.tolerance_mm ||
           old.hemisphere != key.hemisphere || old.solid != key.solid;
}

static bool draw_plane(Caps *caps, const Frame *frame, CapFace *face, Plane plane, Error *error) {
    const Camera *camera = &frame->camera;
    if (vec3_dot(camera_sight(camera, plane_nearest(plane, camera->target)), plane.normal) >= 0)
        return true; /* seen from the side that is kept, the cortex hides it */

    FaceKey key = {plane, .tolerance_mm = 0.15f * frame->tolerance * camera->mm_per_pixel,
                   .hemisphere = frame->settings->hemisphere, .solid = frame->plan->solid};
    CapSources sources =
        face == &caps->midline ? (CapSources){.solid = caps->sources.solid} : caps->sources;
    if (is_stale(face, key))
        upload(face, frame,
               cap_shapes_on_plane(emptied(face, frame), &sources, plane, key.tolerance_mm));
    if (!draw_face(caps, frame, face, error)) return false;
    int cut = cut_kind(&frame->plan->cut);
    bool is_only_face = face == &caps->midline ? cut == CUT_BY_NOTHING
                                               : cut == CUT_BY_PLANE && !frame->plan->halves_solid;
    if (is_only_face)
        sight_block(caps->piece->sight, plane,
                    (SegmentList[]){face->shapes.rims, face->shapes.walls}, 2);
    return true;
}

static bool draw_sphere(Caps *caps, const Frame *frame, Error *error) {
    FaceKey key = {.sphere = frame->plan->cut.sphere,
                   .hemisphere = frame->settings->hemisphere,
                   .solid = frame->plan->solid};
    if (is_stale(&caps->sphere, key))
        upload(&caps->sphere, frame,
               cap_shapes_on_sphere(emptied(&caps->sphere, frame), &caps->sources, key.sphere));
    upload(&caps->before_sphere, frame,
           cap_shapes_before_sphere(emptied(&caps->before_sphere, frame), &caps->sources, frame));
    return draw_face(caps, frame, &caps->sphere, error);
}

bool caps_draw(Caps *caps, const Frame *frame, const CortexSettings *settings,
               const VolumeSet *painted, Piece *piece, Error *error) {
    caps->piece = piece;
    caps->settings = settings;
    caps->painted = *painted;
    const Cut *cut = &frame->plan->cut;
    if (!cut_is_on(cut) && !frame->plan->halves_solid) return true;
    const int other_textures = 3; /* the palette, the labels and the anatomy */
    if (!load(caps, frame, error) || !volume_textures_fit(painted, other_textures, error))
        return false;
    glEnable(GL_STENCIL_TEST);
    Plane planes[CUT_MAX_PLANES];
    for (int i = 0, count = cut_planes(cut, planes); i < count; i++)
        if (!draw_plane(caps, frame, &caps->planes[i], planes[i], error)) return false;
    if (cut->has_sphere && !draw_sphere(caps, frame, error)) return false;
    if (frame->plan->halves_solid &&
        !draw_plane(caps, frame, &caps->midline, frame->plan->solid_end, error))
        return false;
    glDisable(GL_STENCIL_TEST);
    return true;
}

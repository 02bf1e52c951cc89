/* Jainek 2007, chapter 6. The paper tells grey from white matter by the first face behind the
 * plane, which leaves holes where the pial surface passes through itself. Here the stencil counts
 * each surface's winding number, and the cap is painted where that is not 0. */
#include "view/render/caps.h"

#include "view/render/cap_shapes.h"
#include "view/render/subject_textures.h"
#include "view/scene/subject.h"
#include "view/scene/volumes/volumes.h"

/* As in shaders/cap.frag. */
typedef enum { TISSUE_WHITE, TISSUE_GRAY, TISSUE_BRIDGE, TISSUE_RIM } Tissue;

static const float rim_width = 1.5f;       /* in pixels of a reference picture */
static const float bridge_reach_mm = 2.5f; /* half of the widest gap between the medial walls */

/* All that a plane's shapes depend on. */
typedef struct {
    Plane plane;
    float tolerance_mm;
    int hemisphere;
} FaceKey;

typedef struct {
    FaceKey key;
    CapShapes shapes; /* its vertices are on the GPU alone */
    GLuint vertex_array, buffer;
} CapFace;

struct Caps {
    CapSources sources;
    CapFace planes[CUT_MAX_PLANES], sphere;
};

Caps *caps_create(Arena *arena) {
    return arena_new(arena, Caps);
}

static bool load(Caps *caps, const Scene *scene, Error *error) {
    for (Side side = 0; side < SIDE_COUNT; side++)
        for (Boundary boundary = 0; boundary < BOUNDARY_COUNT; boundary++) {
            const KdTree *tree = NULL;
            if (scene->hemisphere[side].is_shown &&
                !subject_tree(scene, side, boundary, &tree, error))
                return false;
            caps->sources.tree[side][boundary] = tree ? *tree : (KdTree){0};
        }
    caps->sources.region_kinds = scene->regions.kind;
    return subject_labels(scene, &caps->sources.labels, error);
}

static void upload(CapFace *face, const Frame *frame, CapShapes shapes) {
    if (!face->vertex_array) face->vertex_array = gpu_vertex_array(frame->arena);
    glBindVertexArray(face->vertex_array);
    gpu_buffer_set(frame->arena, &face->buffer, GL_ARRAY_BUFFER, shapes.vertices.items,
                   shapes.vertices.count * sizeof(CapVertex));
    gpu_attribute(0, 3, sizeof(CapVertex), offsetof(CapVertex, position));
    gpu_attribute(1, 3, sizeof(CapVertex), offsetof(CapVertex, outward));
    face->shapes = shapes;
    face->shapes.vertices.items = NULL;
}

static bool count_winding(const Frame *frame, Run run, bool is_sphere, Error *error) {
    Program program;
    ProgramSpec spec = {"cap.vert", "winding.frag", is_sphere ? "SPHERE=1" : "SPHERE=0"};
    if (!program_use(frame->programs, spec, &program, error)) return false;
    glClear(GL_STENCIL_BUFFER_BIT);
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

static bool use_paint(Caps *caps, const Frame *frame, const CapFace *face, Tissue tissue,
                      Program *program, Error *error) {
    SCRATCH(scratch);
    const Scene *scene = frame->scene;
    const Settings *settings = &scene->settings;
    bool has_anatomy = scene->volumes->has_anatomy && settings->cap_anatomy > 0;
    int label_quality = !caps->sources.labels.values ? 0 : frame->is_drag ? 1 : 2;
    bool has_deep = settings->cap_deep || settings->style == STYLE_INK;
    const char *macros =
        text_format(&scratch, "TISSUE=%d LABELS=%d DEEP=%d ANATOMY=%d SIMPLE=%d", tissue,
                    label_quality, has_deep, has_anatomy, cut_kind(&scene->cut) == CUT_BY_PLANE);
    if (!program_use(frame->programs, (ProgramSpec){"cap.vert", "cap.frag", macros}, program,
                     error))
        return false;
    subject_textures_bind_regions(frame, program);
    program_set_vec3(program, "plane_normal", face->key.plane.normal);
    program_set_float(program, "anatomy_share", settings->cap_anatomy);
    return (!label_quality || subject_textures_bind_labels(frame, program, error)) &&
           (!has_anatomy || subject_textures_bind_anatomy(frame, program, error));
}

/* White matter goes first; the grey then fails the depth test there, being on the same cover. */
static bool fill(Caps *caps, const Frame *frame, const CapFace *face, Error *error) {
    bool has_white = false;
    for (Side side = 0; side < SIDE_COUNT; side++)
        has_white |= caps->sources.tree[side][BOUNDARY_WHITE].nodes != NULL;
    glBindVertexArray(face->vertex_array);
    for (int boundary = has_white ? BOUNDARY_WHITE : BOUNDARY_OUTER; boundary >= 0; boundary--) {
        Tissue tissue = boundary == BOUNDARY_OUTER ? TISSUE_GRAY : TISSUE_WHITE;
        Program program;
        if (!count_winding(frame, face->shapes.winding[boundary], face == &caps->sphere, error) ||
            !use_paint(caps, frame, face, tissue, &program, error))
            return false;
        glStencilFunc(GL_NOTEQUAL, 0, 0xff);
        glDrawArrays(GL_TRIANGLES, face->shapes.cover.first, face->shapes.cover.count);
    }
    return true;
}

static bool draw_ribbon(Caps *caps, const Frame *frame, const CapFace *face, Tissue tissue,
                        float reach_mm, Error *error) {
    Run strip = tissue == TISSUE_RIM ? face->shapes.rim : face->shapes.medial_wall;
    if (strip.count == 0) return true;
    Program program;
    if (!use_paint(caps, frame, face, tissue, &program, error)) return false;
    program_set_float(&program, "reach_mm", reach_mm);
    glStencilFunc(tissue == TISSUE_BRIDGE ? GL_EQUAL : GL_ALWAYS, 0, 0xff);
    glDisable(GL_CULL_FACE);
    if (tissue == TISSUE_RIM) glEnable(GL_POLYGON_OFFSET_FILL);
    glPolygonOffset(-1, -16);
    glDrawArrays(GL_TRIANGLE_STRIP, strip.first, strip.count);
    glDisable(GL_POLYGON_OFFSET_FILL);
    glEnable(GL_CULL_FACE);
    return true;
}

static bool draw_face(Caps *caps, const Frame *frame, const CapFace *face, Error *error) {
    const Scene *scene = frame->scene;
    float rim_mm =
        rim_width * scene->settings.line_width * frame->line_scale * frame->camera.mm_per_pixel;
    return fill(caps, frame, face, error) &&
           draw_ribbon(caps, frame, face, TISSUE_BRIDGE, bridge_reach_mm, error) &&
           draw_ribbon(caps, frame, face, TISSUE_RIM, 0.5f * rim_mm, error);
}

static bool same_key(FaceKey a, FaceKey b) {
    return vec3_distance(a.plane.normal, b.plane.normal) == 0 && a.plane.offset == b.plane.offset &&
           a.tolerance_mm == b.tolerance_mm && a.hemisphere == b.hemisphere;
}

static bool draw_plane(Caps *caps, const Frame *frame, CapFace *face, Plane plane, Error *error) {
    const Scene *scene = frame->scene;
    const Camera *camera = &frame->camera;
    if (vec3_dot(camera_sight(camera, plane_nearest(plane, camera->target)), plane.normal) >= 0)
        return true; /* seen from the side that is kept, the cortex hides it */

    FaceKey key = {plane, 0.15f * frame->tolerance * camera->mm_per_pixel,
                   scene->settings.hemisphere};
    if (!same_key(key, face->key)) {
        SCRATCH(scratch);
        face->key = key;
        upload(face, frame, cap_shapes_on_plane(&scratch, &caps->sources, plane, key.tolerance_mm));
    }
    return draw_face(caps, frame, face, error);
}

static bool draw_sphere(Caps *caps, const Frame *frame, Error *error) {
    SCRATCH(scratch);
    upload(&caps->sphere, frame, cap_shapes_on_sphere(&scratch, &caps->sources, frame));
    return draw_face(caps, frame, &caps->sphere, error);
}

bool caps_draw(Caps *caps, const Frame *frame, Error *error) {
    const Cut *cut = &frame->scene->cut;
    if (!cut_is_on(cut)) return true;
    if (!load(caps, frame->scene, error)) return false;
    glEnable(GL_STENCIL_TEST);
    Plane planes[CUT_MAX_PLANES];
    for (int i = 0, count = cut_planes(cut, planes); i < count; i++)
        if (!draw_plane(caps, frame, &caps->planes[i], planes[i], error)) return false;
    if (cut->has_sphere && !draw_sphere(caps, frame, error)) return false;
    glDisable(GL_STENCIL_TEST);
    return true;
}

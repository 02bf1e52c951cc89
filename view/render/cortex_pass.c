/* The cortex as two layers: what is kept, with its caps, and the shell of what is cut away. */
#include "view/render/caps.h"
#include "view/render/cortex_mesh.h"
#include "view/render/cortex_paint.h"
#include "view/render/passes.h"
#include "view/render/style.h"
#include "view/render/subject_textures.h"

typedef struct {
    CortexMesh mesh[SIDE_COUNT];
    CortexPaint paint;
    Caps *caps;
    SampleRect covered; /* by the piece being drawn */
} CortexPass;

static const char *macros_for(Arena *arena, const Scene *scene, Side side, Piece piece,
                              size_t coat) {
    bool is_inflated = scene->settings.inflate > 0 && scene->hemisphere[side].inflated.positions;
    int cut = cut_kind(&scene->cut);
    return text_format(arena, "INFLATE=%d CUT=%d SHELL=%d PAINT=%d", is_inflated,
                       cut == CUT_BY_PLANE && gpu_is_es() ? CUT_BY_ANY : cut,
                       piece == PIECE_REMOVED,
                       coat > 0                        ? PAINT_ALONE
                       : cortex_paint_count(scene) > 0 ? PAINT_OVER_REGIONS
                                                       : PAINT_NONE);
}

/* The first coat carries the first map that is painted, if any; each further map takes another. */
static bool draw_coat(CortexPass *pass, const Frame *frame, Side side, Piece piece, size_t coat,
                      Error *error) {
    SCRATCH(scratch);
    const Scene *scene = frame->scene;
    ProgramSpec spec = {"cortex.vert", "cortex.frag",
                        macros_for(&scratch, scene, side, piece, coat)};
    Program program;
    if (!program_use(frame->programs, spec, &program, error)) return false;
    subject_textures_bind_regions(frame, &program);
    program_set_float(&program, "inflate", scene->settings.inflate);
    program_set_int(&program, "part", (int)side);
    cortex_mesh_bind(&pass->mesh[side], frame, side);
    if (coat < cortex_paint_count(scene) &&
        !cortex_paint_bind(&pass->paint, frame, side, coat, &program, error))
        return false;
    glDepthFunc(coat == 0 ? GL_LESS : GL_LEQUAL);
    gpu_clip_by_distance(cut_kind(&scene->cut) == CUT_BY_PLANE);
    bool is_drawn = cortex_mesh_draw(&pass->mesh[side], frame, piece, &pass->covered, error);
    gpu_clip_by_distance(false);
    return is_drawn;
}

static bool draw_piece(CortexPass *pass, Frame *frame, Piece piece, Error *error) {
    const Scene *scene = frame->scene;
    Side nearer = frame->camera.forward.x > 0 ? SIDE_LEFT : SIDE_RIGHT;
    pass->covered = (SampleRect){0};
    for (size_t coat = 0; coat == 0 || coat < cortex_paint_count(scene); coat++)
        for (int turn = 0; turn < SIDE_COUNT; turn++) {
            Side side = (nearer + turn) % SIDE_COUNT;
            if (scene->hemisphere[side].is_shown &&
                !draw_coat(pass, frame, side, piece, coat, error))
                return false;
        }
    LayerName layer = piece == PIECE_KEPT ? LAYER_CORTEX : LAYER_SHELL;
    /* With several faces to the cut, a cap may have no cortex behind it. */
    if (cut_kind(&scene->cut) != CUT_BY_ANY) frame->layers[layer].covered = pass->covered;
    return style_layer(frame, layer, piece == PIECE_KEPT ? scene->settings.cortex_opacity : 1,
                       error);
}

static bool draw_kept(CortexPass *pass, Frame *frame, Error *error) {
    if (!pass->caps) pass->caps = caps_create(frame->arena);
    frame_begin_gbuffer(frame, LAYER_CORTEX);
    return caps_draw(pass->caps, frame, error) && draw_piece(pass, frame, PIECE_KEPT, error);
}

static bool draw_shell(CortexPass *pass, Frame *frame, Error *error) {
    frame_begin_gbuffer(frame, LAYER_SHELL);
    return draw_piece(pass, frame, PIECE_REMOVED, error);
}

static bool draw(void *state, Frame *frame, Error *error) {
    const Scene *scene = frame->scene;
    const Settings *settings = &scene->settings;
    if (!scene->hemisphere[SIDE_LEFT].is_shown && !scene->hemisphere[SIDE_RIGHT].is_shown)
        return true;
    bool has_shell = cut_is_on(&scene->cut) && settings->shell && settings->style != STYLE_INK;
    return draw_kept(state, frame, error) && (!has_shell || draw_shell(state, frame, error));
}

const Pass cortex_pass = {sizeof(CortexPass), draw};

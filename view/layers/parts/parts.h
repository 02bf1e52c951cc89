/* The parts of an atlas that are shown, and where each has moved to. "Source" space is where a part
 * belongs in the brain, and world space where it is drawn. */
#pragma once

#include "formats/bundle/atlas.h"
#include "view/layers/layer.h"
#include "view/layers/parts/poses.h"

enum { NO_STACK = -1, PIECE_EXTREMES = 26 };

/* `now` follows `goal`: at once, or in a window smoothly. */
typedef struct {
    Pose now, goal;
} Movement;

typedef struct {
    bool is_shown; /* a group is if any of its leaves is */
    bool is_selected;
    bool is_fixed;     /* un-exploded */
    int stack;         /* that splits it, or NO_STACK */
    Movement movement; /* within its parent's space */
    Affine world_from_source;
    Box bounds; /* in source space, around its shown leaves, wherever they have moved */
} PartNode;

/* A node in slabs. */
typedef struct {
    uint32_t node;
    NodeLook look;
    Slabs slabs;
    float swelling_mm; /* its parts grow by this along their normals, which closes their seams */
    Movement movement[MOST_SLABS];
} Stack;

/* What moves as one: a leaf, or its share of one slab. */
typedef struct {
    uint32_t leaf;
    int stack, slab;
    Vec3 extremes[PIECE_EXTREMES]; /* its outermost points, in source space */
    Affine world_from_source;
} PartPiece;

typedef LIST(Stack) StackList;
typedef LIST(PartPiece) PartPieceList;

typedef struct {
    const Scene *scene;
    const PartsSettings *settings;
    size_t atlas_count;

    /* All that follows is there once an atlas has been needed. */
    int loaded_atlas;
    Atlas atlas; /* without its label volume */
    Hierarchy hierarchy;
    AtlasParts meshes;
    PartNode *nodes;

    bool are_shown;
    bool replaces_cortex; /* else those that are shown are the deep structures within it */
    StackList stacks;
    PartPieceList pieces;
    unsigned serial; /* new whenever the pieces are, though not when they only move */

    bool is_moving;
    CameraAngles home_camera;

    struct PartsPass *pass;

    Arena atlas_arena, piece_arena;
} Parts;

/* Gets the chosen atlas's hierarchy even while none of it is shown, for a panel. */
bool parts_load(Parts *parts, Error *error);

/* Lets time pass; an update must follow. */
void parts_advance(Parts *parts, float seconds);

static inline const char *parts_name(const Parts *parts, uint32_t node) {
    return array_text(&parts->hierarchy.name, node);
}

/* A node's look, with what the settings for the whole brain add to it. */
NodeLook parts_look(const Parts *parts, uint32_t node);

/* The nodes that the setting `hide` names, also when it is auto. */
NodeNames parts_hidden(Arena *arena, const Parts *parts);

/* Whether the setting `isolate` and those hidden nodes let a leaf show. */
bool parts_is_listed(const Parts *parts, const NodeNames *hidden, uint32_t leaf);

/* A leaf's own colour, and that in the picture, where a selection stands out from the rest. */
Vec3 parts_color(const Parts *parts, uint32_t leaf);
Vec3 parts_drawn_color(const Parts *parts, uint32_t leaf);

/* Whether the map is a table of the very regions that the parts are, and so colours them whole. */
bool parts_take_colors_of(const Parts *parts, const ShownVolume *map);

/* Where a vertex of the stack's parts lies, swollen, in source space. */
static inline Vec3 stack_vertex(const Stack *stack, const AtlasParts *meshes, uint32_t vertex) {
    const int8_t *normal = meshes->normals + 3 * (size_t)vertex;
    return vec3_step(meshes->positions[vertex], vec3_of(normal[0], normal[1], normal[2]),
                     stack->swelling_mm / 127);
}

/* The middle of a piece, in source space. */
static inline Vec3 piece_center(const PartPiece *piece) {
    return box_center(box_of_points(piece->extremes, PIECE_EXTREMES));
}

/* ---- The steps of an update ---- */

/* Makes the stacks and the pieces for the nodes that are shown, unless they are as before.
 * `has_changed` says that other nodes are shown or fixed than were. */
void parts_cut(Parts *parts, bool has_changed);

/* Gives each node and slab its goal, and then each node and piece its present place. */
void parts_place(Parts *parts);

/* ---- Questions ---- */

typedef struct {
    const PartPiece *piece; /* NULL if the ray meets none */
    float distance;
    Vec3 source; /* where the point belongs in the brain */
} PartHit;

/* The first surface or cut face along a ray. A rough answer uses the coarsest meshes. */
PartHit parts_pick(const Parts *parts, Ray ray, bool is_rough);

/* ---- Drawing ---- */

bool parts_draw(void *state, Frame *frame, Error *error);

/* Starts zeroed. */
typedef struct {
    GLuint vertex_array, buffer;
} PartGuides;

/* Blends centre lines and selected nodes' boxes into the parts' cel, whose colour is bound. */
bool parts_draw_guides(const Parts *parts, PartGuides *guides, const Frame *frame, const Cel *cel,
                       Error *error);

extern const Layer parts_layer;
extern const struct Tool parts_tool;

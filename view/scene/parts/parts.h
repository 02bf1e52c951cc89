/* The parts of an atlas that are shown, and where each has moved to. "Source" space is where a part
 * belongs in the brain, and world space where it is drawn. */
#pragma once

#include "formats/bundle/atlas.h"
#include "view/scene/parts/slabs.h"
#include "view/scene/scene.h"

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
    Box bounds; /* in source space, around its shown leaves and the room that they have moved into
                 */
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

typedef struct Parts {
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

    bool moves_smoothly; /* set by an interface for as long as it calls parts_advance */
    bool is_moving;

    Arena atlas_arena, piece_arena;
} Parts;

/* Called once, and then by each scene_update before the bounds and the cut are brought up to date.
 */
void parts_open(Scene *scene);
bool parts_update(Scene *scene, Error *error);

/* Gets the chosen atlas's hierarchy even while none of it is shown, for a panel. */
bool parts_load(Scene *scene, Error *error);

/* Whether the parts stand in place of the cortex. */
bool parts_replace_cortex(const Scene *scene);

/* Whether they are exploded or in slabs, so that nothing else lies where it does among them. */
bool parts_are_apart(const Scene *scene);

/* Lets time pass; scene_update must follow. */
void parts_advance(Parts *parts, float seconds);

static inline const char *parts_name(const Parts *parts, uint32_t node) {
    return array_text(&parts->hierarchy.name, node);
}

/* A node's look, with what the settings for the whole brain add to it. */
NodeLook parts_look(const Scene *scene, uint32_t node);

/* The nodes that the setting `hide` names, also when it is auto. */
NodeNames parts_hidden(Arena *arena, const Scene *scene);

/* Whether the setting `isolate` and those hidden nodes let a leaf show. */
bool parts_is_listed(const Scene *scene, const NodeNames *hidden, uint32_t leaf);

/* A leaf's own colour, and that in the picture, where a selection stands out from the rest. */
Vec3 parts_color(const Scene *scene, uint32_t leaf);
Vec3 parts_drawn_color(const Scene *scene, uint32_t leaf);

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
